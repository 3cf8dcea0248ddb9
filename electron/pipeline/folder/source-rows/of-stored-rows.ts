// The source rows of some stored rows, whole: found through the index, or else rebuilt.
import { sql, type Sql } from '../../../../shared/sql/sql';
import type { Lane } from '../../database/database';
import { makeTable } from '../../database/made-table';
import type { CountedFile } from '../data/stored-groups';
import { storedTable, type FolderSide } from '../data/stored-table';
import type { OriginRecord } from '../history/origins';
import { entriesOn, type Entries } from './entries';
import { linkedRows, type Linking } from './link';
import { rebuiltRows } from './rebuild';
import { ROW_COLUMNS } from './row-shape';

export const datesIn = (files: readonly CountedFile[]): (string | null)[] => [
  ...new Set(files.flatMap(({ groups }) => groups.map(({ date }) => date))),
];

/** For all rows of these files. */
export function linkingOf(side: FolderSide, entries: Entries, files: readonly CountedFile[]): Linking {
  const lenient = { ...side, isLenient: true };
  const size = files.reduce((sum, { rows }) => sum + rows, 0);
  return { side: lenient, entries, rows: storedTable(lenient, files, true), size, dates: datesIn(files) };
}

export interface Wanted {
  side: FolderSide;
  entries: Entries;
  files: readonly CountedFile[];
  origins: () => Promise<OriginRecord[]>;
}

/** One for each row of the files, in the row shape, after the row's `_id`, `entry` and `source_set`. It lasts until the lane's next. */
export async function sourceRowsOf(lane: Lane, { side, entries, files, origins }: Wanted): Promise<Sql> {
  const linking = linkingOf(side, entries, files);
  const rows = linkedRows(linking, { ofRow: sql`date`, ofSource: sql`source_set` });
  const links = await makeTable(lane, 'links', sql`AS SELECT _id, entry FROM ${rows}`, { isOfLane: true });
  const found = sql`SELECT _id, entry, source_set, ${ROW_COLUMNS}
    FROM ${entriesOn(entries, linking.dates, side.layout.side === 'rejected')} JOIN ${links} USING (entry)`;
  const unlinked = sql`(FROM ${links} WHERE entry IS NULL)`;
  if (!(await lane.count(unlinked))) return sql`(${found})`;
  const others = sql`(FROM ${linking.rows} SEMI JOIN ${unlinked} USING (_id))`;
  const rebuilt = await rebuiltRows(linking.side, others, files, await origins());
  return sql`(${found} UNION ALL SELECT _id, NULL, NULL, ${ROW_COLUMNS} FROM ${rebuilt})`;
}
