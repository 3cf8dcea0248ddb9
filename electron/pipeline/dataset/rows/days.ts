// Where each date's rows lie in the table. Equal rows share a date, and so do those of a partition.
import { anyOf } from '../../../../shared/sql/compose';
import { asText, dateLiteral } from '../../../../shared/sql/functions';
import { join, sql, type Sql } from '../../../../shared/sql/sql';
import type { Database } from '../../database/database';

/** Work on this many rows stays in the processor's cache. */
const ROWS_AT_ONCE = 120_000;

export interface Day {
  /** ISO; null for the rows without a readable date. */
  date: string | null;
  rows: number;
  buckets: number[];
}

/** In the order of the table. */
export const daysOf = (database: Database): Promise<Day[]> =>
  database.rows<Day>(sql`
    SELECT ${asText(sql`date`)} AS date, sum(n) AS rows, list(bucket) AS buckets
    FROM (SELECT date, bucket, count(*) AS n FROM rows GROUP BY ALL) GROUP BY date ORDER BY arg_max(bucket, n), date`);

export function isOn(days: readonly Pick<Day, 'date'>[], column: Sql = sql`date`): Sql {
  const dates = days.flatMap(({ date }) => (date ? [dateLiteral(date)] : []));
  return anyOf([
    ...(dates.length ? [sql`${column} IN (${join(dates)})`] : []),
    ...(dates.length < days.length ? [sql`${column} IS NULL`] : []),
  ]);
}

/** Like `isOn`, for the table `rows`. The buckets let DuckDB skip the rest of it. */
export function isStoredOn(days: readonly Day[]): Sql {
  const buckets = [...new Set(days.flatMap((day) => day.buckets))];
  if (!buckets.length) return sql`false`;
  // A list only skips row groups; a range also spares reading the other columns.
  return sql`bucket BETWEEN ${Math.min(...buckets)} AND ${Math.max(...buckets)} AND bucket IN (${join(buckets)}) AND ${isOn(days)}`;
}

export const rowsOn = (days: readonly Day[]): Sql => sql`(FROM rows WHERE ${isStoredOn(days)})`;

/** Neighbours together, since planning a statement costs as much as running it on thousands of rows. */
export function inGroups<T extends { rows: number }>(items: readonly T[], most: number = ROWS_AT_ONCE): T[][] {
  const groups: T[][] = [];
  let room = -1;
  for (const item of items) {
    if (item.rows > room) {
      groups.push([]);
      room = most;
    }
    groups.at(-1)?.push(item);
    room -= item.rows;
  }
  return groups;
}
