import { isNumeric, type OutputColumn } from '../../../shared/catalogue/column-types';
import { when } from '../../../shared/sql/compose';
import { asText, extract } from '../../../shared/sql/functions';
import { identifier, join, name, sql, type Sql } from '../../../shared/sql/sql';
import type { Database } from '../database/database';
import { pathFinder, pathList } from '../database/paths';

/** Longer text would bloat the log. */
const LONGEST_BOUND = 64;
const LAST_CHARACTER = '\u{10ffff}';

type FileRow = Record<string, string | number | null> & { _file: string; n: number };

/** A start of the least text is no greater. After a start of the greatest goes a character above the one that was cut. */
function shortened(text: Sql, isUpper: boolean): Sql {
  if (!isUpper) return sql`left(${text}, ${LONGEST_BOUND})`;
  const start = extract(text, `(?s)^.{${LONGEST_BOUND}}${LAST_CHARACTER}*`);
  return when(sql`length(${text}) > ${LONGEST_BOUND}`, sql`concat(${start}, ${LAST_CHARACTER})`, text);
}

/** JSON text, built in SQL so that a decimal never passes through a float. */
function boundAsJson({ name: column, type }: OutputColumn, isUpper: boolean): Sql {
  const bound = isUpper ? sql`max(${identifier(column)})` : sql`min(${identifier(column)})`;
  if (isNumeric(type) || type === 'boolean') return asText(bound);
  // The log holds milliseconds, so an upper bound is rounded up.
  const text =
    type === 'timestamp'
      ? sql`strftime(make_timestamp(epoch_us(${bound}) + ${isUpper ? 999 : 0}), '%Y-%m-%dT%H:%M:%S.%gZ')`
      : shortened(asText(bound), isUpper);
  return asText(sql`to_json(${text})`);
}

/** The `stats` of an add action for each file, by its path. */
export async function fileStatistics(
  database: Database,
  paths: readonly string[],
  columns: readonly OutputColumn[],
): Promise<Map<string, string>> {
  if (!paths.length) return new Map();
  const aggregates = columns.map((column, at) => {
    return sql`${boundAsJson(column, false)} AS ${name(`min_${at}`)}, ${boundAsJson(column, true)} AS ${name(`max_${at}`)},
      count(*) - count(${identifier(column.name)}) AS ${name(`nulls_${at}`)}`;
  });
  const rows = await database.rows<FileRow>(sql`SELECT _file, count(*) AS n, ${join(aggregates)}
    FROM read_parquet(${pathList(paths)}, filename = '_file', hive_partitioning = false) GROUP BY _file`);
  const pathOf = pathFinder(paths);
  return new Map(
    rows.map((row) => {
      const object = (kind: string): string => {
        const entries = columns.map((column, at) => [JSON.stringify(column.name), row[`${kind}_${at}`]]);
        return `{${entries.flatMap((entry) => (entry[1] === null ? [] : [entry.join(':')])).join()}}`;
      };
      return [
        pathOf(row._file),
        `{"numRecords":${row.n},"minValues":${object('min')},"maxValues":${object('max')},"nullCount":${object('nulls')}}`,
      ];
    }),
  );
}
