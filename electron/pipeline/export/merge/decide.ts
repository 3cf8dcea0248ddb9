// What follows from the pairs: which stored rows go under each `output.existing`. `reasonToGo` is the manual's table.
//
// It assumes that `gather.ts` has given it every stored row of the concerned dates. A row without a decision stays.
import type { Removal } from '../../../../shared/catalogue/removals';
import { isInsideFilters } from '../../../../shared/catalogue/verdict';
import type { Settings } from '../../../../shared/settings/schema';
import { cases } from '../../../../shared/sql/compose';
import { sql, type Sql } from '../../../../shared/sql/sql';
import type { Database } from '../../database/database';
import { hasSlice, isInSlices } from '../../folder/data/stored-groups';
import type { Partition } from '../../folder/layout/layout';
import { hasReason, IS_REMOVED, IS_SKIPPED, type DecisionReason, type Decisions } from './decisions';
import type { Gathered } from './gather';
import { isRejectedId, LACKS_A_KEY, type Matcher, type Pairs } from './matcher';
import { deliveryKey } from './passes';

type Mode = Settings['output']['existing'];

export interface Evidence {
  gathered: Pick<Gathered, 'identical' | 'open'>;
  pairs: Pairs;
  /** Those that are replaced whole. */
  slices: readonly Partition[];
  /** A table of the `id` of the stored rows that are of a delivery for which the input has a clean row. */
  delivered: Sql;
  /** A query for the `stored_id` of the pairs whose input row is an outdated one of a saved view. */
  outdated: Sql;
}

export const IS_DUPLICATE: Sql = sql`(rejected AND list_contains(string_split(reasons, ';'), 'duplicate'))`;

/** One row of facts for each stored row. */
function factsOf({ gathered: { identical, open }, pairs, delivered, outdated }: Evidence): Sql {
  // A rejected row's result leaves out its cells, so those must have paired as equal. A rebuilt one's cannot all be read.
  const hasEqualCells = sql`(NOT own.rejected OR pass = 'same_values' OR (pass = 'same_cells' AND own.is_rebuilt))`;
  return sql`(
    SELECT stored_id, input_id, entry, date, slice_country AS country, source_file_id, unknown, date AS input_date,
      slice_country AS input_country, true AS is_equal, false AS is_duplicate, false AS is_delivered, false AS is_outdated
    FROM ${identical}
    UNION ALL
    SELECT own.id, other.id, own.entry, own.date, own.slice_country, own.source_file_id, own.unknown, other.date, other.slice_country,
      coalesce(own.rejected = other.rejected AND own.result = other.result AND ${hasEqualCells}, false), own.is_duplicate,
      own.id IN (FROM ${delivered}), own.id IN (${outdated})
    FROM (SELECT *, ${IS_DUPLICATE} AS is_duplicate FROM ${open.stored}) AS own
    LEFT JOIN ${pairs} ON own.id = stored_id LEFT JOIN ${open.input} AS other ON other.id = input_id)`;
}

const IS_REJECTED = isRejectedId(sql`stored_id`);
const HAS_PAIR = sql`input_id IS NOT NULL`;
const HAS_CLEAN_PAIR = sql`NOT ${isRejectedId(sql`input_id`)}`;

/** NULL where the row stays. Where several reasons hold, the first tells the user most. */
function reasonToGo(mode: Mode, slices: readonly Partition[]): Sql {
  const isReplaced = isInSlices(slices, sql`country`);
  const table: [modes: Mode[], holds: Sql, reason: Removal | null][] = [
    [['update', 'add'], sql`is_equal OR is_outdated`, null],
    [['replace', 'update', 'add'], sql`${IS_REJECTED} AND ${HAS_CLEAN_PAIR}`, 'mended'],
    [['replace', 'update', 'add'], sql`${IS_REJECTED} AND ${HAS_PAIR}`, 'rejected_again'],
    [['replace', 'update'], HAS_CLEAN_PAIR, 'given_again'],
    [['replace'], sql`${isReplaced} AND ${HAS_PAIR}`, 'now_rejected'],
    [['replace'], isReplaced, 'slice_replaced'],
    [['update'], sql`is_delivered AND NOT ${IS_REJECTED}`, 'delivery_updated'],
    [['update'], sql`is_delivered AND is_duplicate`, 'duplicate_updated'],
  ];
  return sql`CAST(${cases(table.filter(([modes]) => modes.includes(mode)).map(([, holds, reason]) => [holds, reason]))} AS VARCHAR)`;
}

