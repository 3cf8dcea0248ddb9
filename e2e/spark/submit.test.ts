import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { tamiz, tamizJson } from '../support/cli';
import { filesUnder, input, ROOT, SAMPLE } from '../support/files';
import { Cluster } from './cluster';
import { comparable, csvContents } from './engines';
import { sparkEnvironment, usePaths } from './spark';

const newPath = usePaths();
const ON_SPARK = ['run', '--engine', 'spark'];
/** 127.0.0.1, also as IPv6 maps it. */
const LOOPBACK = /^(0{16}FFFF0000)?0100007F$/;

test('without Spark, it says how to get it', () => {
  const output = newPath();
  const result = tamiz([...ON_SPARK, SAMPLE, '--output', output], { env: { SPARK_HOME: '', PATH: newPath() } });
  expect(result).toMatchObject({ status: 1, stderr: expect.stringContaining('pip install pyspark') });
  expect(existsSync(output)).toBe(false);
});

test('without Delta, it says how to add it, in the language of the user', () => {
  const env = { ...sparkEnvironment(newPath()), LC_ALL: 'es' };
  const result = tamiz([...ON_SPARK, SAMPLE, '--profile', 'lakehouse', '--output', newPath()], { env });
  expect(result).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/le falta Delta Lake.*spark.jars.packages/),
  });
});

test("it runs locally by default, and with only the manual's line for Delta also into a table that exists", () => {
  const [, packages] = /^spark\.jars\.packages (.*)$/m.exec(readFileSync(join(ROOT, 'docs', 'spark.md'), 'utf8'))!;
  const env = sparkEnvironment(newPath(), { 'spark.jars.packages': packages!, 'spark.jars.ivy': newPath('ivy') });
  const [byDuckdb, bySpark] = [newPath(), newPath('año 2025')];
  for (const countries of ['GT,PE', 'GT,SV']) {
    const recipe = [input('clean.csv'), '--profile', 'lakehouse', '--country', countries];
    const metrics = tamizJson([...ON_SPARK, ...recipe, '--output', bySpark], { env });
    expect(comparable(metrics, bySpark)).toEqual(
      comparable(tamizJson(['run', ...recipe, '--output', byDuckdb]), byDuckdb),
    );
  }
  const rowsIn = (output: string) =>
    tamizJson(['show', '--output', output, '--by', 'country,date,transport,material']).groups;
  expect(rowsIn(bySpark)).toEqual(rowsIn(byDuckdb));
  const planIn = (output: string) =>
    tamizJson(['run', input('clean.csv'), '--profile', 'lakehouse', '--output', output, '--dry-run']).plan;
  expect(planIn(bySpark)).toEqual(planIn(byDuckdb));
});

test('it runs on a standalone master with two workers', async () => {
  const env = sparkEnvironment(newPath(), {
    'spark.cores.max': '2',
    'spark.scheduler.minRegisteredResourcesRatio': '1',
    'spark.sql.files.maxPartitionBytes': '64k',
  });
  const cluster = new Cluster(env);
  onTestFinished(() => cluster.stop());
  const workers = [newPath('worker'), newPath('worker')];
  const master = await cluster.start(workers);
  if (process.platform === 'linux') {
    const addresses = cluster.listeningAddresses();
    expect(addresses.length).toBeGreaterThanOrEqual(3);
    for (const address of addresses) expect(address).toMatch(LOOPBACK);
  }

  const [byDuckdb, bySpark] = [newPath(), newPath()];
  const recipe = [SAMPLE, '--start-date', '20250601'];
  const metrics = tamizJson([...ON_SPARK, ...recipe, '--master', master, '--output', bySpark], { env });
  expect(comparable(metrics, bySpark)).toEqual(
    comparable(tamizJson(['run', ...recipe, '--output', byDuckdb]), byDuckdb),
  );
  expect(csvContents(bySpark)).toEqual(csvContents(byDuckdb));
  for (const folder of workers) {
    const logs = filesUnder(folder).filter((name) => name.endsWith('stderr'));
    expect(logs.map((name) => readFileSync(join(folder, name), 'utf8')).join()).toContain('Finished task');
  }
});
