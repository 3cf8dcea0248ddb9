// The index of the rows now stored. Each has an entry that names its source row, in one small Parquet file for each month.
//
// An export replaces the months that it changes, in its own transaction, so undo takes them back with the data. The index
// can be out of date, since other programs write data files without it. No reader may trust an entry until `link.ts` has
// found its row in a data file.
import { join } from 'node:path';
import { join as joinSql, name, sql, type Sql } from '../../../../shared/sql/sql';
import { fileIndexOf } from '../../dataset/rows/loaded-file';
import { namesIn, STATE } from '../../system/files';
import { baseFolder, type Target } from '../layout/target';
import { readKeptFiles } from './source-sets';

/** Parquet's second version would be smaller, but DuckDB 1.5 fails to write some lists of texts in it. */
export const ROWS_FORMAT: Sql = sql`FORMAT parquet, COMPRESSION zstd, COMPRESSION_LEVEL 1, DICTIONARY_SIZE_LIMIT 2000, WRITE_BLOOM_FILTER false`;

const MONTH_FILE = /^(\d{4}-\d\d|undated)\.rows$/;

export const monthOf = (date: string | null): string => date?.slice(0, 7) ?? 'undated';

/** With Parquet's own ending, a reader who looks for every `*.parquet` in the output folder would count these as data. */
export const monthFile = (month: string): string => `${month}.rows`;

export const isMonthFile = (file: string): boolean => MONTH_FILE.test(file);

const ENTRY_TYPES = {
  date: sql`DATE`,
  slice_country: sql`VARCHAR`,
  rejected: sql`BOOLEAN`,
  /** The set of the run that gave the row its values, and what tells the row in it. */
  source_set: sql`VARCHAR`,
  source_export: sql`INTEGER`,
  source_id: sql`BIGINT`,
  /** Where a correction or an edit changed its date: the one that it had. The list tells an unreadable one from none. */
  moved_from: sql`DATE[]`,
};

export const ENTRY_COLUMNS: Sql = joinSql(Object.keys(ENTRY_TYPES).map(name));

/** A select list that makes entries of rows in the row shape. */
export const entryOf = (
  set: Sql | string,
): Sql => sql`date, slice_country, rejected, ${set} AS source_set, source_export, source_id,
  CASE WHEN original IS NOT NULL AND original.date IS DISTINCT FROM date THEN [original.date] END AS moved_from`;

/** Of an entry or a source row: one number for the export and the file that it came from. */
export const SOURCE_FILE: Sql = sql`(CAST(source_export AS BIGINT) << 32) + ${fileIndexOf(sql`source_id`)}`;

export interface RowIndex {
  root: string;
  /** Under the root. Environments that have data of their own have an index of their own. */
  folder: string;
  /** Those that have a file. */
  months: string[];
}

export const monthPath = ({ folder }: RowIndex, month: string): string => `${folder}/${monthFile(month)}`;

const INDEXES = `${STATE}/index`;

export const openIndex = ({ root, layouts }: Target): Promise<RowIndex> =>
  indexIn(root, `${INDEXES}/${baseFolder(layouts.clean).replaceAll('/', '.')}`);

/** Those of all environments. */
export const openIndexes = async (root: string): Promise<RowIndex[]> =>
  Promise.all((await namesIn(join(root, INDEXES))).map((name) => indexIn(root, `${INDEXES}/${name}`)));

async function indexIn(root: string, folder: string): Promise<RowIndex> {
  const months = (await namesIn(join(root, folder))).flatMap((file) => MONTH_FILE.exec(file)?.[1] ?? []);
  return { root, folder, months };
}

/** Each with its id in `entry`. Within a date, those are in the order in which the rows were stored. */
export function entriesIn(index: RowIndex, months: readonly string[] = index.months): Sql {
  const paths = index.months
    .filter((month) => months.includes(month))
    .map((month) => join(index.root, monthPath(index, month)));
  const none = Object.entries(ENTRY_TYPES).map(([column, type]) => sql`NULL::${type} AS ${name(column)}`);
  if (!paths.length) return sql`(SELECT NULL::BIGINT AS entry, ${joinSql(none)} WHERE false)`;
  return sql`(SELECT (CAST(coalesce(date - DATE '0001-01-01', 0) AS BIGINT) << 32) + file_row_number AS entry, ${ENTRY_COLUMNS}
    FROM ${readKeptFiles(paths)})`;
}
