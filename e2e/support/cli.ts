import { spawnSync, type SpawnSyncOptions } from 'node:child_process';
import { join } from 'node:path';
import { ROOT } from './files';
import { runInSharedLaunch } from './shared-launch';

export const CLI = join(ROOT, 'dist', 'cli.cjs');

/** In English. Reading a proxy's certificates, which Tamiz never needs, would triple the start of Node. */
const environment = () => ({ ...process.env, LC_ALL: 'C.UTF-8', NODE_EXTRA_CA_CERTS: undefined });

/** Runs the built command line, in a process of its own. */
export function tamiz(args: string[], options: SpawnSyncOptions = {}) {
  const env = { ...environment(), ...options.env };
  const { status, stdout, stderr } = spawnSync(process.execPath, [CLI, ...args], {
    ...options,
    env,
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  });
  return { status, stdout, stderr };
}

/** Runs a command with `--json`, and fails unless it succeeds. In `npm test`, those without options share a launch. */
export function tamizJson(args: string[], options?: SpawnSyncOptions) {
  const all = [...args, '--json'];
  const isShared = !options && !!process.env.TAMIZ_TEST_SHARE_LAUNCH;
  const { status, stdout, stderr } = isShared ? runInSharedLaunch(all, environment()) : tamiz(all, options);
  if (status !== 0) throw new Error(`tamiz ${args.join(' ')} ended with ${status}: ${stderr}`);
  return JSON.parse(stdout);
}
