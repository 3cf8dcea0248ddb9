// The decisions of a recalculation or a withdrawal. Its rows were loaded from the folder, so nothing needs matching: each
// is the pair of the stored row that it came from. That row stays where its result is the same, and otherwise gives way.
//
// It assumes that the data files are still those that were read, which the plan has checked.
import type { Removal } from '../../../../shared/catalogue/removals';
import { when } from '../../../../shared/sql/compose';
import { name, sql, type Sql } from '../../../../shared/sql/sql';
import type { Lane } from '../../database/database';
import { makeTable } from '../../database/made-table';
import { asOneValue, pairUp } from '../../database/pair-up';
import { inGroups, isOn } from '../../dataset/rows/days';
import { hasRole, REPAIR_ROWS, type Repair } from '../../dataset/rows/repair-rows';
import { splitsBy } from '../../folder/data/stored-rows';
import { storedTable } from '../../folder/data/stored-table';
import { SIDES, type Side } from '../../folder/layout/layout';
import { UNREAD, VALUE_NAMES } from '../../folder/source-rows/row-shape';
import { report } from '../../system/task';
import { IS_REMOVED, isOnSide, makeDecisions, type Decisions } from './decisions';
import { resultOf, storedDays, type Held } from './gather';
import { selectedRowsOn, type Input } from './input-rows';
import { matchId } from './matcher';
import type { Merge } from './merge';

/** A rejected row's result leaves out its cells, so these are compared too. Of a row in `rows`, or of a loaded one. */
export const REJECTED_CELLS: Sql = when(
  sql`rejected`,
  asOneValue(
    VALUE_NAMES.filter((value) => value !== 'units').map((value) => (value === 'unread' ? UNREAD : name(value))),
  ),
  sql`''::BLOB`,
);

interface Batch {
  lane: Lane;
  side: Side;
  days: { date: string | null; rows: number }[];
}

async function decideBatch(input: Input, held: Held, decisions: Decisions, { lane, side, days }: Batch): Promise<void> {
  const [own, isRejected] = [held.sides[side], side === 'rejected'];
  const dates = new Set(days.map(({ date }) => date));
  const files = held.files[side].filter(({ groups }) => groups.some(({ date }) => dates.has(date)));
  const results = sql`(SELECT ${matchId(sql`_id`, isRejected)} AS stored_id, ${resultOf(own, 'stored')} AS result
    FROM ${storedTable(own, files, true)} WHERE ${isOn(days)})`;
  const before = await makeTable(
    lane,
    'rows_before',
    sql`AS SELECT stored_id AS id, row_id, entry, role, date, slice_country, result || had_cells AS result
      FROM ${results} JOIN (FROM ${REPAIR_ROWS} WHERE ${isOn(days)}) USING (stored_id)`,
    { isOfLane: true },
  );
  const after = await makeTable(
    lane,
    'rows_after',
    sql`AS SELECT ${matchId(sql`_id`, isRejected)} AS id, _id AS row_id, ${resultOf(own, 'input')} || ${REJECTED_CELLS} AS result
      FROM ${selectedRowsOn(input, days)} WHERE rejected = ${isRejected}`,
    { isOfLane: true },
  );
  // Readers lose nothing where another written row gives them the same.
  const changed = (rows: Sql, others: Sql): Sql => sql`FROM ${rows} ANTI JOIN ${others} USING (row_id, result)`;
  const successors = pairUp(
    { rows: sql`(${changed(before, after)} WHERE NOT ${hasRole('stays')})`, key: sql`result` },
    { rows: sql`(${changed(after, before)})`, key: sql`result` },
    2 * days.reduce((sum, { rows }) => sum + rows, 0),
  );
  const reason = when(hasRole('leaves'), 'withdrawn' satisfies Removal, 'recalculated' satisfies Removal);
  await lane.run(sql`INSERT INTO ${decisions} BY NAME
    SELECT stored_id, input_id, entry, date, slice_country AS country, date AS input_date, slice_country AS input_country,
      if(stays, 'keep', 'remove') AS action, if(stays, NULL, ${reason}) AS reason, right_id IS NOT NULL AS is_rewritten, right_id AS successor_id
    FROM (SELECT old.*, old.id AS stored_id, same.id AS input_id, same.id IS NOT NULL OR ${hasRole('stays')} AS stays
      FROM ${before} AS old LEFT JOIN ${after} AS same USING (row_id, result))
    LEFT JOIN ${successors} ON left_id = stored_id`);
}

export async function decideKnownPairs(input: Input, held: Held, { rebuilt }: Repair): Promise<Merge> {
  const { dataset } = input;
  const { database } = dataset;
  const decisions = await makeDecisions(database);
  const days = storedDays(input, held);
  const batches = inGroups(days, splitsBy(held.sides.clean.layout, 'date') ? undefined : Infinity);
  let done = 0;
  await database.inLanes(batches, async (run, some, count) => {
    for (const side of SIDES) await decideBatch(input, held, decisions, { lane: { run, count }, side, days: some });
    report(database.task, 'planning', ++done / batches.length);
  });
  // A rejected row that is rejected again is written again, whatever its new reasons and its date.
  await database.run(sql`UPDATE ${decisions} SET is_rewritten = true WHERE ${IS_REMOVED} AND ${isOnSide(sql`stored_id`, 'rejected')}
    AND stored_id IN (SELECT stored_id FROM ${REPAIR_ROWS} WHERE was_rejected AND row_id IN (SELECT _id FROM ${dataset.judged()} WHERE rejected))`);
  return { input, decisions, rebuilt, replaced: new Set(), contested: 0, notices: [] };
}
