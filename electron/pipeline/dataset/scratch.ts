import { mkdirSync } from 'node:fs';
import { mkdtemp, readdir, rm, stat } from 'node:fs/promises';
import { hostname, tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { errorCode, explained } from '../system-errors';

const PREFIX = `tamiz-${hostname().replace(/\W/g, '')}-`;
/** Containers can share a folder and a host name, yet not see each other's processes. */
const GRACE_MS = 3_600_000;

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return errorCode(error) !== 'ESRCH';
  }
}

/** Node's recursive mkdir reports a full or read-only disk as a missing folder, so the plain one is asked why. */
export function createFolder(path: string): void {
  try {
    mkdirSync(path, { recursive: true });
  } catch (error) {
    if (errorCode(error) !== 'ENOENT' || dirname(path) === path) throw error;
    createFolder(dirname(path));
    mkdirSync(path);
  }
}

export const removeFolder = (path: string): Promise<void> => rm(path, { recursive: true, force: true, maxRetries: 3 });

async function sweep(parent: string): Promise<void> {
  for (const name of await readdir(parent)) {
    const pid = name.startsWith(PREFIX) ? /^(\d+)-\w{6}$/.exec(name.slice(PREFIX.length))?.[1] : undefined;
    if (!pid || isRunning(Number(pid))) continue;
    if (Date.now() - (await stat(join(parent, name))).mtimeMs > GRACE_MS) await removeFolder(join(parent, name));
  }
}

/** A private folder for spilled rows and repaired copies. Those that killed runs left are removed. */
export async function createScratch(parent: string | null): Promise<string> {
  const folder = parent ?? tmpdir();
  try {
    createFolder(folder);
    // Another user's leftovers are not ours to remove, and no reason to stop.
    await sweep(folder).catch(() => undefined);
    return await mkdtemp(join(folder, `${PREFIX}${process.pid}-`));
  } catch (error) {
    throw explained(error, 'temp_unwritable', folder);
  }
}
