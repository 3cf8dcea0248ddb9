// Node cannot lock a file, but DuckDB locks any database that it opens. The system drops such a lock when its
// process dies, so there is no stale lock to detect and no timeout after which a slow export could be robbed.
import { randomUUID } from 'node:crypto';
import { open, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { describeError, TamizError } from '../../../../shared/errors';
import { sql } from '../../../../shared/sql/sql';
import type { Database } from '../../database/database';
import { createFolder, identityOf, STATE } from '../../system/files';
import { errorCode } from '../../system/system-errors';
import { report } from '../../system/task';
import { checkPathLength } from './path-length';

const PATIENCE_MS = 60_000;
const RETRY_MS = 100;

// Both are DuckDB's own words, which no system translates.
const IS_DAMAGED = /not a valid DuckDB|Could not read enough bytes|Corrupt database|database file with version/i;
const IS_REFUSED = /Could not set lock/i;

const IS_HELD = /Conflicting lock|temporarily unavailable/i;

/** A system lock does not keep out its own process. */
const heldHere = new Set<string>();

const lock = (database: Database, path: string): Promise<void> =>
  database.run(sql`ATTACH ${path} AS folder_lock (TYPE duckdb, BLOCK_SIZE 16384)`);
const unlock = (database: Database): Promise<void> => database.always(sql`DETACH folder_lock`);

async function tryLock(database: Database, path: string, isRetry = false): Promise<boolean> {
  try {
    await lock(database, path);
    return true;
  } catch (error) {
    if (error instanceof TamizError) throw error;
    if (!IS_DAMAGED.test(describeError(error))) return false;
    if (isRetry) throw error;
    // Its maker was killed while creating it. DuckDB locks before it reads, so nobody holds it.
    await rm(path, { force: true });
    return tryLock(database, path, true);
  }
}

/** A failed lock means another export only if a file that nobody knows of can be locked there, and the lock file may be written. */
async function checkWorthWaiting(database: Database, root: string, path: string): Promise<void> {
  const unknown = `${path}-${randomUUID().slice(0, 8)}`;
  try {
    await lock(database, unknown);
    await unlock(database);
  } catch (error) {
    throw IS_REFUSED.test(describeError(error)) ? new TamizError('folder_without_locks', { path: root }) : error;
  } finally {
    await rm(unknown, { force: true }).catch(() => undefined);
  }
  await open(path, 'r+').then(
    (file) => file.close(),
    (error: unknown) =>
      errorCode(error) === 'EBUSY' || errorCode(error) === 'ENOENT' ? undefined : Promise.reject(error),
  );
}

/** Tries until `attempt` gives an outcome, and never while this process holds the lock itself. */
async function inTurn<T>(
  database: Database,
  root: string,
  attempt: (isFirst: boolean) => Promise<{ value: T } | undefined>,
): Promise<T> {
  const identity = await identityOf(join(root, STATE));
  for (let waited = 0; ; waited += RETRY_MS) {
    if (!heldHere.has(identity)) {
      heldHere.add(identity);
      try {
        const outcome = await attempt(!waited);
        if (outcome) return outcome.value;
      } finally {
        heldHere.delete(identity);
      }
    }
    if (waited >= PATIENCE_MS) throw new TamizError('folder_busy', { path: root });
    if (!waited) database.task.onLog?.('info', { code: 'log_waiting', params: { path: root } });
    report(database.task, 'waiting');
    await sleep(RETRY_MS);
  }
}

export async function withLock<T>(database: Database, root: string, work: () => Promise<T>): Promise<T> {
  await checkPathLength(database, root);
  createFolder(join(root, STATE));
  const path = join(root, STATE, 'lock');
  return inTurn(database, root, async (isFirst) => {
    if (await tryLock(database, path)) return { value: await work().finally(() => unlock(database)) };
    if (isFirst) await checkWorthWaiting(database, root, path);
    return undefined;
  });
}

/**
 * Readers share the lock, which keeps exports out and writes nothing. Where the folder has none that can be taken,
 * `work` runs without it.
 */
export function withSharedLock<T>(database: Database, root: string, work: () => Promise<T>): Promise<T> {
  return inTurn(database, root, async () => {
    try {
      await database.run(sql`ATTACH ${join(root, STATE, 'lock')} AS folder_lock (TYPE duckdb, READ_ONLY)`);
    } catch (error) {
      if (error instanceof TamizError) throw error;
      return IS_HELD.test(describeError(error)) || errorCode(error) === 'EBUSY' ? undefined : { value: await work() };
    }
    return { value: await work().finally(() => unlock(database)) };
  });
}
