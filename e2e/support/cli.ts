import { spawnSync, type SpawnSyncOptions } from 'node:child_process';
import { join } from 'node:path';
import { ROOT } from './files';

export const CLI = join(ROOT, 'dist', 'cli.cjs');

/** Runs the built command line, in English. */
export function tamiz(args: string[], options: SpawnSyncOptions = {}) {
  const env = { ...process.env, LC_ALL: 'C.UTF-8', ...options.env };
  const { status, stdout, stderr } = spawnSync(process.execPath, [CLI, ...args], {
    ...options,
    env,
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  });
  return { status, stdout, stderr };
}

/** Runs a command with `--json`, and fails unless it succeeds. */
export function tamizJson(args: string[], options?: SpawnSyncOptions) {
  const { status, stdout, stderr } = tamiz([...args, '--json'], options);
  if (status !== 0) throw new Error(`tamiz ${args.join(' ')} ended with ${status}: ${stderr}`);
  return JSON.parse(stdout);
}
