// Reading a folder's data between two exports, and never during one.
import { join } from 'node:path';
import { asMessage, TamizError } from '../../../shared/errors';
import type { Notice } from '../../../shared/messages';
import type { Database } from '../database/database';
import { stampOf, STATE } from '../system/files';
import { unlessMissing } from '../system/system-errors';
import { historyMark } from './history/history';
import { withSharedLock } from './transaction/lock';
import { hasJournal, recover } from './transaction/transaction';

const MOST_TRIES = 3;

/** Every export and every undo changes it, also the Spark job's, which leaves no record. */
export async function changeMark(root: string): Promise<string> {
  return JSON.stringify([await historyMark(root), (await unlessMissing(stampOf(join(root, STATE))))?.modified]);
}

function unrecovered(root: string, error: unknown): unknown {
  const isUnwritable = error instanceof TamizError && error.code === 'output_unwritable';
  return isUnwritable
    ? new TamizError('folder_unsettled', { path: root, cause: error.params.cause ?? asMessage(error) })
    : error;
}

/** `work` gets the notices of an interrupted export that was recovered first. It may run more than once. */
export async function whileUnchanged<T>(
  database: Database,
  root: string,
  work: (recovery: Notice[]) => Promise<T>,
): Promise<T> {
  const recovery: Notice[] = [];
  for (let tries = 0; tries < MOST_TRIES; tries++) {
    const outcome = await withSharedLock(database, root, async () => {
      const mark = await changeMark(root);
      if (await hasJournal(root)) return undefined;
      const [result] = await Promise.allSettled([work(recovery)]);
      // Where there was no lock to take, an export may have come meanwhile.
      return mark === (await changeMark(root)) && !(await hasJournal(root)) ? result : undefined;
    });
    if (outcome?.status === 'rejected') throw outcome.reason;
    if (outcome) return outcome.value;
    recovery.push(
      ...(await recover(database, root).catch((error: unknown) => Promise.reject(unrecovered(root, error)))),
    );
  }
  throw new TamizError('folder_busy', { path: root });
}
