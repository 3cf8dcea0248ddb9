import { readFile } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { TamizError } from '../../../shared/errors';
import type { Message, Notice } from '../../../shared/messages';
import type { Metrics } from '../../../shared/results';
import { Database } from '../database/database';
import { nestingNotices } from '../folder/layout/nesting';
import { compareWithStanding } from '../folder/history/standing';
import { recover, withFolder } from '../folder/transaction/transaction';
import { findSources } from '../sources/sources';
import type { Job } from '../settings/resolve';
import { unlessMissing } from '../system/system-errors';
import type { Task } from '../system/task';
import { writeSparkJob } from './generate';
import { findSparkSubmit, sparkSubmit } from './spark-submit';

export interface SubmitOptions {
  master?: string | undefined;
  dryRun: boolean;
}

/** What the job writes to `--result`. */
interface JobResult {
  metrics?: Metrics;
  error?: Message;
}

/** Such as hdfs://, which only Spark can open. */
const isRemote = (path: string): boolean => /^[a-z][a-z0-9+.-]+:\//i.test(path);

/** A bare path would mean the cluster's default file system. */
function localUri(path: string): string {
  if (process.platform !== 'win32') return `file:${path}`;
  if (path.startsWith('\\\\')) throw new TamizError('spark_share', { path });
  return `file:/${path.replaceAll('\\', '/')}`;
}

async function inputsOf(paths: readonly string[], notices: Notice[]): Promise<string[]> {
  const find = async (local: readonly string[]): Promise<string[]> => [
    ...new Set((await findSources(local, notices)).map(({ path }) => localUri(path))),
  ];
  if (!paths.some(isRemote)) return find(paths);
  const inputs: string[] = [];
  for (const path of paths) inputs.push(...(isRemote(path) ? [path] : await find([path])));
  return inputs;
}

/** Writes the job to a temporary folder and runs it with the user's Spark. */
export async function submitJob(
  job: Job,
  { master = 'local[*]', dryRun }: SubmitOptions,
  task: Task,
): Promise<Metrics> {
  const { paths, engine } = job.settings;
  const notices = [...job.notices];
  const inputs = await inputsOf(paths.input, notices);
  const root = resolve(paths.output);
  const output = isRemote(paths.output) ? paths.output : localUri(root);
  const command = findSparkSubmit();
  // DuckDB only holds the folder's lock here, and recovers an interrupted export.
  const database = await Database.open(engine, task);

  const run = async (recovery: Notice[]): Promise<Metrics> => {
    const ofFolder = isRemote(paths.output)
      ? []
      : [...(await nestingNotices(root)), ...(await compareWithStanding(root, job)).notices];
    const file = await writeSparkJob({ ...job, notices: [...recovery, ...notices, ...ofFolder] }, database.scratch, {
      inputs,
      output,
    });
    const resultFile = join(database.scratch, 'result.json');
    task.onLog?.('info', { code: 'log_spark', params: { command } });
    const args = [file, '--result', resultFile, ...(dryRun ? ['--dry-run'] : [])];
    const { code, log } = await sparkSubmit(command, master, args, task);
    const { metrics, error } = JSON.parse((await unlessMissing(readFile(resultFile, 'utf8'))) || '{}') as JobResult;
    if (metrics) return metrics;
    if (task.signal?.aborted) throw new TamizError('spark_cancelled');
    throw error ? new TamizError(error.code, error.params) : new TamizError('spark_failed', { code, detail: log });
  };
  try {
    if (isRemote(paths.output)) return await run([]);
    return await (dryRun ? run(await recover(database, root)) : withFolder(database, root, run));
  } finally {
    await database.close();
  }
}
