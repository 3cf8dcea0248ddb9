import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { tamiz, tamizJson } from '../support/cli';
import { filesUnder } from '../support/files';
import { materialsIn } from '../support/stored';
import { comparable, expectSameContents, onSpark, writeJob, writeLines } from './engines';
import { useSpark } from './spark';

const spark = useSpark();

const row = (country: string, date: string, material: string, type = 'ZPRE') =>
  `${country},${date},700,0412,${type},${material},10,2,ST`;

const FIRST = [
  row('GT', '20250110', 'replaced'),
  row('EC', '20250110', '"kept, ""quoted"" \\"'),
  row('EC', '20250110', '"=kept\r\nover lines"'),
  row('GT', '20250110', 'replaced', 'COBR'),
  row(' ec ', '20250110', ' kept ', 'COBR'),
  row('GT', '20250111', 'emptied'),
  row('GT', '20250301', 'after-the-range'),
  row('GT', 'never', 'kept-undated'),
  row('EC', 'never', 'kept-outside-the-filters'),
  row('', '20250110', 'kept-without-country'),
];
const OTHER_FILE = [row('GT', 'never', 'kept-by-name')];
const SECOND = [
  row('GT', '20250110', 'new-1'),
  row('GT', '20250110', 'new-2'),
  row('EC', '20250110', 'filtered'),
  row('GT', '20250111', 'now-rejected', 'COBR'),
  row('GT', '20250302', 'filtered'),
  row('GT', 'someday', 'undated'),
];
const FILTERS = ['--country', 'gt', '--start-date', '20250110', '--end-date', '2025-01-31'];

const file = (name: string, lines: string[]) => writeLines(spark.newPath(name), lines);

describe('the job replaces the slices that the default engine replaces', () => {
  test.each([
    ['CSV files that countries share', ['--profile', 'analytics']],
    ['Parquet by date and country', ['--profile', 'by-country']],
    ['Parquet by country alone', ['--profile', 'warehouse', 'output.partition_column=country_code']],
    ['Delta by date and country', ['--profile', 'by-country', '--format', 'delta']],
    ['a Delta table for each date', ['--profile', 'lakehouse', 'output.table_per_date=true']],
  ])('%s', async (_, recipe) => {
    const [byDuckdb, mixed] = [spark.newPath(), spark.newPath('año 1+1')];
    const first = [file('=in.csv', FIRST), file('other.csv', OTHER_FILE)];
    for (const output of [byDuckdb, mixed]) tamizJson(['run', ...first, ...recipe, '--output', output]);
    const note = join(mixed, 'processed', 'notes.txt');
    writeFileSync(note, 'mine');

    const second = file('=in.csv', SECOND);
    tamizJson(['run', second, ...recipe, ...FILTERS, '--output', byDuckdb]);
    await onSpark(spark, writeJob(spark, recipe), ['--input', second, '--output', mixed, ...FILTERS]);
    // Tamiz goes on from what Spark left.
    const third = file('third.csv', [row('SV', '20250110', 'third')]);
    for (const output of [byDuckdb, mixed]) tamizJson(['run', third, ...recipe, '--output', output]);

    await expectSameContents(spark, mixed, byDuckdb);
    expect(readFileSync(note, 'utf8')).toBe('mine');
  });
});

test("undated rows outlast next week's file of the same name, and none is stored twice", async () => {
  const output = spark.newPath();
  const job = writeJob(spark, ['--output', output]);
  const undated = (...materials: string[]) => materials.map((material) => row('GT', 'never', material));
  await onSpark(spark, job, [
    '--input',
    file('in.csv', [row('GT', '20250110', 'a'), ...undated('old', 'both', 'both')]),
  ]);
  await onSpark(spark, job, ['--input', file('in.csv', [row('GT', '20250117', 'b'), ...undated('both', 'new')])]);
  expect((await materialsIn(output)).rejected).toEqual(['both', 'both', 'new', 'old']);
});

test.for(['analytics', 'by-country', 'lakehouse'])(
  'what the job wrote in %s is merged, and can move to another profile',
  async (profile) => {
    const [output, moved] = [spark.newPath(), spark.newPath()];
    const recipe = ['--profile', profile, '--output', output];
    const lines = [row('GT', '20250110', 'a'), row('GT', '20250110', ''), row('GT', 'never', 'b')];
    await onSpark(spark, writeJob(spark, recipe), ['--input', file('in.csv', lines)]);
    const late = file('late.csv', [...lines, row('GT', '20250110', 'c')]);
    expect(tamizJson(['run', late, ...recipe, 'output.existing=add']).changes).toEqual({
      added: 1,
      removed: 0,
      unchanged: 1,
    });
    tamizJson(['run', output, '--output', moved, '--profile', 'audit']);
    expect(await materialsIn(moved)).toEqual({ clean: ['a', 'c'], rejected: ['', 'b'] });
  },
);