const REASONS_TO_STAY: [Sql, DecisionReason][] = [
  [sql`is_equal`, 'equal'],
  [sql`is_outdated`, 'view_outdated'],
  [HAS_CLEAN_PAIR, 'other_values'],
  [HAS_PAIR, 'pair_rejected'],
  [sql`is_delivered AND NOT ${IS_REJECTED}`, 'beside'],
];

export async function decide(database: Database, decisions: Decisions, mode: Mode, evidence: Evidence): Promise<void> {
  const isRewritten = sql`is_equal OR (${IS_REJECTED} AND NOT (${HAS_CLEAN_PAIR}))`;
  await database.run(
    sql`INSERT INTO ${decisions} BY NAME
    SELECT stored_id, input_id, date, country, input_date, input_country, entry, source_file_id, ${LACKS_A_KEY} AS lacks_key,
      if(goes IS NULL, 'keep', 'remove') AS action, coalesce(goes, ${cases(REASONS_TO_STAY)}) AS reason,
      goes IS NOT NULL AND coalesce(${isRewritten}, false) AS is_rewritten, if(is_equal, input_id, NULL) AS successor_id
    FROM (SELECT *, ${reasonToGo(mode, evidence.slices)} AS goes FROM ${factsOf(evidence)})`,
    'planning',
  );
}

/**
 * Under `replace`, a row without a readable date or country goes once the export removes the last of its file's rows that
 * have both. Outside the filters it stays, since this export would not store it again.
 *
 * `elsewhere` is a query for the rows with both that have no decision: their `source_file_id`, and whether they go.
 */
export async function removeWithTheirFile(
  database: Database,
  decisions: Decisions,
  settings: Settings,
  elsewhere: Sql,
): Promise<void> {
  const mayGo = sql`action = 'keep' AND NOT ${hasSlice(sql`country`)} AND ${isInsideFilters(settings, sql`date`, sql`country`)}`;
  if (!(await database.count(sql`${decisions} WHERE ${mayGo} AND source_file_id IS NOT NULL`))) return;
  await database.run(sql`UPDATE ${decisions} SET action = 'remove', reason = ${'file_replaced' satisfies Removal}
    WHERE ${mayGo} AND source_file_id IN (
      SELECT source_file_id FROM (
        SELECT source_file_id, ${IS_REMOVED} AS goes FROM ${decisions} WHERE ${hasSlice(sql`country`)} UNION ALL ${elsewhere})
      GROUP BY 1 HAVING bool_and(goes))`);
}

const ANY = { stored: sql`true`, input: sql`true` };

/**
 * Finds the written row that takes the place of each clean row that goes. One with the same result makes it no change for
 * readers, although its source row is another. Any other is only shown beside it.
 */
export async function findSuccessors(
  database: Database,
  matcher: Matcher,
  decisions: Decisions,
  { open }: Gathered,
): Promise<void> {
  const free = sql`NOT IN (SELECT successor_id FROM ${decisions} WHERE successor_id IS NOT NULL)`;
  const isOpen = sql`successor_id IS NULL AND NOT ${IS_REJECTED}`;
  const rowsWhere = (condition: Sql): { stored: Sql; input: Sql } => ({
    stored: sql`(FROM ${open.stored} WHERE id IN (SELECT stored_id FROM ${decisions} WHERE ${isOpen} AND ${condition}))`,
    input: sql`(FROM ${open.input} WHERE NOT rejected AND id ${free} AND id NOT IN (SELECT input_id FROM ${decisions} WHERE ${IS_SKIPPED}))`,
  });
  const take = (pairs: Pairs, isRewritten: boolean): Promise<void> =>
    database.run(sql`UPDATE ${decisions} SET successor_id = found.input_id, is_rewritten = ${isRewritten}
      FROM ${pairs} AS found WHERE found.stored_id = ${decisions}.stored_id`);

  const sameResult = { name: 'same_result', among: ANY, key: () => [sql`result`], ignoresKeys: true };
  await take(await matcher.match(rowsWhere(IS_REMOVED), [sameResult], 'successors'), true);
  await database.run(
    sql`UPDATE ${decisions} SET successor_id = input_id WHERE ${isOpen} AND ${HAS_CLEAN_PAIR} AND input_id ${free}`,
  );
  const sameDelivery = { name: 'same_delivery', among: ANY, key: deliveryKey };
  const unshown = rowsWhere(sql`(${IS_REMOVED} OR ${hasReason('beside')})`);
  await take(await matcher.match(unshown, [sameDelivery], 'successors'), false);
}
