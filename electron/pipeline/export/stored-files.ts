// The data files that an output folder holds for one side, checked against the columns to be written.
import { open } from 'node:fs/promises';
import { join } from 'node:path';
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
import { isLevel, valueInFolder, type Layout, type Level, type Partition } from './layout';

export interface StoredFile {
  path: string;
  partition: Partition;
  /** A CSV file that starts with rows of the old analytics job. */
  hasOldSpelling?: boolean;
  /** In Delta: its table, and its entry in that table's log. */
  delta?: { table: string; add: AddAction };
}

export interface Stored {
  files: StoredFile[];
  tables: Map<string, Snapshot>;
}

type Schema = readonly { name: string; type: string }[];

export const tablePartitions = (layout: Layout): (Level & { key: string })[] =>
  layout.segments
    .slice(layout.tableDepth)
    .filter(isLevel)
    .map((level) => ({ ...level, key: level.key ?? '' }));

function checkColumns(path: string, found: Schema, wanted: Schema): void {
  const lacking = (a: Schema, b: Schema): string =>
    a
      .filter(({ name }) => !b.some((other) => other.name === name))
      .map(({ name }) => name)
      .join(', ');
  const refuse = (difference: Message): never => {
    throw new TamizError('columns_differ', { path, difference });
  };
  const [missing, extra] = [lacking(wanted, found), lacking(found, wanted)];
  if (missing || extra)
    refuse({ code: 'difference_columns', params: { missing: missing || '—', extra: extra || '—' } });
  for (const { name, type } of found) {
    const expected = wanted.find((column) => column.name === name)?.type ?? '';
    if (type !== expected) refuse({ code: 'difference_type', params: { column: name, found: type, expected } });
  }
}

/** Returns whether its first row spells a flag as Python does. */
async function checkCsvHeader(path: string, { columns }: Layout): Promise<boolean> {
  const file = await patiently(() => open(path));
  const { buffer, bytesRead } = await file.read().finally(() => file.close());
  const [found = [], first = []] = buffer
    .toString('utf8', 0, bytesRead)
    .replace(/^\ufeff/, '')
    .split(/\r?\n/, 2)
    .map(fieldSplitter(','))
    .map((cells) => (typeof cells === 'string' ? [] : cells));
  const wanted = columns.map(({ name }) => name);
  const asText = (names: string[]): Schema => names.map((name) => ({ name, type: 'string' }));
  checkColumns(path, asText(found), asText(wanted));
  if (found.join() !== wanted.join())
    throw new TamizError('columns_differ', { path, difference: { code: 'difference_order' } });
  return columns.some(({ type }, at) => type === 'boolean' && /^(True|False)$/.test(first[at] ?? ''));
}

const PARQUET_TYPES: Record<string, string> = {
  varchar: 'string',
  bigint: 'long',
  'timestamp with time zone': 'timestamp',
};

async function checkParquetSchemas(database: Database, paths: string[], { columns }: Layout): Promise<void> {
  const schemas = await database.rows<{ path: string; fields: Schema }>(sql`
    SELECT min(file_name) AS path, fields FROM (
      SELECT file_name, list({'name': name, 'type': lower(duckdb_type)} ORDER BY name) AS fields
      FROM parquet_schema(${pathList(paths)}) WHERE type IS NOT NULL GROUP BY file_name) GROUP BY fields`);
  for (const { path, fields } of schemas)
    checkColumns(
      path,
      fields.map(({ name, type }) => ({ name, type: PARQUET_TYPES[type] ?? type })),
      columns,
    );
}

/** The folders at the end of the layout's path, or in Delta the tables. */
async function findFolders(root: string, layout: Layout): Promise<StoredFile[]> {
  let folders: StoredFile[] = [{ path: '', partition: { date: null, country: null } }];
  for (const segment of layout.segments.slice(0, layout.tableDepth)) {
    const nested = await mapFiles(folders, async ({ path, partition }): Promise<StoredFile[]> => {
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

async function deltaFiles(database: Database, root: string, layout: Layout, folders: StoredFile[]): Promise<Stored> {
  const stored: Stored = { files: [], tables: new Map() };
  const levels = tablePartitions(layout);
  for (const { path: table, partition: outer } of folders) {
    const snapshot = await readSnapshot(database, join(root, table));
    if (!snapshot) continue;
    checkColumns(join(root, table), snapshot.schema, layout.schema);
    const [found, expected] = [snapshot.partitionColumns.join(', '), levels.map(({ key }) => key).join(', ')];
    if (found !== expected)
      throw new TamizError('columns_differ', {
        path: join(root, table),
        difference: { code: 'difference_partitions', params: { found, expected } },
      });
    stored.tables.set(table, snapshot);
    for (const [path, add] of snapshot.files) {
      const partition = { ...outer };
      for (const { part, key } of levels) {
        const value = add.partitionValues[key] || null;
        partition[part] = part === 'date' ? (isoDate(value ?? '') ?? null) : value;
      }
      stored.files.push({ path: `${table}/${path}`, partition, delta: { table, add } });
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
  const files: StoredFile[] = nested.flat();
  const paths = files.map(({ path }) => join(root, path));
  if (layout.format === 'csv')
    await mapFiles(files, async (file) => (file.hasOldSpelling = await checkCsvHeader(join(root, file.path), layout)));
  else if (paths.length) await checkParquetSchemas(database, paths, layout);
  return { files, tables: new Map() };
}
