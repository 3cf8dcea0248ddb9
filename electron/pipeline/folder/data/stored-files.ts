// The data files that an output folder holds for one side, checked against the columns to be written.
import { join } from 'node:path';
import { TamizError } from '../../../../shared/errors';
import { firstFew, type Notice } from '../../../../shared/messages';
import { isoDate } from '../../../../shared/parsing/iso-date';
import type { Database } from '../../database/database';
import type { AddAction } from '../../delta/actions';
import { readSnapshot, type Snapshot } from '../../delta/snapshot';
import type { Inventory, InventoryEntry } from '../history/inventory';
import { fingerprint, mapFiles, namesIn, stampOf, type Stamp } from '../../system/files';
import { unlessMissing } from '../../system/system-errors';
import { formatOfFile } from '../layout/data-files';
import {
  isLevel,
  sliceKey,
  valueInFolder,
  withOwnColumns,
  type Layout,
  type Level,
  type Partition,
} from '../layout/layout';
import { checkColumns, checkFiles, differing, ownColumnsIn, type FileColumns } from './stored-columns';

const NAMED_FILES = 5;

export interface StoredFile extends FileColumns, Stamp {
  path: string;
  partition: Partition;
  /** From the inventory, where the file is as that found it. */
  slices?: InventoryEntry['slices'] | undefined;
  sha256?: string | undefined;
  /** Another program has written or changed it since an export. */
  isForeign: boolean;
  /** In Delta: its table, and its entry in that table's log. */
  delta?: { table: string; add: AddAction };
}

export interface StoredTable extends Snapshot {
  path: string;
  ownColumns: string[];
}

export interface Stored {
  files: StoredFile[];
  tables: Map<string, StoredTable>;
  /** Other files that lie beside those. */
  strays: { path: string }[];
  /** Those that the inventory lists, and that are gone. */
  missing: InventoryEntry[];
  /** Of all partitions, wanted or not. */
  dates: string[];
}

export interface Search {
  inventory?: Inventory | undefined;
  /** No other partition is opened. */
  isWanted?: (partition: Partition) => boolean;
}

type Place = Pick<StoredFile, 'path' | 'partition'>;

/** A Delta table's log gives its files' columns. */
type FoundFile = Place & Partial<FileColumns> & Pick<StoredFile, 'delta'>;

type Found = Pick<Stored, 'tables' | 'strays'> & { files: FoundFile[] };

/** All that decides whether a file fits the layout, and which slices it holds. */
export const shapeOf = (layout: Layout): string =>
  JSON.stringify([layout.format, layout.segments, withOwnColumns(layout, []).schema]);

/** By date and country, and otherwise as they were. */
export const inSliceOrder = (files: readonly StoredFile[]): StoredFile[] =>
  files.toSorted((a, b) => {
    const [one, other] = [sliceKey(a.partition), sliceKey(b.partition)];
    return one < other ? -1 : Number(one > other);
  });

/** Equal while no file has been written, added or removed. */
export const markOf = (files: readonly StoredFile[]): string =>
  JSON.stringify(files.map(({ path, size, modified }) => [path, size, modified]));

export function filesNotice(code: Notice['code'], files: readonly { path: string }[]): Notice[] {
  const paths = files.map(({ path }) => path);
  return paths.length ? [{ code, params: { count: paths.length, files: firstFew(paths, NAMED_FILES) } }] : [];
}

export const tablePartitions = (layout: Layout): (Level & { key: string })[] =>
  layout.segments
    .slice(layout.tableDepth)
    .filter(isLevel)
    .map((level) => ({ ...level, key: level.key ?? '' }));

/** The folders at the end of the layout's path, or in Delta the tables. */
async function findFolders(root: string, layout: Layout): Promise<Place[]> {
  let folders: Place[] = [{ path: '', partition: { date: null, country: null } }];
  for (const segment of layout.segments.slice(0, layout.tableDepth)) {
    const nested = await mapFiles(folders, async ({ path, partition }): Promise<Place[]> => {
      const inside = (name: string): string => (path ? `${path}/${name}` : name);
      if (!isLevel(segment)) return [{ path: inside(segment), partition }];
      return (await namesIn(join(root, path))).flatMap((name) => {
        const value = valueInFolder(segment, name);
        return value === undefined ? [] : [{ path: inside(name), partition: { ...partition, [segment.part]: value } }];
      });
    });
    folders = nested.flat();
  }
  return folders;
}

/** By the names of folders alone, also those inside a Delta table. */
export const partitionDates = async (root: string, layout: Layout): Promise<string[]> =>
  (await findFolders(root, { ...layout, tableDepth: layout.segments.length })).flatMap(
    ({ partition }) => partition.date ?? [],
  );

