// A file of plain rows is packed, and any other goes into a table. Gzip sends the same text the other way.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { Dataset } from '../../electron/pipeline/dataset/dataset';
import { exportDataset } from '../../electron/pipeline/export/export';
import { BLOCKS_KEPT, THREAD_FROM_BYTES } from '../../electron/pipeline/packed/scan-blocks';
import { READ_BYTES } from '../../electron/pipeline/read/limits';
import { jobOf } from '../../electron/pipeline/settings/resolve';
import { seededRandom } from '../../scripts/lib/random';
import { HEADERS } from '../../shared/catalogue/fields';
import type { Recipe } from '../../shared/settings/schema';
import { sql } from '../../shared/sql/sql';
import { writeBenchFile } from '../bench/generate';
import { filesUnder, PROFILES } from '../support/files';
import { csv, row, rowsOf, workspace } from '../support/jobs';

const AMOUNTS = [
  '0',
  '0E-18',
  '0.000',
  '12',
  '12.5',
  '12.500000000000000000',
  '-3',
  '-3.10',
  '9999999999.999999',
  '',
  '""',
  '"7"',
];
const CODES = ['007', 'ab-1', 'A B', '1E5', 'nullable', '', '""', '"Q"', '123456789012', '000000000000004711'];
const CELLS = [
  ['GT', 'GT', 'SV', 'GUA', 'GUATEMALA', ''],
  ['20250114', '20250114', '20250301', '20250230', '18991231', '00000000', ''],
  ['1', '2'],
  CODES,
  ['ZPRE', 'Z04', 'COBR'],
  CODES,
  AMOUNTS,
  AMOUNTS,
  ['CS', 'ST', 'CAJAS', ''],
];

function plainRows(length: number) {
  const { pick, next } = seededRandom(8);
  const rows = [row().split(',')];
  while (rows.length < length) rows.push(next() < 0.2 ? pick(rows) : CELLS.map((choices) => pick(choices)));
  return [[...HEADERS], ...rows];
}

const textOf = (rows: string[][], delimiter = ',', end = '\n') => rows.map((cells) => cells.join(delimiter)).join(end);

/** The export's data files in their order, its figures and notices, and what `look` finds. */
async function outcome<T>(content: string | Buffer, recipe: Recipe, look?: (dataset: Dataset) => Promise<T>) {
  const { write, output } = workspace();
  const job = jobOf({
    ...recipe,
    output: { format: 'csv', ...recipe.output },
    paths: { input: [write('in.csv', content)], output },
  });
  const dataset = await Dataset.open(job.settings);
  try {
    const seen = await look?.(dataset);
    const { metrics, notices } = await exportDataset(dataset, job, { dryRun: false, startedAt: 0 });
    const files = filesUnder(output)
      .filter((name) => name.endsWith('data.csv'))
      .map((name) => [name, readFileSync(join(output, name), 'utf8').replaceAll(metrics.timestamp, '')]);
    return { isPacked: !!dataset.packed, data: { files, seen, notices, rows: metrics.rows, rules: metrics.rules } };
  } finally {
    await dataset.close();
  }
}

/** Returns whether the file was packed. */
async function agrees<T>(content: string | Buffer, recipe: Recipe = {}, look?: (dataset: Dataset) => Promise<T>) {
  const [plain, gzipped] = [await outcome(content, recipe, look), await outcome(gzipSync(content), recipe, look)];
  expect(gzipped.isPacked).toBe(false);
  expect(plain.data.rows.exported).toBeGreaterThan(0);
  expect(plain.data).toEqual(gzipped.data);
  return plain.isPacked;
}

const ROWS = plainRows(3000);
const WITH_COMMAS = textOf(ROWS, ';', '\r\n').replaceAll('.', ',');

test.for<[string, string | Buffer]>([
  ['commas', textOf(ROWS)],
  ['CRLF and blank lines at the end', `${textOf(ROWS, ',', '\r\n')}\r\n\r\n`],
  ['UTF-16, semicolons and decimal commas', Buffer.from(`\ufeff${WITH_COMMAS}`, 'utf16le')],
  ['Windows-1252 and an accent in the header', Buffer.from(WITH_COMMAS.replace('pais', 'país'), 'latin1')],
  [
    'tabs, and columns reversed',
    textOf(
      ROWS.map((cells) => cells.toReversed()),
      '\t',
    ),
  ],
  [
    'another column',
    textOf(
      ROWS.map((cells, at) => [at ? `no. ${at}` : 'nota', ...cells]),
      '|',
    ),
  ],
])('a plain file with %s is packed, to the same rows and files', async ([, content]) => {
  // A row with no readable date is never a duplicate, so its twin does not matter.
  const look = async (dataset: Dataset) =>
    (await rowsOf(dataset)).map((one) => (one.values[1] ? one : { ...one, twin: null }));
  expect(await agrees(content, {}, look)).toBe(true);
});

