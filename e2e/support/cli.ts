import { spawnSync, type SpawnSyncOptions } from 'node:child_process';
import { join } from 'node:path';
import { ROOT } from './files';
import { runInSharedLaunch } from './shared-launch';

export const CLI = join(ROOT, 'dist', 'cli.cjs');

/** In English. Reading a proxy's certificates, which Tamiz never needs, would triple the start of Node. */
export const environment = () => ({ ...process.env, LC_ALL: 'C.UTF-8', NODE_EXTRA_CA_CERTS: undefined });

/** Runs the built command line, in a process of its own. */
export function launchTamiz(args: string[], options: SpawnSyncOptions = {}) {
  const env = { ...environment(), ...options.env };
  const { status, stdout, stderr } = spawnSync(process.execPath, [CLI, ...args], {
    ...options,
    env,
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  });
  return { status, stdout, stderr };
}

/** In `npm test`, the commands without options share a launch. */
export const tamiz = (args: string[], options?: SpawnSyncOptions) =>
  !options && process.env.TAMIZ_TEST_SHARE_LAUNCH ? runInSharedLaunch(args, environment()) : launchTamiz(args, options);

/** Runs a command with `--json`, and fails unless it succeeds. */
export function tamizJson(args: string[], options?: SpawnSyncOptions) {
  const { status, stdout, stderr } = tamiz([...args, '--json'], options);
  if (status !== 0) throw new Error(`tamiz ${args.join(' ')} ended with ${status}: ${stderr}`);
  return JSON.parse(stdout);
}
