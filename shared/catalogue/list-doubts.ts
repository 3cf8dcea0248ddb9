// Rows for which a list did less than it was meant to, which no rule need show.
import { oneOf } from '../sql/compose';
import { join, sql, type Sql } from '../sql/sql';
import { listTest } from './all-rules';
import type { Choices } from './choices';
import { fitsEntry, listTable } from './lists';

export interface ListDoubt {
  code: 'list_near_misses' | 'factor_fallback';
  list_id: string;
  n: number;
  /** Null where none of those rows has a code. */
  example: string | null;
}

/** A query for each `ListDoubt` among the judged `rows`; undefined where there can be none. */
export function listDoubts(rows: Sql, settings: Choices): Sql | undefined {
  const doubts = Object.entries(settings.lists).flatMap(([id, list], at) => {
    const { fails, value } = listTest(list, at, settings);
    const units = Object.keys(list.unit_factors);
    const nearMisses = sql`(SELECT * FROM ${rows} WHERE ${fails}) AS unlisted
      SEMI JOIN ${listTable(at)} ON ${fitsEntry({ ...list, loose: true }, at, settings)}`;
    const fallingBack = sql`${rows} WHERE NOT rejected AND list_factor IS NULL AND ${oneOf(sql`unit`, units)}`;
    const counted = (code: ListDoubt['code'], source: Sql): Sql =>
      sql`SELECT ${at} AS place, ${code} AS code, ${id} AS list_id, count(*) AS n, min(nullif(${value}, '')) AS example FROM ${source}`;
    return [
      ...(list.loose ? [] : [counted('list_near_misses', nearMisses)]),
      ...(units.length ? [counted('factor_fallback', fallingBack)] : []),
    ];
  });
  return doubts.length
    ? sql`SELECT * FROM (${join(doubts, sql`\nUNION ALL `)}) WHERE n > 0 ORDER BY place, code DESC`
    : undefined;
}
