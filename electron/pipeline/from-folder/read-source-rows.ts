// Copies the source rows of what an output folder stores into the table `folder_rows`, while the folder is locked.
import { NO_FILTERS } from '../../../shared/catalogue/choices';
import { TamizError } from '../../../shared/errors';
import type { Notice } from '../../../shared/messages';
import type { Settings } from '../../../shared/settings/schema';
import { sql, type Sql } from '../../../shared/sql/sql';
import type { Database } from '../database/database';
import { makeTable, type MadeTable } from '../database/made-table';
import { inGroups, isOn } from '../dataset/rows/days';
import type { CountedFile } from '../folder/data/stored-groups';
import { originsOnDemand } from '../folder/history/origins';
import type { Identity } from '../folder/identify';
import { bySide, SIDES, type Side } from '../folder/layout/layout';
import { namingDamagedEntries, openEntries } from '../folder/source-rows/entries';
import { datesIn, sourceRowsOf } from '../folder/source-rows/of-stored-rows';
import { openIndex } from '../folder/source-rows/row-index';
import { NO_ROWS } from '../folder/source-rows/row-shape';
import { originOf, readAboutSet, type AboutSet } from '../folder/source-rows/source-sets';
import { contentsOf, countedFiles, readingFolder, type Contents } from '../show/contents';
import { otherDataNotices } from '../show/other-data';
import { report } from '../system/task';
import { wholeFolder } from './folder-input';

/** How many rows fit in memory beside the work on them. */
const ROWS_PER_MB = 700;

export interface SourceRows {
  /** In the row shape, after each stored row's `_id`, its `entry` and its `source_set`. */
  table: MadeTable<'folder_rows'>;
  count: number;
  /** Of the origins that still say how their files were written. */
  sets: Map<string, AboutSet>;
  notices: Notice[];
}

export type FolderFiles = Record<Side, { contents: Contents; files: CountedFile[] }>;

export const filesOf = (database: Database, identity: Identity): Promise<FolderFiles> =>
  bySide(async (side) => {
    const contents = await contentsOf(database, identity, side, NO_FILTERS);
    return { contents, files: await countedFiles(contents) };
  });

/** `table` has a `source_set`. */
export async function originsIn(database: Database, root: string, table: Sql): Promise<SourceRows['sets']> {
  const named = await database.rows<{ name: string }>(
    sql`SELECT DISTINCT source_set AS name FROM ${table} WHERE source_set IS NOT NULL`,
  );
  const sets: SourceRows['sets'] = new Map();
  for (const origin of new Set(named.map(({ name }) => originOf(name)))) {
    const about = await readAboutSet(root, origin);
    if (about) sets.set(origin, about);
  }
  return sets;
}

/** Those of these dates, or else of all. */
export async function copySourceRows(
  database: Database,
  { target }: Identity,
  folder: FolderFiles,
  { engine }: Settings,
  dates?: readonly (string | null)[],
): Promise<SourceRows> {
  const wanted = new Set(dates);
  const isWanted = ({ groups }: CountedFile): boolean => !dates || groups.some(({ date }) => wanted.has(date));
  const files = await bySide((side) => Promise.resolve(folder[side].files.filter(isWanted)));
  const all = SIDES.flatMap((side) => files[side]);
  const shape = sql`AS SELECT NULL::BIGINT AS _id, NULL::BIGINT AS entry, NULL::VARCHAR AS source_set, * FROM ${NO_ROWS}`;
  const table = await makeTable(database, 'folder_rows', shape);
  const size = all.reduce((sum, { rows }) => sum + rows, 0);
  if (size > engine.memory_limit_mb * ROWS_PER_MB) await database.moveToDisk(table);

  const entries = await openEntries(database, await openIndex(target), datesIn(all));
  const origins = originsOnDemand(target.root);
  const batches = SIDES.flatMap((side) =>
    inGroups(files[side]).map((own) => ({ side: folder[side].contents, files: own })),
  );
  // A file may hold several dates.
  const isOnDates = dates ? isOn(dates.map((date) => ({ date }))) : true;
  let done = 0;
  const copying = database.inLanes(batches, async (run, batch, count) => {
    const rows = await sourceRowsOf({ run, count }, { ...batch, entries, origins });
    await run(sql`INSERT INTO ${table} FROM ${rows} WHERE ${isOnDates}`);
    report(database.task, 'reading', ++done / batches.length / 2);
  });
  await namingDamagedEntries(database, entries, copying);
  return {
    table,
    count: await database.count(table),
    sets: await originsIn(database, target.root, table),
    notices: SIDES.flatMap((side) => folder[side].contents.notices),
  };
}

function readEnvironment(database: Database, root: string, settings: Settings, isOwn: boolean): Promise<SourceRows> {
  const request = wholeFolder(root, isOwn ? { environment: settings.environment } : {});
  return readingFolder(database, request, async (identity) => {
    const copied = await copySourceRows(database, identity, await filesOf(database, identity), settings);
    // Every run has an environment, which does not show that its user knows of the others.
    const others = await otherDataNotices(identity, false);
    const told = identity.notices.filter(({ code }) => code !== 'other_data');
    return { ...copied, notices: [...told, ...others, ...copied.notices] };
  });
}

/** Those of the run's environment, or else of the one that the folder's latest export had. */
export async function readSourceRows(database: Database, root: string, settings: Settings): Promise<SourceRows> {
  const own = await readEnvironment(database, root, settings, true).catch((error: unknown) => {
    if (error instanceof TamizError && error.code === 'folder_holds_nothing') return undefined;
    throw error;
  });
  const found = own?.count ? own : await readEnvironment(database, root, settings, false);
  if (!found.count) throw new TamizError('folder_holds_nothing', { path: root });
  return found;
}
