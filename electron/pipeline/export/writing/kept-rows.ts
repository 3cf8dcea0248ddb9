// The files in which a run keeps its rows: an export its source rows, and a repair the new values that it gave to some.
// Both also list the rows that they displaced.
import { needsOutliers } from '../../../../shared/catalogue/price-outliers';
import { TamizError } from '../../../../shared/errors';
import { asText } from '../../../../shared/sql/functions';
import { sql, type Sql } from '../../../../shared/sql/sql';
import { FIRST_UNITS } from '../../dataset/checking/repair-outliers';
import { isOn } from '../../dataset/rows/days';
import { REPAIR_ROWS } from '../../dataset/rows/repair-rows';
import type { Run } from '../../folder/history/runs';
import { SIDES, type Partition } from '../../folder/layout/layout';
import { DISPLACED_FILE } from '../../folder/source-rows/displaced';
import { entriesIn, monthFile, monthOf, monthPath } from '../../folder/source-rows/row-index';
import { asWritten, type RowColumns } from '../../folder/source-rows/row-shape';
import { rebuiltSetName, setFolder, USUAL_PRICES_FILE, valuesSetName } from '../../folder/source-rows/source-sets';
import { IS_REMOVED, IS_SKIPPED } from '../merge/decisions';
import { inputColumns, selectedRowsOn } from '../merge/input-rows';
import { rowIdOf } from '../merge/matcher';
import type { Plan } from '../planning/plan';

export interface PlannedFile {
  path: string;
  rows: Sql;
  /** How many it must hold, where that is known beforehand. */
  count?: number;
}

type Days = readonly Pick<Partition, 'date'>[];

export function byMonth<T extends Pick<Partition, 'date'>>(slices: readonly T[]): Map<string, T[]> {
  const months = new Map<string, T[]>(slices.map(({ date }) => [monthOf(date), []]));
  for (const slice of slices) months.get(monthOf(slice.date))?.push(slice);
  return months;
}

/** The rows that go into the data files on these days, each with the `kept_set` that has its values. */
export function writtenRowsOn({ merge, sides }: Plan, run: Run, days: Days): Sql {
  const isWritten = sql`if(rejected, ${sides.rejected.isWritten}, ${sides.clean.isWritten})`;
  const rows = sql`(FROM ${selectedRowsOn(merge.input, days)} WHERE ${isWritten})`;
  if (!merge.input.dataset.repair) return sql`(SELECT *, ${run.set} AS kept_set FROM ${rows})`;
  const set = valuesSetName(run.set, sql`coalesce(origin_set, ${rebuiltSetName(run.set)})`);
  return sql`(FROM ${rows} JOIN (
    SELECT row_id AS _id, ${set} AS kept_set, origin_id, origin_export, had_key_names, had_key_cells, had_measure, had_units
    FROM ${REPAIR_ROWS} WHERE ${isOn(days, sql`day`)}) USING (_id))`;
}

/** Over `writtenRowsOn`, and for an export over all its rows. A repaired row stays the source row that it was. */
export function keptColumns({ merge: { input } }: Plan, run: Run): RowColumns {
  if (!input.dataset.repair) return { ...inputColumns(input), source_export: sql`${run.number}` };
  return {
    ...inputColumns(input),
    ...{ source_id: sql`origin_id`, source_export: sql`origin_export`, stored_at: sql`${run.timestamp}` },
    ...{ key_names: sql`had_key_names`, key_cells: sql`had_key_cells`, first_units: FIRST_UNITS },
  };
}

function sourceFiles(plan: Plan, run: Run): PlannedFile[] {
  const months = [...byMonth(plan.selected)].map(([month, slices]) => ({
    path: `${setFolder(run.set)}/${monthFile(month)}`,
    rows: sql`SELECT ${asWritten(keptColumns(plan, run))} FROM ${selectedRowsOn(plan.merge.input, slices)}`,
    count: slices.reduce((sum, { n }) => sum + n, 0),
  }));
  const usual = { path: `${setFolder(run.set)}/${USUAL_PRICES_FILE}`, rows: sql`FROM usual_prices` };
  return needsOutliers(plan.merge.input.dataset.settings) ? [...months, usual] : months;
}