test('a dry run gives the same plan, and writes nothing', async () => {
  const output = spark.newPath();
  tamizJson(['run', file('in.csv', FIRST), '--profile', 'audit', '--output', output]);
  const before = filesUnder(output);
  const recipe = [file('in.csv', SECOND), '--profile', 'audit', '--output', output, ...FILTERS];
  const metrics = await onSpark(spark, writeJob(spark, recipe), ['--dry-run']);
  expect(filesUnder(output)).toEqual(before);
  expect(comparable(metrics, output)).toEqual(comparable(tamizJson(['run', ...recipe, '--dry-run']), output));
});

test('another profile, other data and other columns are refused', async () => {
  const [input, output] = [file('in.csv', SECOND), spark.newPath()];
  tamizJson(['run', input, '--profile', 'audit', '--output', output]);
  const refusalOf = async (...recipe: string[]) =>
    (await spark.runJob([writeJob(spark, [input, '--output', output, ...recipe])])).stderr;
  expect(await refusalOf('--profile', 'warehouse')).toContain('holds the profile audit as parquet');
  expect(await refusalOf('--profile', 'audit', 'delivery_types.bonus=[Z04]')).toContain('also has is_z05');
  rmSync(join(output, '.tamiz'), { recursive: true });
  expect(await refusalOf('--profile', 'warehouse')).toContain('holds parquet data of another profile');
});

test('Tamiz exports again into a table that Spark wrote and checkpointed', async () => {
  const output = spark.newPath();
  const recipe = ['--profile', 'lakehouse', '--output', output];
  const table = join(output, 'processed', 'data_ventas_depurado');
  const job = writeJob(spark, recipe);
  await onSpark(spark, job, ['--input', file('a.csv', [row('GT', '20250110', 'a'), row('EC', '20250110', 'b')])]);
  await spark.sql(`ALTER TABLE delta.\`${table}\` SET TBLPROPERTIES ('delta.checkpointInterval' = '2')`);
  await onSpark(spark, job, ['--input', file('b.csv', [row('GT', '20250110', 'c'), row('GT', '20250111', 'd')])]);

  // As Delta's own clean-up does in time, which leaves only the checkpoint to tell what the table holds.
  const log = join(table, '_delta_log');
  expect(existsSync(join(log, `${'2'.padStart(20, '0')}.checkpoint.parquet`))).toBe(true);
  for (const name of readdirSync(log)) if (/^0+[01]\./.test(name)) rmSync(join(log, name));

  tamizJson(['run', file('c.csv', [row('EC', '20250110', 'e')]), ...recipe]);
  const { rows } = await spark.read('delta', table);
  expect(rows.map((found) => [found.fec_proceso, found.cod_pais, found.cod_material].join()).sort()).toEqual([
    '2025-01-10,EC,e',
    '2025-01-10,GT,c',
    '2025-01-11,GT,d',
  ]);
  expect((await spark.read('delta', join(output, 'processed', 'data_ventas_obs'))).rows).toEqual([]);
});

/** A platform's defaults for new tables, for as long as `work` takes. */
async function withTableDefaults(defaults: Record<string, string>, work: () => Promise<unknown>) {
  const keys = Object.keys(defaults).map((key) => `spark.databricks.delta.properties.defaults.${key}`);
  for (const [at, value] of Object.values(defaults).entries()) await spark.sql(`SET ${keys[at]} = ${value}`);
  await work();
  for (const key of keys) await spark.sql(`RESET ${key}`);
}

test("the desktop writes to the job's tables, whatever the platform turns on, until a row is deleted", async () => {
  const output = spark.newPath();
  const recipe = ['--profile', 'lakehouse', '--output', output];
  const path = join(output, 'processed', 'data_ventas_depurado');
  const table = `delta.\`${path}\``;
  const first = file('a.csv', [row('GT', '20250110', 'a'), row('EC', '20250110', 'b'), row('EC', '20250110', 'c')]);
  const defaults = {
    enableDeletionVectors: 'true',
    enableRowTracking: 'true',
    'columnMapping.mode': 'name',
    checkpointPolicy: 'v2',
  };
  await withTableDefaults(defaults, () => onSpark(spark, writeJob(spark, recipe), ['--input', first]));
  await spark.sql(
    `ALTER TABLE ${table} SET TBLPROPERTIES ('delta.enableDeletionVectors' = 'true', 'delta.checkpointInterval' = '1')`,
  );
  const log = join(path, '_delta_log');
  expect(readdirSync(log).join()).toMatch(/01\.checkpoint\.[\da-f-]{36}\.json/);
  for (const name of readdirSync(log)) if (/^0+\./.test(name)) rmSync(join(log, name));

  const next = (material: string) => tamiz(['run', file('b.csv', [row('GT', '20250110', material)]), ...recipe]);
  const materials = async () => (await spark.read('delta', path)).rows.map((one) => one.cod_material).sort();
  expect(next('d').status).toBe(0);
  expect(await materials()).toEqual(['b', 'c', 'd']);

  await spark.sql(`DELETE FROM ${table} WHERE cod_material = 'b'`);
  expect(next('e')).toMatchObject({ status: 1, stderr: expect.stringContaining('deletionVectors') });
  await spark.sql(`REORG TABLE ${table} APPLY (PURGE)`);
  expect(next('e').status).toBe(0);
  expect(await materials()).toEqual(['c', 'e']);
});
