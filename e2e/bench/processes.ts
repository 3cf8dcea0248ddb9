// Whole processes, from the file to partitions on disk.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { CLI_FILE } from '../../scripts/lib/bundles';
import { inProject, ROOT, ScriptError } from '../../scripts/lib/project';
import { pythonFor } from '../../scripts/lib/python';

export const CONTENDERS = ['Tamiz', 'DuckDB', 'Polars', 'pandas', 'PySpark'] as const;
export type Contender = (typeof CONTENDERS)[number] | 'Tamiz on Spark' | 'Tamiz again';

export interface Measurement {
  seconds: number;
  megabytes: number;
  /** Clean rows, dated rejected rows and partitions, as read back from the output. */
  counts: string;
}

export const median = (values: readonly number[]): number =>
  values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)] ?? NaN;

async function commandOf(
  contender: Contender,
  [input = '', ...more]: readonly string[],
  output: string,
): Promise<string[]> {
  const tamiz = [
    process.execPath,
    CLI_FILE,
    'run',
    input,
    '--profile',
    'warehouse',
    ...more,
    '--output',
    output,
    '--json',
  ];
  if (contender === 'Tamiz' || contender === 'Tamiz again') return tamiz;
  if (contender === 'DuckDB') return [process.execPath, inProject('e2e/bench/baseline.mjs'), input, output];
  const python = await pythonFor('bench');
  const job = [inProject(`e2e/bench/with_${contender.toLowerCase()}.py`), input, output];
  if (contender === 'Polars' || contender === 'pandas') return [python, ...job];
  // Through spark-submit the JVM is the process that is measured.
  const variables = [`PYSPARK_PYTHON=${python}`, `PYSPARK_DRIVER_PYTHON=${python}`, 'SPARK_LOCAL_IP=127.0.0.1'];
  if (contender === 'Tamiz on Spark')
    return ['env', ...variables, `PATH=${dirname(python)}:${process.env.PATH}`, ...tamiz, '--engine', 'spark'];
  return [
    'env',
    ...variables,
    join(dirname(python), 'spark-submit'),
    '--master',
    'local[*]',
    '--driver-memory',
    '4g',
    ...job,
  ];
}

async function countsIn(output: string, args: readonly string[]): Promise<string> {
  const isAnalytics = args.includes('analytics');
  const isCsv = isAnalytics || args.includes('csv');
  const [inner, key] = isAnalytics ? ['develop', 'fecha_proceso'] : ['', 'process_date'];
  const instance = await DuckDBInstance.create();
  const connection = await instance.connect();
  const files = (side: string): string => join(output, side, inner, `${key}=2*`, isCsv ? '*.csv' : '*.parquet');
  const read = (files: string): string => (isCsv ? `read_csv(${files}, all_varchar = true)` : `read_parquet(${files})`);
  const query = `SELECT count(*), (SELECT count(*) FROM ${read('$2')}), count(DISTINCT ${key}) FROM ${read('$1')}`;
  const counts = (await connection.runAndReadAll(query, [files('processed'), files('rejected')])).getRows().join();
  connection.closeSync();
  instance.closeSync();
  return counts;
}

/** A whole process, with what it printed. */
export function timeCommand(
  command: readonly string[],
  work: string,
): Omit<Measurement, 'counts'> & { stdout: string } {
  const peak = join(work, 'peak');
  // No run pays for flushing what the one before left unwritten.
  spawnSync('sync');
  const start = performance.now();
  const { status, stdout, stderr } = spawnSync('time', ['-f', '%M', '-o', peak, ...command], {
    cwd: ROOT,
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  });
  const seconds = (performance.now() - start) / 1000;
  if (status !== 0) throw new ScriptError(`${command.join(' ')} failed:\n${stderr.slice(-2000)}`);
  return { seconds, megabytes: (Number(readFileSync(peak, 'utf8')) * 1024) / 1e6, stdout };
}

/** `args` are the input, and for Tamiz any further arguments. */
export async function measure(contender: Contender, args: readonly string[], work: string): Promise<Measurement> {
  // Outputs stay until the race ends: ext4 with no journal is slow to create files just after many were deleted.
  const output = mkdtempSync(join(work, 'output-'));
  const command = await commandOf(contender, args, output);
  if (contender === 'Tamiz again') spawnSync(command[0] ?? '', command.slice(1), { stdio: 'ignore' });
  const { seconds, megabytes } = timeCommand(command, work);
  return { seconds, megabytes, counts: await countsIn(output, args) };
}
