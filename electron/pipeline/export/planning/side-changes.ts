// What the merge's decisions come to for one side's files.
import { sql, type Sql } from '../../../../shared/sql/sql';
import { countBySlice, withRowsLeaving, type BySlice, type CountedFile } from '../../folder/data/stored-groups';
import type { Side } from '../../folder/layout/layout';
import { removedRows, skippedRows } from '../merge/decisions';
import type { Merge } from '../merge/merge';

export interface SideChanges {
  /** Each with how many of its rows leave. */
  files: CountedFile[];
  /** The `_stored` of those rows. */
  leaving: Sql;
  /** How many of them a written row makes up for. */
  rewritten: BySlice;
  /** Of a row of the input: whether it is written. */
  isWritten: Sql;
  /** How many are not, since the folder holds them already. */
  skipped: BySlice;
}

export async function changesOn(
  side: Side,
  files: readonly CountedFile[],
  { input, decisions }: Merge,
): Promise<SideChanges> {
  const { database } = input.dataset;
  const [leaving, unwritten] = [removedRows(decisions, side), skippedRows(decisions, side)];
  const skipped = await countBySlice(database, unwritten);
  return {
    files: await withRowsLeaving(database, files, leaving),
    leaving,
    rewritten: await countBySlice(database, sql`(FROM ${leaving} WHERE is_rewritten)`),
    isWritten: skipped.size ? sql`_id NOT IN (SELECT _id FROM ${unwritten})` : sql`true`,
    skipped,
  };
}
