// The table of decisions: what becomes of each stored row that an export concerns, and why. The plan's counts, its notices,
// the list of changes and the staged files all come from it.
import type { Removal } from '../../../../shared/catalogue/removals';
import { join, sql, type Sql } from '../../../../shared/sql/sql';
import type { Database } from '../../database/database';
import { makeTable, type MadeTable } from '../../database/made-table';
import { isRejectedId, rowIdOf } from './matcher';
import type { Side } from '../../folder/layout/layout';

export type Decisions = MadeTable<'decisions'>;

/**
 * Why a row goes, or what there is to say of one that stays or is added:
 * - `equal`: it would give way to an equal row.
 * - `other_values`: under `add`, its pair has other values.
 * - `pair_rejected`: it is clean, and its pair is not.
 * - `beside`: under `add` or `replace`, it has no pair and the input has a clean row of its delivery. For a row of the input: it is of the
 *   delivery of a stored row without a pair.
 * - `like_rebuilt`: a row of the input that equals a rebuilt row without a pair, but for one code. A correction that has since
 *   changed may have made that row of this one.
 * - `view_outdated`, `view_added`: see `saved-views.ts`.
 */
export type DecisionReason =
  Removal | 'equal' | 'other_values' | 'pair_rejected' | 'beside' | 'like_rebuilt' | 'view_outdated' | 'view_added';

/**
 * A stored row's `action` is `keep` or `remove`, and `input_id` is its pair. Ids are the matcher's.
 *
 * A row of the input is stored unless its pair is kept, so it needs no decision of its own. It gets one, without a
 * `stored_id`, where there is something to say of it: `add`, or `skip`.
 *
 * - `date`, `country`, `entry` and `source_file_id` are the stored row's.
 * - `lacks_key`: it was stored without a key column, so its pair may be another row.
 * - `is_rewritten`: it goes, but readers of the folder lose nothing, since a written row gives them the same.
 * - `successor_id`: for a clean row, that written row; or else the input's row to show beside it.
 */
export const makeDecisions = (database: Database): Promise<Decisions> =>
  makeTable(
    database,
    'decisions',
    sql`(stored_id BIGINT, input_id BIGINT, action VARCHAR, reason VARCHAR, date DATE, country VARCHAR, input_date DATE,
      input_country VARCHAR, entry BIGINT, source_file_id BIGINT, lacks_key BOOLEAN DEFAULT false,
      is_rewritten BOOLEAN DEFAULT false, successor_id BIGINT)`,
  );

export const hasReason = (...reasons: DecisionReason[]): Sql => sql`coalesce(reason IN (${join(reasons)}), false)`;

export const isOnSide = (id: Sql, side: Side): Sql => sql`${isRejectedId(id)} = ${side === 'rejected'}`;

export const IS_REMOVED: Sql = sql`action = 'remove'`;
export const IS_SKIPPED: Sql = sql`action IN ('keep', 'skip') AND input_id IS NOT NULL`;

/** The stored clean rows that `update` removes for good, and that `add` keeps. */
export const IS_CONTESTED: Sql = sql`stored_id IS NOT NULL AND NOT is_rewritten
  AND ${hasReason('given_again', 'delivery_updated', 'other_values', 'beside')}`;

/** The `_stored`, `date`, `country` and `is_rewritten` of one side's rows that go. */
export const removedRows = (decisions: Decisions, side: Side): Sql =>
  sql`(SELECT ${rowIdOf(sql`stored_id`)} AS _stored, date, country, is_rewritten FROM ${decisions}
    WHERE ${IS_REMOVED} AND ${isOnSide(sql`stored_id`, side)})`;

/** The `_id`, `date` and `country` of the input's rows of one side that are not stored. */
export const skippedRows = (decisions: Decisions, side: Side): Sql =>
  sql`(SELECT ${rowIdOf(sql`input_id`)} AS _id, input_date AS date, input_country AS country FROM ${decisions}
    WHERE ${IS_SKIPPED} AND ${isOnSide(sql`input_id`, side)})`;
