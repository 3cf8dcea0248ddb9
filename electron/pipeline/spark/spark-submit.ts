// Finds and runs the user's own spark-submit.
import { spawn } from 'node:child_process';
import { accessSync, constants, statSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { TamizError } from '../../../shared/errors';
import { stopIfCancelled, type Task } from '../system/task';

const IS_WINDOWS = process.platform === 'win32';
const KEPT_LINES = 12;
const STACK_FRAME = /^\s+(at |\.\.\. \d+ more)|^\s*$|^\S+ \S+ INFO /;

const LOCAL_SETTINGS = [
  'spark.driver.host=127.0.0.1',
  'spark.driver.bindAddress=127.0.0.1',
  'spark.ui.enabled=false',
  // These defaults suit a cluster, and only add tasks on one machine.
  'spark.databricks.delta.snapshotPartitions=2',
  'spark.sql.sources.parallelPartitionDiscovery.threshold=100000',
];

function isRunnable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

export function findSparkSubmit(): string {
  const { SPARK_HOME: home, PATH: path = '' } = process.env;
  const found = [...(home ? [join(home, 'bin')] : []), ...path.split(delimiter).filter(Boolean)]
    .map((folder) => resolve(folder, IS_WINDOWS ? 'spark-submit.cmd' : 'spark-submit'))
    .find(isRunnable);
  if (!found) throw new TamizError('spark_missing');
  return found;
}

function environment(isLocal: boolean): NodeJS.ProcessEnv {
  const { LC_ALL, LC_CTYPE, LANG } = process.env;
  // Outside a UTF-8 locale, Java cannot open a path with an accent.
  const lacksUtf8 = process.platform === 'linux' && !/utf-?8/i.test(LC_ALL || LC_CTYPE || LANG || '');
  return { ...(isLocal && { SPARK_LOCAL_IP: '127.0.0.1' }), ...process.env, ...(lacksUtf8 && { LC_ALL: 'C.UTF-8' }) };
}

/** Windows runs a .cmd file only through its shell, which has no way to quote these signs. */
function quotedForCmd(argument: string): string {
  if (/["%!^&|<>\r\n]/.test(argument)) throw new TamizError('spark_unsupported', { what: argument });
  return `"${argument}"`;
}

export interface Outcome {
  code: number;
  /** The last lines of Spark's log, without stack frames. */
  log: string;
}

export async function sparkSubmit(command: string, master: string, job: string[], task: Task): Promise<Outcome> {
  stopIfCancelled(task);
  const isLocal = /^local(\[|$)/.test(master);
  const args = ['--master', master, ...(isLocal ? LOCAL_SETTINGS.flatMap((line) => ['--conf', line]) : []), ...job];
  const quoted = IS_WINDOWS ? quotedForCmd : (argument: string): string => argument;
  const child = spawn(quoted(command), args.map(quoted), {
    env: environment(isLocal),
    shell: IS_WINDOWS,
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const lines: string[] = [];
  for (const input of [child.stdout, child.stderr])
    createInterface({ input }).on('line', (line) => {
      if (!STACK_FRAME.test(line) && lines.push(line.slice(0, 500)) > KEPT_LINES) lines.shift();
    });
  const stop = (): boolean => child.kill();
  task.signal?.addEventListener('abort', stop);
  try {
    const code = await new Promise<number>((done, fail) => {
      child.on('error', (error) => fail(new TamizError('spark_failed', { code: 1, detail: error.message })));
      child.on('close', (status) => done(status ?? 1));
    });
    return { code, log: lines.join('\n') };
  } finally {
    task.signal?.removeEventListener('abort', stop);
  }
}
