// Holds stored files against the columns of a layout, and finds the user's own columns in them.
import { createReadStream } from 'node:fs';
import { open } from 'node:fs/promises';
import { TamizError } from '../../../../shared/errors';
import type { Message } from '../../../../shared/messages';
import { sql } from '../../../../shared/sql/sql';
import type { Database } from '../../database/database';
import { pathFinder, pathList } from '../../database/paths';
import { fieldSplitter } from '../../read/lines/split-fields';
import { mapFiles } from '../../system/files';
import { withRetry } from '../../system/retry';
import { errorCode } from '../../system/system-errors';
import { namingTheFile } from './damaged-file';
import { withOwnColumns, type Layout } from '../layout/layout';

export interface FileColumns {
  /** The kept columns and lists' columns that it has, which need not be the export's. */
  ownColumns: string[];
  /** A CSV file that starts with rows of the old analytics job. */
  hasOldSpelling?: boolean;
}

type Schema = readonly { name: string; type: string }[];

/** With a `layout` that has a column for each delivery type, those are the likeliest cause. */
export function differing(path: string, difference: Message, layout?: Layout): TamizError {
  const code = layout?.columns.some(({ id }) => id === 'is_type') ? 'advice_same_types' : 'advice_other_folder';
  return new TamizError('columns_differ', { path, difference, advice: { code } });
}

/** The user's own columns are text, and follow all of the profile's. */
export function ownColumnsIn(found: Schema, layout: Layout): string[] {
  const { columns, schema } = withOwnColumns(layout, []);
  const end = found.findLastIndex(({ name }) => columns.some((column) => column.name === name));
  return found
    .filter(({ name, type }, at) => layout.ownColumns.includes(name) || (at > end && type === 'string'))
    .filter(({ name }) => !schema.some((column) => column.name === name))
    .map(({ name }) => name);
}

/** Each is a list of names. With neither, only the order differs. */
export function columnDifference(missing: string, extra: string): Message {
  const params = { missing, extra };
  if (missing) return { code: extra ? 'difference_columns' : 'difference_lacks', params };
  return { code: extra ? 'difference_has' : 'difference_order', params };
}

export function checkColumns(path: string, found: Schema, wanted: Schema, layout: Layout): void {
  const lacking = (a: Schema, b: Schema): string =>
    a
      .filter(({ name }) => !b.some((other) => other.name === name))
      .map(({ name }) => name)
      .join(', ');
  const refuse = (difference: Message): never => {
    throw differing(path, difference, layout);
  };
  const [missing, extra] = [lacking(wanted, found), lacking(found, wanted)];
  if (missing || extra) refuse(columnDifference(missing, extra));
  for (const { name, type } of found) {
    const expected = wanted.find((column) => column.name === name)?.type ?? '';
    if (type !== expected) refuse({ code: 'difference_type', params: { column: name, found: type, expected } });
  }
}

/** Excel saves CSV in a code page, and such bytes can make DuckDB give up its whole database. */
async function checkIsUtf8(path: string): Promise<void> {
  const decoder = new TextDecoder('utf-8', { fatal: true });
  try {
    for await (const chunk of createReadStream(path, { highWaterMark: 2 ** 20 }) as AsyncIterable<Buffer>) {
      decoder.decode(chunk, { stream: true });
    }
    decoder.decode();
  } catch (error) {
    if (errorCode(error) !== 'ERR_ENCODING_INVALID_ENCODED_DATA') throw error;
    throw new TamizError('output_unreadable', { path, detail: { code: 'detail_not_utf8' } });
  }
}

/** The old job is known by a first row that spells a flag as Python does. */
async function checkCsvHeader(path: string, layout: Layout): Promise<FileColumns> {
  const file = await withRetry(() => open(path));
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
  checkColumns(path, asText(found), asText(wanted), layout);
  if (found.join() !== wanted.join()) throw differing(path, { code: 'difference_order' }, layout);
  await checkIsUtf8(path);
  const hasOldSpelling = columns.some(({ type }, at) => type === 'boolean' && /^(True|False)$/.test(first[at] ?? ''));
  return { ownColumns, hasOldSpelling };
}

const PARQUET_TYPES: Record<string, string> = {
  varchar: 'string',
  bigint: 'long',
  'timestamp with time zone': 'timestamp',
};

async function checkParquetSchemas(
  database: Database,
  paths: string[],
  layout: Layout,
): Promise<Map<string, FileColumns>> {
  const schemas = await database.rows<{ files: string[]; fields: Schema }>(sql`
    SELECT list(file_name ORDER BY file_name) AS files, fields FROM (
      SELECT file_name, list({'name': name, 'type': lower(duckdb_type)} ORDER BY column_id) AS fields
      FROM parquet_schema(${pathList(paths)}) WHERE type IS NOT NULL GROUP BY file_name) GROUP BY fields`);
  const pathOf = pathFinder(paths);
  return new Map(
    schemas.flatMap(({ files: names, fields }) => {
      const files = names.map(pathOf);
      const found = fields.map(({ name, type }) => ({ name, type: PARQUET_TYPES[type] ?? type }));
      const ownColumns = ownColumnsIn(found, layout);
      checkColumns(files[0] ?? '', found, withOwnColumns(layout, ownColumns).columns, layout);
      return files.map((path) => [path, { ownColumns }]);
    }),
  );
}

/** By each file's whole path. Fails for one whose other columns are not the layout's. */
export async function checkFiles(
  database: Database,
  paths: string[],
  layout: Layout,
): Promise<Map<string, FileColumns>> {
  if (layout.format === 'csv')
    return new Map(await mapFiles(paths, async (path) => [path, await checkCsvHeader(path, layout)] as const));
  if (!paths.length) return new Map();
  const check = (some: string[]): Promise<Map<string, FileColumns>> => checkParquetSchemas(database, some, layout);
  return check(paths).catch(async (error: unknown) => Promise.reject(await namingTheFile(error, paths, String, check)));
}
