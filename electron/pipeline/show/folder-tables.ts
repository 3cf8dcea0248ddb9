// A folder's rows and totals, read under its lock into tables that last until the folder or the question changes.
import type { Notice } from '../../../shared/messages';
import type { View } from '../../../shared/review';
import { tableOf } from '../../../shared/sql/functions';
import { sql, type Sql } from '../../../shared/sql/sql';
import { isTimeKey } from '../../../shared/totals';
import type { Database } from '../database/database';
import { makeTable, type MadeTable } from '../database/made-table';
import { inGroups } from '../dataset/rows/days';
import type { Side } from '../folder/layout/layout';
import type { IndexedFile } from '../folder/data/stored-rows';
import type { CountedFile } from '../folder/data/stored-groups';
import { namingDamagedEntries, openEntries } from '../folder/source-rows/entries';
import { datesIn } from '../folder/source-rows/of-stored-rows';
import { openIndex } from '../folder/source-rows/row-index';
import { changeMark } from '../folder/reading';
import type { Listing } from '../review/listing';
import { isInGroup, keysOver } from '../review/measures';
import { sumUp, type Summed } from '../review/totals';
import { shownRows } from '../review/views';
import { report } from '../system/task';
import { contentsOf, countedFiles, namingDamage, readingFolder, type Contents } from './contents';
import type { FolderRequest, Identity } from '../folder/identify';
import { withSources } from './source-columns';
import { storedListing } from './stored-listing';
import { storedTable } from '../folder/data/stored-table';

/** How many stored rows fit in memory beside the work on them. */
const ROWS_PER_MB = 1500;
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
  const { kind, group, hasSource } = view;
  const { database, target } = contents;
  // Counted, so that a row's `_id` gives its place in its file.
  const files = await countedFiles(contents);
  const total = files.reduce((sum, { rows }) => sum + rows, 0);
  const entries = hasSource ? await openEntries(database, await openIndex(target), datesIn(files)) : undefined;
  const rowsOf = (some: CountedFile[]): Sql =>
    entries ? withSources(contents, entries, some) : storedTable(contents, some, true);
  const listing = storedListing(contents);
  const table = await makeTable(database, copyName(view), sql`AS FROM ${rowsOf([])}`);
  if (!group && total > memoryMb * ROWS_PER_MB) await database.moveToDisk(table);
  const names = await database.rows<{ column_name: string }>(sql`DESCRIBE ${table}`);
  const stored = sql`COLUMNS(${`^(${names.map((column) => column.column_name).join('|')})$`})`;
  let done = 0;
  const copying = database.inLanes(inGroups(files, ROWS_AT_ONCE), async (run, some) => {
    await run(
      sql`INSERT INTO ${table} SELECT ${stored} FROM ${shownRows({ ...listing, table: rowsOf(some) }, { kind, group })}`,
    );
    report(database.task, 'reading', (done += some.reduce((sum, one) => sum + one.rows, 0)) / (total || 1));
  });
  await namingDamage(
    contents,
    entries ? namingDamagedEntries(database, entries, copying) : copying,
    readWhole(contents),
  );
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
  const revision = await revisionOf(request, [view.kind, view.group, view.hasSource]);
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
