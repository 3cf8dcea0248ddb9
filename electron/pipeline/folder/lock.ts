// Node cannot lock a file, but DuckDB locks any database that it opens. The system drops such a lock when its
// process dies, so there is no stale lock to detect and no timeout after which a slow export could be robbed.
import { realpath, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { describeError, TamizError } from '../../../shared/errors';
import { sql } from '../../../shared/sql/sql';
import type { Database } from '../database/database';
import { report } from '../system/task';
import { createFolder, STATE } from '../system/files';

const PATIENCE_MS = 60_000;
const RETRY_MS = 100;

/** A system lock does not keep out its own process. */
const heldHere = new Set<string>();

async function tryLock(database: Database, path: string, isRetry = false): Promise<boolean> {
  try {
    await database.run(sql`ATTACH ${path} AS folder_lock (TYPE duckdb, BLOCK_SIZE 16384)`);
    return true;
  } catch (error) {
    const detail = describeError(error);
    if (/Could not set lock|already open in|used by another process/i.test(detail)) return false;
    if (
      isRetry ||
      !/not a valid DuckDB|Could not read enough bytes|Corrupt database|database file with version/i.test(detail)
    )
      throw error;
    // Its maker was killed while creating it. DuckDB locks before it reads, so nobody holds it.
    await rm(path, { force: true });
    return tryLock(database, path, true);
  }
}

export async function withLock<T>(database: Database, root: string, work: () => Promise<T>): Promise<T> {
  createFolder(join(root, STATE));
  const path = join(await realpath(join(root, STATE)), 'lock');
  for (let waited = 0; ; waited += RETRY_MS) {
    if (!heldHere.has(path)) {
      heldHere.add(path);
      try {
        if (await tryLock(database, path)) {
          return await work().finally(() => database.always(sql`DETACH folder_lock`));
        }
      } finally {
        heldHere.delete(path);
      }
    }
    if (waited >= PATIENCE_MS) throw new TamizError('folder_busy', { path: root });
    if (!waited) database.task.onLog?.('info', { code: 'log_waiting', params: { path: root } });
    report(database.task, 'waiting');
    await sleep(RETRY_MS);
  }
}
