// How many of the stored rows that leave are written again. It decides nothing, so an export counts them as it writes.
import type { PlanEntry } from '../../../../shared/results';
import { sql, type Sql } from '../../../../shared/sql/sql';
import { makeTable } from '../../database/made-table';
import type { Dataset } from '../../dataset/dataset';
import { bothSides, EQUAL_PAIRS, inBatches, wholeRow, type TouchedSlice } from '../comparing/compare';
import { bySide, SIDES, sliceKey, type Side } from '../../folder/layout/layout';
import { newRowsOf } from '../comparing/new-rows';
import type { Plan } from './plan';
import { removalNotices } from './plan-entries';
import { countBySlice, type BySlice } from '../../folder/data/stored-groups';

export type Matches = Record<Side, BySlice>;

/** Gives the statement that counts the matches of some slices, whose written rows are in `newRows`. */
export type MatchCounting = (side: Side, slices: readonly TouchedSlice[], newRows: Sql) => Sql;

/** `work` runs the statements that count them. */
export async function gatherMatches(
  { database }: Dataset,
  { target, sides }: Plan,
  work: (counting: MatchCounting) => Promise<void>,
): Promise<Matches> {
  const matches = await makeTable(database, 'matches', sql`(side VARCHAR, date DATE, country VARCHAR, n BIGINT)`);
  await work((side, slices, newRows) => {
    const [layout, { staying }] = [target.layouts[side], sides[side]];
    const rows = bothSides(target.root, layout, slices, newRows);
    return sql`INSERT INTO ${matches} SELECT ${side}, date, country, sum(n) FROM (
      SELECT date, country, ${EQUAL_PAIRS} AS n FROM ${staying ? sql`${rows} ANTI JOIN ${staying} USING (_stored)` : rows}
      GROUP BY date, country, ${wholeRow(layout)}
    ) GROUP BY date, country`;
  });
  return bySide((side) => countBySlice(database, sql`(FROM ${matches} WHERE side = ${side})`, sql`n`));
}

/** For a dry run. */
export function countMatches(dataset: Dataset, plan: Plan): Promise<Matches> {
  const { target, sides } = plan;
  const batches = SIDES.flatMap((side) =>
    inBatches(target.layouts[side], sides[side].uncompared).map((slices) => ({ side, slices })),
  );
  return gatherMatches(dataset, plan, (counting) =>
    dataset.database.inLanes(batches, (run, { side, slices }) =>
      run(counting(side, slices, sql`(${newRowsOf(dataset, target.layouts[side], slices, sides[side].isWritten)})`)),
    ),
  );
}

/** The plan's figures and notices, now that it is known which rows are written again. */
export function withMatches(plan: Plan, matches: Matches): Plan {
  const entries = plan.entries.map((entry): PlanEntry => {
    const [clean = 0, rejected = 0] = [matches.clean.get(sliceKey(entry)), matches.rejected.get(sliceKey(entry))];
    const { added, removed, unchanged } = entry.changes;
    const changes = { added: added - clean, removed: removed - clean, unchanged: unchanged + clean };
    return { ...entry, changes, rejected_removed: entry.rejected_removed - rejected };
  });
  return { ...plan, entries, notices: [...removalNotices(entries, !!plan.sameDeliveries), ...plan.notices] };
}
