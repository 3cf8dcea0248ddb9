// Runs the pipeline in the test's own process, on files that the test writes.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { onTestFinished } from 'vitest';
import { show } from '../../electron/api';
import { Dataset } from '../../electron/pipeline/dataset/dataset';
import { figuresOf } from '../../electron/pipeline/dataset/figures';
import { fileName, lineOf, twinLocation } from '../../electron/pipeline/dataset/rows/loaded-file';
import { historyOf, runJob, undoLatest } from '../../electron/pipeline/run';
import { jobOf } from '../../electron/pipeline/settings/resolve';
import { plainDecimal } from '../../shared/catalogue/column-types';
import { FIELDS, HEADERS, type Header } from '../../shared/parsing/fields';
import { rulesOf } from '../../shared/catalogue/all-rules';
import { allReasons } from '../../shared/catalogue/verdict';
import { TamizError } from '../../shared/errors';
import { typedCell } from '../../shared/parsing/cells';
import type { Recipe } from '../../shared/settings/schema';
import { join as joinSql, sql } from '../../shared/sql/sql';
import { HEADER, makeFolder, removeFolder } from './files';

/** A folder that lasts as long as the test. */
export function workspace() {
  const root = makeFolder();
  onTestFinished(() => removeFolder(root));
  const write = (name: string, content: string | Uint8Array) => {
    mkdirSync(dirname(join(root, name)), { recursive: true });
    writeFileSync(join(root, name), content);
    return join(root, name);
  };
  return { root, output: join(root, 'out'), write };
}

const GOOD = ['GT', '20250203', '70010001', '0041207', 'ZPRE', 'AB200114', '10', '1', 'CS'];

/** The cells of a valid delivery, but for the changes. */
export const cells = (changes: Partial<Record<Header, string>> = {}) =>
  HEADERS.map((header, at) => changes[header] ?? GOOD[at]!);
export const row = (changes: Partial<Record<Header, string>> = {}) => cells(changes).join();
export const csv = (...lines: string[]) => `${[HEADER, ...lines].join('\n')}\n`;

const jobFor = (input: string | string[], output: string, recipe: Recipe) =>
  jobOf({ ...recipe, paths: { input: [input].flat(), output } });

export const exportTo = (output: string, input: string | string[], recipe: Recipe = {}, dryRun = false) =>
  runJob(jobFor(input, output, recipe), { dryRun });
export const undoIn = (output: string) => undoLatest(jobFor([], output, {}).settings);
export const historyIn = (output: string) => historyOf(jobFor([], output, {}).settings);

/** The clean and then the rejected rows, each with where it came from. An empty cell is an empty text. */
export async function sourcesIn(output: string) {
  const [clean, rejected] = [
    await show({ output, source: true }),
    await show({ output, source: true, rejected: true }),
  ];
  return [...clean.rows!, ...rejected.rows!].map((one) =>
    Object.fromEntries(Object.entries(one).map(([column, cell]) => [column, String(cell ?? '')])),
  );
}

/** The error of work that must be refused in the user's terms. */
export async function refusal(work: Promise<unknown> | (() => unknown)): Promise<TamizError> {
  try {
    await (typeof work === 'function' ? work() : work);
  } catch (error) {
    if (error instanceof TamizError) return error;
    throw error;
  }
  throw new Error('It was not refused');
}

export interface ReadRow {
  file: string;
  line: number;
  /** As read, in the order of HEADERS: dates compact, amounts plain, and missing values empty. */
  values: string[];
  typed: string[];
  reasons: string;
  twin: string | null;
  raw: string | null;
}

export function rowsOf(dataset: Dataset): Promise<ReadRow[]> {
  const list = (items: ReturnType<typeof sql>[]) => sql`[${joinSql(items.map((item) => sql`coalesce(${item}, '')`))}]`;
  const values = [sql`country`, sql`strftime(date, '%Y%m%d')`, sql`transport`, sql`route`, sql`delivery_type`];
  values.push(sql`material`, plainDecimal(sql`price`), plainDecimal(sql`quantity`), sql`unit`);
  return dataset.database.rows<ReadRow>(sql`
    SELECT ${fileName(dataset.files)} AS file, ${lineOf()} AS line, ${list(values)} AS "values",
      ${list(FIELDS.map(typedCell))} AS typed, ${allReasons(rulesOf(dataset.settings))} AS reasons, raw_record AS raw,
      if(twin IS NULL, NULL, ${twinLocation(dataset.files)}) AS twin
    FROM ${dataset.judged()} ORDER BY _id`);
}

/** All that reading finds, without an export. */
export async function read(input: string | string[], recipe: Recipe = {}) {
  const dataset = await Dataset.open(jobFor(input, 'unused', recipe).settings);
  try {
    const [rows, { notices, rows: counts }] = [await rowsOf(dataset), await figuresOf(dataset)];
    return {
      rows,
      counts,
      notices,
      values: rows.map(({ values }) => values),
      lines: rows.map(({ line }) => line),
      codes: notices.map(({ code }) => code),
      skipped: notices.flatMap(({ lines }) => lines ?? []).sort((a, b) => a - b),
      account: dataset.files.map(({ name, ledger, rows }) => ({
        name,
        ...ledger.counts(rows),
        listed: ledger.skipped,
      })),
      direct: dataset.files.every(({ repaired }) => !repaired),
    };
  } finally {
    await dataset.close();
  }
}

export const readText = (content: string | Uint8Array, recipe: Recipe = {}) =>
  read(workspace().write('in.csv', content), recipe);