async function deltaFiles(database: Database, root: string, layout: Layout, folders: Place[]): Promise<Found> {
  const stored: Found = { files: [], tables: new Map(), strays: [] };
  const levels = tablePartitions(layout);
  for (const { path: table, partition: outer } of folders) {
    const snapshot = await readSnapshot(database, join(root, table));
    if (!snapshot) continue;
    const ownColumns = ownColumnsIn(snapshot.schema, layout);
    checkColumns(join(root, table), snapshot.schema, withOwnColumns(layout, ownColumns).schema, layout);
    const [found, expected] = [snapshot.partitionColumns.join(', '), levels.map(({ key }) => key).join(', ')];
    if (found !== expected)
      throw differing(join(root, table), { code: 'difference_partitions', params: { found, expected } });
    stored.tables.set(table, { ...snapshot, path: table, ownColumns });
    for (const [path, add] of snapshot.files) {
      const partition = { ...outer };
      for (const { part, key } of levels) {
        const value = add.partitionValues[key] || null;
        partition[part] = part === 'date' ? (isoDate(value ?? '') ?? null) : value;
      }
      stored.files.push({ path: `${table}/${path}`, partition, ownColumns, delta: { table, add } });
    }
  }
  return stored;
}

/** Readers skip these, and so do Excel's and Windows' own files. */
const IS_HIDDEN = /^[._]|^~\$|^(desktop\.ini|thumbs\.db)$/i;

async function plainFiles(root: string, layout: Layout, folders: Place[]): Promise<Found> {
  const nested = await mapFiles(folders, async ({ path, partition }) =>
    (await namesIn(join(root, path))).map((name) => ({ name, path: `${path}/${name}`, partition })),
  );
  const all = nested.flat().filter(({ name }) => !IS_HIDDEN.test(name));
  const isData = ({ name }: { name: string }): boolean => formatOfFile(name) === layout.format;
  return {
    files: all.filter(isData).map(({ path, partition }) => ({ path, partition })),
    strays: all.filter((file) => !isData(file)),
    tables: new Map(),
  };
}

function isUnchanged({ format }: Layout, entry: InventoryEntry, { size, modified }: Stamp): boolean {
  // A Parquet file is never written twice under one name, and copying a folder may change its time.
  return entry.size === size && (format !== 'csv' || entry.modified === modified);
}

async function isChanged(path: string, entry: InventoryEntry | undefined, { size, modified }: Stamp): Promise<boolean> {
  if (!entry || entry.isForeign || entry.size !== size) return true;
  return !!entry.sha256 && entry.modified !== modified && entry.sha256 !== (await fingerprint(path)).sha256;
}

async function stampOfFound(root: string, { path, delta }: FoundFile): Promise<Stamp> {
  const stamp = await (delta ? unlessMissing(stampOf(join(root, path))) : stampOf(join(root, path)));
  if (!stamp) throw new TamizError('delta_file_missing', { path: join(root, path) });
  return stamp;
}

/** Only the files that the inventory does not know are opened. `entries` is unset where there is none. */
async function withColumns(
  database: Database,
  root: string,
  layout: Layout,
  files: readonly FoundFile[],
  entries: ReadonlyMap<string, InventoryEntry> | undefined,
): Promise<StoredFile[]> {
  const stamped = await mapFiles(files, async (file) => {
    const [stamp, entry] = [await stampOfFound(root, file), entries?.get(file.path)];
    // Any program may write to a Delta table, whose log says what it holds.
    const isForeign = !!entries && !file.delta && (await isChanged(join(root, file.path), entry, stamp));
    const { ownColumns, hasOldSpelling, slices } = entry && isUnchanged(layout, entry, stamp) ? entry : {};
    return { ownColumns, hasOldSpelling, slices, isForeign, sha256: entry?.sha256, ...stamp, ...file };
  });
  const unknown = stamped.filter(({ ownColumns }) => !ownColumns).map(({ path }) => join(root, path));
  const checked = await checkFiles(database, unknown, layout);
  return stamped.map(({ ownColumns = [], ...file }) => ({
    ...file,
    ownColumns,
    ...checked.get(join(root, file.path)),
  }));
}

export async function findStoredFiles(
  database: Database,
  root: string,
  layout: Layout,
  { inventory, isWanted = () => true }: Search = {},
): Promise<Stored> {
  const all = await findFolders(root, layout);
  const folders = all.filter(({ partition }) => isWanted(partition));
  const isDelta = layout.format === 'delta';
  const found = await (isDelta ? deltaFiles(database, root, layout, folders) : plainFiles(root, layout, folders));
  const listed = inventory?.[layout.side].shape === shapeOf(layout) ? inventory[layout.side].files : undefined;
  const wanted = found.files.filter(({ partition }) => isWanted(partition));
  const paths = new Set(found.files.map(({ path }) => path));
  const byPath = listed && new Map(listed.filter((one) => !one.isSuperseded).map((one) => [one.path, one]));
  const isGone = ({ path, slices, isSuperseded = false }: InventoryEntry): boolean =>
    !isDelta && (isSuperseded || !paths.has(path)) && slices.some(([date, country]) => isWanted({ date, country }));
  return {
    ...found,
    files: await withColumns(database, root, layout, wanted, byPath),
    missing: listed?.filter(isGone) ?? [],
    dates: [...all, ...found.files].flatMap(({ partition }) => partition.date ?? []),
  };
}
