// Pairs the rows of two tables one to one. Linking data files to their source rows and matching an input both use it.
import { join, sql, type Sql } from '../../../shared/sql/sql';

/** Lists of ids cannot spill to disk, so more rows than this are paired in several shares. */
const MOST_ROWS_AT_ONCE = 1_000_000;
/** Added to the right side's ids, so that one sorted list holds the left ids and then the right ones. */
const RIGHT = sql`(1::BIGINT << 60)`;

/**
 * Several values as one, which only equal values share. NULL equals NULL, and both sides must have the same types.
 * A sort key is no hash, since it holds every value whole. DuckDB groups by it in half the time that it needs for columns.
 */
export const asOneValue = (values: readonly Sql[]): Sql =>
  sql`create_sort_key(${join(values.map((value) => sql`${value}, 'ASC NULLS LAST'`))})`;

/** Whether these values are those of any of `rows`, where NULL equals NULL. */
export const isAmong = (values: readonly Sql[], theirs: readonly Sql[], rows: Sql): Sql =>
  sql`${asOneValue(values)} IN (SELECT ${asOneValue(theirs)} FROM ${rows})`;

export interface PairSide {
  /** They have an `id`, which is not negative. */
  rows: Sql;
  /** See `asOneValue`. */
  key: Sql;
}

/**
 * A table of `left_id` and `right_id`. Among the rows with one key, the lowest ids pair, then the next lowest, and so on,
 * until one side has none left. `size` is about how many rows both sides have together.
 */
export function pairUp(left: PairSide, right: PairSide, size: number): Sql {
  const both = sql`(SELECT id, ${left.key} AS pair_key FROM ${left.rows}
    UNION ALL SELECT id + ${RIGHT}, ${right.key} FROM ${right.rows})`;
  const count = Math.max(1, Math.ceil(size / MOST_ROWS_AT_ONCE));
  const shares = Array.from(
    { length: count },
    (_, share) => sql`SELECT list_sort(list(id)) AS ids, count(*) FILTER (id < ${RIGHT}) AS lefts FROM ${both}
      WHERE ${count > 1 ? sql`hash(pair_key) % ${count} = ${share}` : true} GROUP BY pair_key`,
  );
  return sql`(SELECT ids[nth] AS left_id, ids[lefts + nth] - ${RIGHT} AS right_id FROM (
    SELECT ids, lefts, unnest(range(1, least(lefts, len(ids) - lefts) + 1)) AS nth FROM (${join(shares, sql` UNION ALL `)})))`;
}
