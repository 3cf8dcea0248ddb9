// The data files that an output folder holds for one side, checked against the columns to be written.
import { open } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { TamizError } from '../../../shared/errors';
import type { Message } from '../../../shared/messages';
import { isoDate } from '../../../shared/parsing/iso-date';
import { sql } from '../../../shared/sql/sql';
import { pathList, type Database } from '../database/database';
import type { AddAction } from '../delta/actions';
import { readSnapshot, type Snapshot } from '../delta/snapshot';
import { mapFiles, namesIn } from '../system/files';
import { patiently } from '../system/patience';
import { fieldSplitter } from '../read/split-fields';
import { formatOfFile } from './data-files';
import { isLevel, valueInFolder, withOwnColumns, type Layout, type Level, type Partition } from './layout';

export interface StoredFile {
  path: string;
  partition: Partition;
  /** The kept columns and lists' columns that it has, which need not be the export's. */
  ownColumns: string[];
  /** A CSV file that starts with rows of the old analytics job. */
  hasOldSpelling?: boolean;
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
}

type Place = Pick<StoredFile, 'path' | 'partition'>;

type Schema = readonly { name: string; type: string }[];

export const tablePartitions = (layout: Layout): (Level & { key: string })[] =>
  layout.segments
    .slice(layout.tableDepth)
    .filter(isLevel)
    .map((level) => ({ ...level, key: level.key ?? '' }));

const differing = (path: string, difference: Message): TamizError =>
  new TamizError('columns_differ', { path, difference, advice: { code: 'advice_other_folder' } });

/** The user's own columns are text, and follow all of the profile's. */
function ownColumnsIn(found: Schema, layout: Layout): string[] {
  const { columns, schema } = withOwnColumns(layout, []);
  const end = found.findLastIndex(({ name }) => columns.some((column) => column.name === name));
  return found
    .filter(({ name, type }, at) => layout.ownColumns.includes(name) || (at > end && type === 'string'))
    .filter(({ name }) => !schema.some((column) => column.name === name))
    .map(({ name }) => name);
}

function checkColumns(path: string, found: Schema, wanted: Schema): void {
  const lacking = (a: Schema, b: Schema): string =>
    a
      .filter(({ name }) => !b.some((other) => other.name === name))
      .map(({ name }) => name)
      .join(', ');
  const refuse = (difference: Message): never => {
    throw differing(path, difference);
  };
  const [missing, extra] = [lacking(wanted, found), lacking(found, wanted)];
  if (missing || extra)
    refuse({ code: 'difference_columns', params: { missing: missing || '—', extra: extra || '—' } });
  for (const { name, type } of found) {
    const expected = wanted.find((column) => column.name === name)?.type ?? '';
    if (type !== expected) refuse({ code: 'difference_type', params: { column: name, found: type, expected } });
  }
}

/** The old job is known by a first row that spells a flag as Python does. */
async function checkCsvHeader(
  path: string,
  layout: Layout,
): Promise<Pick<StoredFile, 'ownColumns' | 'hasOldSpelling'>> {
  const file = await patiently(() => open(path));
  const { buffer, bytesRead } = await file.read().finally(() => file.close());
  const [found = [], first = []] = buffer
    .toString('utf8', 0, bytesRead)
    .replace(/^\ufeff/, '')
    .split(/\r?\n/, 2)
    .map(fieldSplitter(','))
    .map((cells) => (typeof cells === 'string' ? [] : cells));
  const asText = (names: string[]): Schema => names.map((name) => ({ name, type: 'string' }));
  const ownColumns = ownColumnsIn(asText(found), layout);
  const { columns } = withOwnColumns(layout, ownColumns);
  const wanted = columns.map(({ name }) => name);
  checkColumns(path, asText(found), asText(wanted));
  if (found.join() !== wanted.join()) throw differing(path, { code: 'difference_order' });
  const hasOldSpelling = columns.some(({ type }, at) => type === 'boolean' && /^(True|False)$/.test(first[at] ?? ''));
  return { ownColumns, hasOldSpelling };
}

const PARQUET_TYPES: Record<string, string> = {
  varchar: 'string',
  bigint: 'long',
  'timestamp with time zone': 'timestamp',
};

/** Returns each file's own columns, by its path. */
async function checkParquetSchemas(
  database: Database,
  paths: string[],
  layout: Layout,
): Promise<Map<string, string[]>> {
  const schemas = await database.rows<{ files: string[]; fields: Schema }>(sql`
    SELECT list(file_name ORDER BY file_name) AS files, fields FROM (
      SELECT file_name, list({'name': name, 'type': lower(duckdb_type)} ORDER BY column_id) AS fields
      FROM parquet_schema(${pathList(paths)}) WHERE type IS NOT NULL GROUP BY file_name) GROUP BY fields`);
  return new Map(
    schemas.flatMap(({ files, fields }) => {
      const found = fields.map(({ name, type }) => ({ name, type: PARQUET_TYPES[type] ?? type }));
      const ownColumns = ownColumnsIn(found, layout);
      checkColumns(files[0] ?? '', found, withOwnColumns(layout, ownColumns).columns);
      return files.map((path) => [resolve(path), ownColumns]);
    }),
  );
}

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

async function deltaFiles(database: Database, root: string, layout: Layout, folders: Place[]): Promise<Stored> {
  const stored: Stored = { files: [], tables: new Map() };
  const levels = tablePartitions(layout);
  for (const { path: table, partition: outer } of folders) {
    const snapshot = await readSnapshot(database, join(root, table));
    if (!snapshot) continue;
    const ownColumns = ownColumnsIn(snapshot.schema, layout);
    checkColumns(join(root, table), snapshot.schema, withOwnColumns(layout, ownColumns).schema);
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

export async function findStoredFiles(database: Database, root: string, layout: Layout): Promise<Stored> {
  const folders = await findFolders(root, layout);
  if (layout.format === 'delta') return deltaFiles(database, root, layout, folders);
  const nested = await mapFiles(folders, async ({ path, partition }) =>
    (await namesIn(join(root, path)))
      .filter((name) => formatOfFile(name) === layout.format)
      .map((name) => ({ path: `${path}/${name}`, partition })),
  );
  const places = nested.flat();
  if (layout.format === 'csv') {
    const files = await mapFiles(places, async (at) => ({
      ...at,
      ...(await checkCsvHeader(join(root, at.path), layout)),
    }));
    return { files, tables: new Map() };
  }
  const paths = places.map(({ path }) => join(root, path));
  const own = paths.length ? await checkParquetSchemas(database, paths, layout) : undefined;
  return { files: places.map((at) => ({ ...at, ownColumns: own?.get(join(root, at.path)) ?? [] })), tables: new Map() };
}