test.for<Recipe>([
  ...PROFILES.map((profile) => ({ profile, rules: { quantity_zero: 'reject' as const } })),
  { filters: { start_date: '20250201', country: ['GT'] } },
  { countries: ['GT'], unit_factors: { CAJAS: 0.5 }, rules: { duplicate: 'off' } },
  { profile: 'warehouse', output: { partition_column: 'country_code' } },
])('packed rows give the same files under %j', async (recipe) => {
  expect(await agrees(textOf(ROWS), recipe)).toBe(true);
});

test.for([
  'gt,20250301,1,2,ZPRE, NULL,1e2,1,cs',
  'GT,20250301,1,2,ZPRE,NULL,1,1,CS',
  'GT,20250301,1,2,ZPRE,A,1,1,CS,',
  'GT,20250301,1,2,ZPRE,A,1,1',
  `\n${row()}`,
  `${row()}\r${row()}`,
  'TOTAL,,,,,,100,5,',
  ',,,,,,,,',
])('after a late line %j the file is read the ordinary way', async (line) => {
  expect(await agrees(`${textOf(ROWS)}\n${line}`)).toBe(false);
});

test('a header that ends in a lone carriage return hides no row', async () => {
  expect(await agrees(textOf(ROWS).replace('\n', '\r'))).toBe(false);
});

test.for<[string, string, boolean]>([
  ['is packed', '', true],
  ['is read the ordinary way after a late line in another form', `\n${row().toLowerCase()}`, false],
])('a file large enough for the scanning thread %s', async ([, end, isPacked]) => {
  // Each repeat brings a new long code and a new date, so the dictionary grows while earlier runs are being judged.
  const body = textOf(ROWS.slice(1));
  const repeats = Array.from({ length: Math.ceil((2.1 * BLOCKS_KEPT * READ_BYTES) / body.length) }, (_, at) =>
    body.replaceAll('000000000000004711', `00000000000000${at}X`).replaceAll('20250301', `${1950 + at}0301`),
  );
  const content = `${HEADERS.join()}\n${repeats.join('\n')}${end}`;
  expect(content.length).toBeGreaterThan(THREAD_FROM_BYTES);
  expect(await agrees(content, { profile: 'audit' })).toBe(isPacked);
});

const SMALL_MEMORY: Recipe = { engine: { memory_limit_mb: 200 } };

test('rows that spill to disk keep their values, order and twins, also once they are in a table', async () => {
  const path = join(workspace().root, 'large.csv');
  await writeBenchFile(350_000, path);
  const text = readFileSync(path, 'utf8');
  // The second half repeats the first, so twins lie in other runs, some of them on disk.
  const content = text + text.slice(text.indexOf('\n') + 1);
  const look = async (dataset: Dataset) => {
    if (dataset.packed) expect(filesUnder(dataset.database.scratch)).toContain('packed-rows');
    await dataset.fillTable();
    return dataset.database.rows(sql`
      SELECT CAST(bit_xor(hash(_id, source_line, twin, reasons, date, transport, price)) AS VARCHAR) AS sum FROM ${dataset.judged()}`);
  };
  const recipe = { profile: 'audit', filters: { end_date: '20250110' } };
  const [spilled, gzipped] = [
    await outcome(content, { ...recipe, ...SMALL_MEMORY }, look),
    await outcome(gzipSync(content, { level: 1 }), recipe, look),
  ];
  expect([spilled.isPacked, spilled.data]).toEqual([true, gzipped.data]);
});

test('a date with more rows than the memory limit allows goes into a table', async () => {
  const { isPacked, data } = await outcome(csv(`${row()}\n`.repeat(600_000).trim()), {
    ...SMALL_MEMORY,
    filters: { country: ['SV'] },
  });
  expect([isPacked, data.rows]).toMatchObject([false, { read: 600_000, rejected: 599_999, filtered_out: 1 }]);
});
