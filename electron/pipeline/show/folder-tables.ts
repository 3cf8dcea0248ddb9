// A folder's rows and totals, read under its lock into tables that last until the folder or the question changes.
import type { Notice } from '../../../shared/messages';
import type { View } from '../../../shared/review';
import { tableOf } from '../../../shared/sql/functions';
import { sql } from '../../../shared/sql/sql';
import { isTimeKey } from '../../../shared/totals';
import type { Database } from '../database/database';
import { makeTable, type MadeTable } from '../database/made-table';
import { inGroups } from '../dataset/rows/days';
import type { Side } from '../folder/layout/layout';
import type { IndexedFile } from '../folder/data/stored-rows';
import { changeMark } from '../folder/reading';
import type { Listing } from '../review/listing';
import { isInGroup, keysOver } from '../review/measures';
import { sumUp, type Summed } from '../review/totals';
import { shownRows } from '../review/views';
import { report } from '../system/task';
import { contentsOf, namingDamage, readingFolder, type Contents } from './contents';
import type { FolderRequest, Identity } from '../folder/identify';
import { storedListing } from './stored-listing';
import { storedTable } from '../folder/data/stored-table';

/** How many stored rows fit in memory beside the work on them. */
const ROWS_PER_MB = 1500;
/** For a file that the inventory does not know. */
const BYTES_PER_ROW = { csv: 150, parquet: 40, delta: 40 };
/** DuckDB compresses rows only where one statement adds many. */
const ROWS_AT_ONCE = 360_000;

export interface FromFolder<T> extends Pick<Identity, 'job' | 'target'> {
  value: T;
  notices: Notice[];
}

export const sideOf = ({ kind }: View): Side => (kind === 'rejected' ? 'rejected' : 'clean');

/** Reads every cell, so that it fails wherever any query would. */
const readWhole =
  (contents: Contents) =>
  (some: IndexedFile[]): Promise<void> =>
    contents.database.run(sql`SELECT min(COLUMNS(*)) FROM ${storedTable(contents, some, false)}`);

/** A group of a day, a week or a month needs only those partitions. */
async function withinGroup(contents: Contents, { group = [] }: View): Promise<Contents> {
  const periods = group.filter(({ key }) => isTimeKey(key));
  if (!periods.length) return contents;
  const places = contents.files.map(({ index, partition: { date } }) => ({ index, date }));
  const found = await contents.database.rows<{ index: number }>(sql`
    SELECT index FROM ${tableOf(places, { index: 'INTEGER', date: 'DATE' })} WHERE date IS NULL OR ${isInGroup(keysOver([]), periods)}`);
  const wanted = new Set(found.map(({ index }) => index));
  return { ...contents, files: contents.files.filter(({ index }) => wanted.has(index)) };
}

/** A group has its own table, so that going back from it costs nothing. */
const copyName = (view: View): `copied_${Side | 'group'}` => `copied_${view.group ? 'group' : sideOf(view)}`;

/** The rows inside the filters and the view's group. */
export async function copyRows(
  contents: Contents,
  view: View,
  memoryMb: number,
): Promise<MadeTable<ReturnType<typeof copyName>>> {
  const { kind, group } = view;
  const { database, layout, files } = contents;
  const sized = files.map((file) => ({
    file,
    rows: file.slices?.reduce((sum, [, , n]) => sum + n, 0) ?? file.size / BYTES_PER_ROW[layout.format],
  }));
  const total = sized.reduce((sum, { rows }) => sum + rows, 0);
  const [listing, empty] = [storedListing(contents), storedTable(contents, [], true)];
  const table = await makeTable(database, copyName(view), sql`AS FROM ${empty}`);
  if (!group && total > memoryMb * ROWS_PER_MB) await database.moveToDisk(table);
  const names = await database.rows<{ column_name: string }>(sql`DESCRIBE ${table}`);
  const stored = sql`COLUMNS(${`^(${names.map((column) => column.column_name).join('|')})$`})`;
  let done = 0;
  const copying = database.inLanes(inGroups(sized, ROWS_AT_ONCE), async (run, some) => {
    const rows = storedTable(
      contents,
      some.map(({ file }) => file),
      true,
    );
    await run(
      sql`INSERT INTO ${table} SELECT ${stored} FROM ${shownRows({ ...listing, table: rows }, { kind, group })}`,
    );
    report(database.task, 'reading', (done += some.reduce((sum, one) => sum + one.rows, 0)) / (total || 1));
  });
  await namingDamage(contents, copying, readWhole(contents));
  return table;
}

const revisionOf = async ({ root, settings, asked }: FolderRequest, question: unknown): Promise<string> =>
  JSON.stringify([root, await changeMark(root), settings.filters, asked, question]);

export function readingSide<T>(
  database: Database,
  request: FolderRequest,
  view: View,
  work: (contents: Contents) => Promise<T>,
): Promise<FromFolder<T>> {
  return readingFolder(database, request, async (identity) => {
    const contents = await withinGroup(await contentsOf(database, identity, sideOf(view)), view);
    return { ...identity, value: await work(contents), notices: [...identity.notices, ...contents.notices] };
  });
}

export async function folderRows(database: Database, request: FolderRequest, view: View): Promise<FromFolder<Listing>> {
  const revision = await revisionOf(request, [view.kind, view.group]);
  const { value, ...read } = await database.once(copyName(view), revision, () =>
    readingSide(database, request, view, async (contents) => ({
      contents,
      table: await copyRows(contents, view, request.settings.engine.memory_limit_mb),
    })),
  );
  // The contents may have been read for an earlier task.
  const listing = storedListing({ ...value.contents, database, files: [] }, view);
  return { ...read, value: { ...listing, table: value.table, revision } };
}

export async function folderTotals(
  database: Database,
  request: FolderRequest,
  view: View,
): Promise<FromFolder<Summed>> {
  const revision = await revisionOf(request, { ...view, sort: undefined });
  return database.once('totals', revision, () =>
    readingSide(database, request, view, (contents) =>
      namingDamage(contents, sumUp(storedListing(contents, view), view, revision), readWhole(contents)),
    ),
  );
}
