import { resolve } from 'node:path';
import { isNumeric, type OutputColumn } from '../../../shared/catalogue/column-types';
import { identifier, join, name, sql, type Sql } from '../../../shared/sql/sql';
import { pathList, type Database } from '../dataset/database';

/** Bounds on longer text would bloat the log. */
const LONGEST_BOUND = 64;

type FileRow = Record<string, string | number | null> & { _file: string; n: number };

/** JSON text, built in SQL so that a decimal never passes through a float. */
function boundAsJson({ type }: OutputColumn, bound: Sql): Sql {
  if (isNumeric(type)) return sql`CAST(${bound} AS VARCHAR)`;
  if (type === 'boolean') return sql`NULL`;
  const text =
    type === 'timestamp'
      ? sql`strftime(make_timestamp(epoch_us(${bound})), '%Y-%m-%dT%H:%M:%S.%gZ')`
      : sql`CAST(${bound} AS VARCHAR)`;
  return sql`CAST(to_json(${text}) AS VARCHAR)`;
}

/** The `stats` of an add action for each file, by its path. */
export async function fileStatistics(
  database: Database,
  paths: readonly string[],
  columns: readonly OutputColumn[],
): Promise<Map<string, string>> {
  if (!paths.length) return new Map();
  const aggregates = columns.map((column, at) => {
    const value = identifier(column.name);
    return sql`${boundAsJson(column, sql`min(${value})`)} AS ${name(`min_${at}`)}, ${boundAsJson(column, sql`max(${value})`)} AS ${name(`max_${at}`)},
      count(*) - count(${value}) AS ${name(`nulls_${at}`)}`;
  });
  const rows = await database.rows<FileRow>(sql`SELECT _file, count(*) AS n, ${join(aggregates)}
    FROM read_parquet(${pathList(paths)}, filename = '_file', hive_partitioning = false) GROUP BY _file`);
  return new Map(
    rows.map((row) => {
      const isShort = (value: unknown): boolean => typeof value === 'string' && value.length <= LONGEST_BOUND;
      const object = (kind: string): string =>
        `{${columns
          .flatMap((column, at) =>
            kind === 'nulls' || (isShort(row[`min_${at}`]) && isShort(row[`max_${at}`]))
              ? [`${JSON.stringify(column.name)}:${row[`${kind}_${at}`]}`]
              : [],
          )
          .join(',')}}`;
      return [
        resolve(row._file),
        `{"numRecords":${row.n},"minValues":${object('min')},"maxValues":${object('max')},"nullCount":${object('nulls')}}`,
      ];
    }),
  );
}
