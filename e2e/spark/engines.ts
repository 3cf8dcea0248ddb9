// Runs a recipe on each engine, and compares what they leave.
import { readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect } from 'vitest';
import { tamizJson } from '../support/cli';
import { filesUnder, HEADER, readCsv } from '../support/files';
import type { Spark } from './spark';

const RUN_TIMES = ['fecha_procesamiento_etl', 'processing_timestamp', 'fec_actualizacion_registro'];

export function writeLines(path: string, lines: string[], header = HEADER) {
  writeFileSync(path, [header, ...lines, ''].join('\n'));
  return path;
}

export const writeJob = (spark: Spark, recipe: string[]): string =>
  tamizJson(['spark-job', ...recipe, '--out', spark.newPath('job')]).path;

export async function onSpark(spark: Spark, job: string, args: string[]) {
  const { status, stdout, stderr } = await spark.runJob([job, ...args]);
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

const ONLY_ON_DESKTOP = [
  'rule_rejects_most',
  'limit_notation_assumed',
  'settings_changed',
  'rows_removed',
  'rejected_removed',
  'slice_missing',
  'slice_low',
];

/** The metrics without what tells two runs apart, or what the job does not work out. */
export const comparable = (metrics: { notices: { code: string }[] }, output: string) => ({
  ...JSON.parse(
    JSON.stringify(
      { ...metrics, notices: metrics.notices.filter(({ code }) => !ONLY_ON_DESKTOP.includes(code)) },
      (key, value) => (['changes', 'rejected_removed', 'gaps'].includes(key) ? undefined : value),
    ).replaceAll(output, 'OUTPUT'),
  ),
  timestamp: undefined,
  execution_time_seconds: undefined,
});

/** The times differ between runs, so only their form is compared. */
const withoutTimes = (row: Record<string, string | null>) =>
  Object.fromEntries(
    Object.entries(row).map(([column, value]) => [
      column,
      RUN_TIMES.includes(column) ? value?.replace(/\d/g, '0') : value,
    ]),
  );

export const dataFiles = (output: string) => filesUnder(output).filter((name) => !name.startsWith('.tamiz/'));

export const csvContents = (output: string) =>
  Object.fromEntries(
    dataFiles(output)
      .filter((name) => name.endsWith('.csv'))
      .map((name) => [name, readCsv(join(output, name)).map((row) => Object.entries(withoutTimes(row)))]),
  );

/** Where a user points Spark: at each table, at the root of `key=value` folders, or at a glob over the others. */
function datasetsIn(files: string[]) {
  const tables = files.flatMap((name) => /^(.*)\/_delta_log\//.exec(name)?.[1] ?? []);
  const folders = files
    .filter((name) => name.endsWith('.parquet'))
    .map((name) =>
      dirname(name)
        .replace(/\/[^/]+=.*/, '')
        .replace(/\/(\d{8}|undated|[A-Z]{2})(?=\/|$)/g, '/*'),
    );
  return [...new Set(tables.length ? tables : folders)].map(
    (path) => [tables.length ? 'delta' : 'parquet', path] as const,
  );
}

/** Every column, type and row of an output folder, with the rows' folders and order. */
export async function contentsOf(spark: Spark, output: string) {
  const contents: Record<string, unknown> = csvContents(output);
  for (const [format, path] of datasetsIn(dataFiles(output))) {
    const { schema, rows } = await spark.read(format, join(output, path));
    const placed = rows.map(({ _file, ...row }) => ({
      ...withoutTimes(row),
      _row: undefined,
      _folder: relative(output, dirname(fileURLToPath(_file!))),
    }));
    // The files of a folder have no order, so only that within a country counts. Its column comes first.
    const keyOf = (row: Record<string, unknown>) => `${row._folder} ${row[schema[0]![0]]}`;
    contents[path] = { schema, rows: placed.sort((a, b) => keyOf(a).localeCompare(keyOf(b))) };
  }
  return contents;
}

export async function expectSameContents(spark: Spark, found: string, expected: string) {
  const wanted = await contentsOf(spark, expected);
  expect(Object.keys(wanted)).not.toEqual([]);
  expect(await contentsOf(spark, found)).toEqual(wanted);
}

/** Exports into a new folder with each engine. Returns Spark's metrics. */
export async function expectSameExport(spark: Spark, inputs: string[], recipe: string[]) {
  const [byDuckdb, bySpark] = [spark.newPath(), spark.newPath()];
  const expected = tamizJson(['run', ...inputs, ...recipe, '--output', byDuckdb]);
  const metrics = await onSpark(spark, writeJob(spark, [...inputs, ...recipe]), ['--output', bySpark]);
  await expectSameContents(spark, bySpark, byDuckdb);
  expect(comparable(metrics, bySpark)).toEqual(comparable(expected, byDuckdb));
  const metricsFile = dataFiles(byDuckdb).find((name) => name.endsWith('execution_metrics.json'))!;
  expect(JSON.parse(readFileSync(join(bySpark, metricsFile), 'utf8'))).toEqual(metrics);
  return metrics;
}
