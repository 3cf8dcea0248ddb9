import { mkdtemp, readdir, stat } from 'node:fs/promises';
import { hostname, tmpdir } from 'node:os';
import { join } from 'node:path';
import { createFolder, removeFolder } from '../system/files';
import { errorCode, explained } from '../system/system-errors';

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

async function sweep(parent: string): Promise<void> {
  for (const name of await readdir(parent)) {
    const pid = name.startsWith(PREFIX) ? /^(\d+)-\w{6}$/.exec(name.slice(PREFIX.length))?.[1] : undefined;
    if (!pid || isRunning(Number(pid))) continue;
    if (Date.now() - (await stat(join(parent, name))).mtimeMs > GRACE_MS) await removeFolder(join(parent, name));
  }
}

/** A private folder for batches and spilled rows. Those that killed runs left are removed. */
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