async function valuesFiles(plan: Plan, run: Run): Promise<PlannedFile[]> {
  const { database } = plan.merge.input.dataset;
  const incoming = SIDES.flatMap((side) => plan.sides[side].partitions.flatMap((partition) => partition.incoming));
  const files: PlannedFile[] = [];
  for (const [month, slices] of byMonth(incoming)) {
    const sets = await database.rows<{ kept_set: string; dates: (string | null)[]; count: number }>(sql`
      SELECT kept_set, list(DISTINCT ${asText(sql`date`)}) AS dates, count(*) AS count FROM ${writtenRowsOn(plan, run, slices)} GROUP BY 1 ORDER BY 1`);
    const [expected, found] = [
      slices.reduce((sum, { n }) => sum + n, 0),
      sets.reduce((sum, { count }) => sum + count, 0),
    ];
    if (found !== expected)
      throw new TamizError('check_staged', { path: monthPath(plan.index, month), expected, found });
    for (const { kept_set: set, dates, count } of sets) {
      const rows = writtenRowsOn(
        plan,
        run,
        dates.map((date) => ({ date })),
      );
      files.push({
        path: `${setFolder(set)}/${monthFile(month)}`,
        rows: sql`SELECT ${asWritten(keptColumns(plan, run))} FROM ${rows} WHERE kept_set = ${set} ORDER BY date`,
        count,
      });
    }
  }
  return files;
}

/** See `displaced.ts`. A row that a repair leaves as it is stored is not displaced. */
async function displacedFiles({ merge: { input, decisions }, index, sides }: Plan, run: Run): Promise<PlannedFile[]> {
  const { database, repair } = input.dataset;
  const isSkipped = repair ? sql`false` : IS_SKIPPED;
  const count = await database.count(sql`${decisions} WHERE ${IS_REMOVED} OR (${isSkipped})`);
  if (!count) return [];
  const leaving = SIDES.flatMap((side) =>
    sides[side].files.flatMap(({ groups }) => groups.filter((group) => group.leaving)),
  );
  const entries = sql`(SELECT entry, source_set, source_export, source_id FROM ${entriesIn(index, [...byMonth(leaving).keys()])})`;
  const pairSlice = (other: Sql, [date, country]: [Sql, Sql], [ownDate, ownCountry]: [Sql, Sql]): Sql =>
    sql`if(${other} IS NULL, ${ownDate}, ${date}) AS pair_date, if(${other} IS NULL, ${ownCountry}, ${country}) AS pair_country`;
  const [ofStored, ofInput]: [[Sql, Sql], [Sql, Sql]] = [
    [sql`date`, sql`country`],
    [sql`input_date`, sql`input_country`],
  ];
  const rows = sql`
    SELECT date, country AS slice_country, coalesce(source_set, ${rebuiltSetName(run.set)}) AS source_set, source_export,
      coalesce(source_id, stored_id) AS source_id, true AS was_stored, ${pairSlice(sql`input_id`, ofInput, ofStored)}
    FROM ${decisions} LEFT JOIN ${entries} USING (entry) WHERE ${IS_REMOVED}
    UNION ALL
    SELECT input_date, input_country, ${run.set}, ${run.number}, ${rowIdOf(sql`input_id`)}, false, ${pairSlice(sql`stored_id`, ofStored, ofInput)}
    FROM ${decisions} WHERE ${isSkipped}`;
  return [{ path: `${setFolder(run.set)}/${DISPLACED_FILE}`, rows, count }];
}

export async function keptFiles(plan: Plan, run: Run): Promise<PlannedFile[]> {
  const own = plan.merge.input.dataset.repair ? await valuesFiles(plan, run) : sourceFiles(plan, run);
  // That list is one file for all months, so it starts first.
  return [...(await displacedFiles(plan, run)), ...own];
}
