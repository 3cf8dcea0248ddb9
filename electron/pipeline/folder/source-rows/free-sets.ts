// Deletes the source rows that nothing can need, so that a daily export of the year so far does not fill the disk.
//
// A set is needed while a stored row comes from it, or while an undo or a withdrawal could bring one of its rows back.
// Deleting cannot be taken back, so a file that cannot be read makes this fail, and nothing is freed.
import { join } from 'node:path';
import type { Settings } from '../../../../shared/settings/schema';
import { join as joinSql, sql } from '../../../../shared/sql/sql';
import type { Database } from '../../database/database';
import { namesIn, removeFolder, SOURCES } from '../../system/files';
import { activeRuns, replayStart, withdrawable } from '../history/runs';
import { DISPLACED_FILE, displacedIn } from './displaced';
import { entriesIn, openIndexes } from './row-index';
import { originOf, readAboutSet, runOf, setFolder, timeOfSet } from './source-sets';

/** Needs the folder's lock. */
export async function freeSets(database: Database, root: string, depths: Settings['history']): Promise<void> {
  const runs = await activeRuns(root);
  const [firstWithdrawable, firstUndoable] = [
    withdrawable(runs, depths.withdraw_depth)[0],
    runs.slice(-depths.undo_depth)[0],
  ];
  if (!firstWithdrawable || !firstUndoable) return;
  const horizon = replayStart(runs, Math.min(firstWithdrawable.number, firstUndoable.number));
  const older = (await namesIn(join(root, SOURCES))).filter((set) => timeOfSet(set) && runOf(set) < horizon);
  const indexes = await openIndexes(root);
  if (!older.length || !indexes.length) return;

  const withLists: string[] = [];
  for (const { number, set } of runs)
    if (number >= horizon && (await readAboutSet(root, set))?.parts.includes(DISPLACED_FILE)) withLists.push(set);
  const naming = [...indexes.map((index) => entriesIn(index)), displacedIn(root, withLists)];
  const named = await database.rows<{ source_set: string }>(
    joinSql(
      naming.map((rows) => sql`SELECT DISTINCT source_set FROM ${rows}`),
      sql` UNION `,
    ),
  );
  const needed = new Set(named.flatMap(({ source_set: set }) => [set, originOf(set)]));
  for (const set of older) if (!needed.has(set)) await removeFolder(join(root, setFolder(set)));
}
