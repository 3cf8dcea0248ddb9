// How the three formats are named, written and read back.
import { randomUUID } from 'node:crypto';
import { sqlType } from '../../../../shared/catalogue/column-types';
import type { Format } from '../../../../shared/settings/schema';
import { identifier, join, sql, type Sql } from '../../../../shared/sql/sql';
import { CSV_DIALECT, type Database } from '../../database/database';
import { pathFinder, pathList } from '../../database/paths';
import type { Layout } from './layout';

export const CSV_NAME = 'data.csv';
export const PARQUET_NAME = /^part-.*\.parquet$/;

export const formatOfFile = (name: string): Format | undefined =>
  name === CSV_NAME ? 'csv' : PARQUET_NAME.test(name) ? 'parquet' : undefined;

export const newFileName = (format: Format): string =>
  format === 'csv' ? CSV_NAME : `part-00000-${randomUUID()}.snappy.parquet`;

export const copyOptions = (format: Format): Sql =>
  format === 'csv'
    ? sql`FORMAT csv, HEADER true, NEW_LINE '\\n'`
    : sql`FORMAT parquet, COMPRESSION snappy, WRITE_BLOOM_FILTER false`;

/** The rows of data files, in order, each with its `_file`. CSV stays text, so that rows are copied unchanged. */
export function readDataFiles({ format, columns }: Layout, paths: readonly string[]): Sql {
  if (format === 'csv') {
    const names = sql`{${join(columns.map(({ name }) => sql`${name}: 'VARCHAR'`))}}`;
    return sql`read_csv(${pathList(paths)}, delim = ',', header = true, columns = ${names}, allow_quoted_nulls = false, filename = '_file', ${CSV_DIALECT})`;
  }
  const typed = columns.map(
    ({ name, type }) => sql`CAST(${identifier(name)} AS ${sqlType(type)}) AS ${identifier(name)}`,
  );
  return sql`(SELECT ${join(typed)}, _file FROM read_parquet(${pathList(paths)}, filename = '_file', hive_partitioning = false))`;
}

type Counts = Promise<Map<string, number>>;

/** `counting` gives each `_file` with its `n`. */
async function countsBy(database: Database, paths: readonly string[], counting: Sql): Counts {
  const rows = paths.length ? await database.rows<{ _file: string; n: number }>(counting) : [];
  const pathOf = pathFinder(paths);
  return new Map(rows.map(({ _file, n }) => [pathOf(_file), n]));
}

export const countParquetRows = (database: Database, paths: readonly string[]): Counts =>
  countsBy(
    database,
    paths,
    sql`SELECT file_name AS _file, num_rows AS n FROM parquet_file_metadata(${pathList(paths)})`,
  );

/** The rows that each file really holds, by its path. */
export const countRows = (database: Database, layout: Layout, paths: readonly string[]): Counts =>
  layout.format === 'csv'
    ? countsBy(database, paths, sql`SELECT _file, count(*) AS n FROM ${readDataFiles(layout, paths)} GROUP BY _file`)
    : countParquetRows(database, paths);
