// What `tamiz show` and the API's `show` do: a folder's rows or totals, handed over or saved.
import { join, resolve, sep } from 'node:path';
import { isSelected } from '../../../shared/catalogue/choices';
import { TamizError } from '../../../shared/errors';
import { english, type Notice } from '../../../shared/messages';
import type { Row, ShownColumn, View } from '../../../shared/review';
import type { Settings } from '../../../shared/settings/schema';
import { sql } from '../../../shared/sql/sql';
import { isFigure, type Totals } from '../../../shared/totals';
import { Database } from '../database/database';
import { SIDES } from '../folder/layout/layout';
import { baseFolder, type Target } from '../folder/layout/target';
import { latestInputs } from '../folder/history/history';
import type { Listing } from '../review/listing';
import { isWorkbookName, savedColumns, saveParquet, saveSheet } from '../review/save-view';
import { totalsListing, totalsOf } from '../review/totals';
import { wholeView } from '../review/views';
import { isSetIn, layersOf, resolveJob, type SettingsSources } from '../settings/resolve';
import { identityOf, STATE } from '../system/files';
import { checkSavable } from '../system/save-file';
import type { Task } from '../system/task';
import { countedFiles } from './contents';
import { copyRows, folderRows, folderTotals, readingSide, type FromFolder } from './folder-tables';
import { rowsIn } from './holdings';
import type { FolderRequest } from '../folder/identify';
import { storedListing } from './stored-listing';

export interface ShowOptions {
  rejected?: boolean | undefined;
  /** Each row says where it came from. */
  source?: boolean | undefined;
  by?: readonly string[] | undefined;
  save?: string | undefined;
  /** Only this many rows are wanted, besides the number of all. */
  firstRows?: number | undefined;
}

export interface Shown {
  settings: Settings;
  columns: Listing['columns'];
  /** Of the rows, or of the groups. */
  count: number;
  /** Empty once they are saved. */
  batches: AsyncIterable<Row[]> | Iterable<Row[]>;
  totals: Totals | undefined;
  notices: Notice[];
}

/** A recipe says where the folder is. Its filters were for an export, and do not apply. */
export function folderRequest(sources: SettingsSources): FolderRequest {
  const named = { ...sources, config: undefined };
  const [{ settings }, layers] = [resolveJob(sources), layersOf(named, [])];
  const { environment, total_basis: basis } = settings;
  return {
    root: resolve(settings.paths.output),
    settings: { ...settings, filters: sources.config ? resolveJob(named).settings.filters : settings.filters },
    asked: {
      ...(isSetIn(layersOf(sources, []), ['environment']) && { environment }),
      ...(isSetIn(layers, ['total_basis']) && { total_basis: basis }),
    },
  };
}

/** A saved file among the partitions would replace data, or spoil the folder for its readers. */
async function checkOutsideData(path: string, { root, layouts }: Target): Promise<void> {
  const tops = [STATE, ...SIDES.map((side) => baseFolder(layouts[side]).split('/')[0] ?? '')];
  const folder = (await identityOf(resolve(path, '..'))) + sep;
  for (const top of tops)
    if (folder.startsWith((await identityOf(join(root, top))) + sep)) throw new TamizError('save_among_data', { path });
}

const isParquetName = (path: string): boolean => /\.parquet$/i.test(path);

export async function saveFromFolder(
  { value: listing, target }: FromFolder<Listing>,
  view: View,
  path: string,
  shown?: readonly ShownColumn[],
): Promise<void> {
  await checkOutsideData(path, target);
  await checkSavable(path, await latestInputs(target.root));
  if (isParquetName(path)) await saveParquet(listing, view, path);
  else await saveSheet(listing, view, path, savedColumns(listing, shown));
}

/** Only the first files are read. The others are counted, or the inventory knows their rows. */
function firstRowsIn(
  database: Database,
  request: FolderRequest,
  view: View,
  wanted: number,
): Promise<FromFolder<Listing & { count: number }>> {
  return readingSide(database, request, view, async (contents) => {
    const counts = (await countedFiles(contents)).map(({ groups }) =>
      rowsIn(groups.filter(isSelected(contents.job.settings.filters))),
    );
    const files: typeof contents.files = [];
    let count = 0;
    for (const [at, file] of contents.files.entries()) {
      const rows = counts[at] ?? 0;
      if (rows && count < wanted) files.push(file);
      count += rows;
    }
    const copy = await copyRows({ ...contents, files }, view, request.settings.engine.memory_limit_mb);
    const table = sql`(FROM ${copy} ORDER BY _id LIMIT ${wanted})`;
    return { ...storedListing(contents, view), table, count };
  });
}

function totalsNotices(totals: Totals | undefined): Notice[] {
  return [
    ...(totals?.money?.isInflated ? [{ code: 'total_inflated' } as const] : []),
    ...(totals?.blank ? [{ code: 'amounts_blank', params: { count: totals.blank } } as const] : []),
  ];
}

async function findShown(
  database: Database,
  request: FolderRequest,
  view: View,
  firstRows: number | undefined,
): Promise<FromFolder<Listing & { count?: number }> & { totals?: Totals }> {
  if (!view.by)
    return firstRows ? firstRowsIn(database, request, view, firstRows) : folderRows(database, request, view);
  const read = await folderTotals(database, request, view);
  return {
    ...read,
    value: totalsListing(database, read.value),
    totals: await totalsOf(database, read.value, undefined),
  };
}

/** The rows can be read until `present` ends. */
export async function showFolder<T>(
  request: FolderRequest,
  { rejected, source, by, save, firstRows }: ShowOptions,
  task: Task,
  present: (shown: Shown) => Promise<T>,
): Promise<T> {
  if (save !== undefined && !isWorkbookName(save) && !isParquetName(save) && !/\.csv$/i.test(save))
    throw new TamizError('save_kind_unknown', { path: save });
  if (source && by?.length) throw new TamizError('source_with_totals');
  if (save) await checkSavable(resolve(save), []);
  const database = await Database.open(request.settings.engine, task);
  try {
    const all: View = { kind: rejected ? 'rejected' : 'clean', hasSource: source };
    const found = await findShown(
      database,
      request,
      { ...all, ...(by?.length && { by: [...by] }) },
      save ? undefined : firstRows,
    );
    const { value: listing, totals, job } = found;
    if (save) await saveFromFolder(found, all, resolve(save));
    const { total, batches } = await wholeView(listing, all);
    const notices = [...found.notices, ...totalsNotices(totals)];
    const shown = { settings: job.settings, columns: listing.columns, count: listing.count ?? total, totals, notices };
    return await present({ ...shown, batches: save && !totals ? [] : batches });
  } finally {
    await database.close();
  }
}

export type ShownRecord = Record<string, string | number | null>;

/** For programs. Amounts are exact text. A group has its keys and its figures, and its `rows` are a number. */
export function recordOf({ columns, totals }: Shown, { cells }: Row): ShownRecord {
  const entries = columns.flatMap(({ id, kind }, at): [string, ShownRecord[string]][] => {
    if (totals && kind === 'number' && !isFigure(id)) return [];
    return [[id, totals && id === 'rows' ? Number(cells[at]) : (cells[at] ?? null)]];
  });
  return Object.fromEntries(entries);
}

export const noticesOf = ({ notices }: Pick<Shown, 'notices'>): { notices?: { code: string; message: string }[] } =>
  notices.length ? { notices: notices.map(({ code, params }) => ({ code, message: english(code, params) })) } : {};
