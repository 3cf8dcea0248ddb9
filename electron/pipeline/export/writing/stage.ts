// Builds in staging every data file that the export will put in place, and checks them.
import { join } from 'node:path';
import { TamizError } from '../../../../shared/errors';
import { anyOf } from '../../../../shared/sql/compose';
import { join as joinSql, sql, type Sql } from '../../../../shared/sql/sql';
import { databasePath } from '../../database/paths';
import type { Dataset } from '../../dataset/dataset';
import { inGroups, isOn } from '../../dataset/rows/days';
import { REPAIR_ROWS } from '../../dataset/rows/repair-rows';
import { createFolder, fingerprint, STAGING, type Fingerprint } from '../../system/files';
import { report } from '../../system/task';
import { copyOptions, countRows, newFileName } from '../../folder/layout/data-files';
import { SIDES, type Partition, type Side } from '../../folder/layout/layout';
import { makeNewRows, newRowsOf, rowsOfPartition, type NewRows } from './new-rows';
import { rowIdOf } from '../merge/matcher';
import type { PartitionPlan, Plan } from '../planning/plan';
import { keptCount, type CountedFile } from '../../folder/data/stored-groups';
import { storedRows } from '../../folder/data/stored-rows';
import type { Target } from '../../folder/layout/target';

const FLUSHES_AT_ONCE = 8;

export interface StagedFile extends Fingerprint {
  side: Side;
  partition: Partition;
  staged: string;
  path: string;
  planned: PartitionPlan;
}

/** The rows of a file that goes which do not leave with it, in order. */
function carriedRows({ target, sides }: Plan, side: Side, file: CountedFile): Sql {
  const rows = storedRows(target.root, target.layouts[side], [file]);
  const kept = file.groups.filter(({ n, leaving }) => leaving < n);
  const { leaving } = sides[side];
  if (kept.some((group) => group.leaving))
    return sql`(FROM ${rows} ANTI JOIN ${leaving} USING (_stored) ORDER BY _stored)`;
  const isKept = kept.map(
    ({ date, country }) =>
      sql`(_slice_date IS NOT DISTINCT FROM ${date} AND _slice_country IS NOT DISTINCT FROM ${country})`,
  );
  return sql`(FROM ${rows} WHERE ${anyOf(isKept)} ORDER BY _stored)`;
}

/** In a repair, a row that is written again takes its old place among the carried ones. */
function inTheirPlaces(side: Side, { partition }: PartitionPlan, carried: readonly Sql[], written: Sql): Sql {
  const isNear = partition.date ? isOn([partition]) : true;
  const places = sql`(SELECT ${rowIdOf(sql`stored_id`)} AS _stored, row_id AS _id FROM ${REPAIR_ROWS}
    WHERE ${isNear} AND was_rejected = ${side === 'rejected'})`;
  const placed = carried.map(
    (rows) =>
      sql`SELECT _id, * EXCLUDE (_id, _slice_date, _slice_country, _stored) FROM ${rows} LEFT JOIN ${places} USING (_stored)`,
  );
  return sql`SELECT * EXCLUDE (_id) FROM (${joinSql([...placed, written], sql` UNION ALL `)}) ORDER BY _id`;
}

/** The carried rows, then the new ones. */
function rowsOf(plan: Plan, side: Side, planned: PartitionPlan, made: NewRows): Sql {
  const carried = planned.superseded.filter(keptCount).map((file) => carriedRows(plan, side, file));
  const written = planned.newRows ? [rowsOfPartition(made, planned.partition)] : [];
  if (plan.merge.input.dataset.repair && carried.length && written[0])
    return inTheirPlaces(side, planned, carried, written[0]);
  return joinSql(
    [
      ...carried.map((rows) => sql`SELECT * EXCLUDE (_slice_date, _slice_country, _stored) FROM ${rows}`),
      ...written.map((rows) => sql`SELECT * EXCLUDE (_id) FROM (${rows})`),
    ],
    sql` UNION ALL `,
  );
}

interface PlannedFile extends Omit<StagedFile, keyof Fingerprint> {
  rows: number;
}

function plannedFiles(plan: Plan): PlannedFile[] {
  const { layouts } = plan.target;
  return SIDES.flatMap((side) =>
    plan.sides[side].partitions.flatMap((planned, index) => {
      const { partition, folder, newRows, superseded } = planned;
      const rows = superseded.reduce((sum, file) => sum + keptCount(file), newRows);
      const [staged, path] = [`${STAGING}/${side}-${index}`, `${folder}/${newFileName(layouts[side].format)}`];
      return rows ? [{ side, partition, staged, path, planned, rows }] : [];
    }),
  );
}

async function checkCounts({ database }: Dataset, { root, layouts }: Target, files: PlannedFile[]): Promise<void> {
  for (const side of SIDES) {
    const own = files.filter((file) => file.side === side);
    const counts = await countRows(
      database,
      layouts[side],
      own.map(({ staged }) => join(root, staged)),
    );
    for (const { staged, path, rows } of own) {
      const found = counts.get(join(root, staged)) ?? 0;
      if (found !== rows) throw new TamizError('check_staged', { path, expected: rows, found });
    }
  }
}

export async function stageData(dataset: Dataset, plan: Plan): Promise<StagedFile[]> {
  const { database } = dataset;
  const { target } = plan;
  const { root, layouts } = target;
  // In the order of the table, so that rows which had to spill are fetched once.
  const places = new Map(dataset.checked.days.map(({ date }, at) => [date, at]));
  const placeOf = ({ partition }: PlannedFile): number => places.get(partition.date) ?? 0;
  const files = plannedFiles(plan).sort((a, b) => placeOf(a) - placeOf(b));
  const groups = SIDES.flatMap((side) =>
    inGroups(files.filter((file) => file.side === side)).map((own) => ({ layout: layouts[side], own })),
  );
  const total = files.reduce((sum, { rows }) => sum + rows, 0);
  let written = 0;
  report(database.task, 'writing', 0);
  createFolder(join(root, STAGING));

  // Flushing mostly waits on the disk, so a few files flush at a time while the next ones are written.
  const flushing: Promise<StagedFile>[] = [];
  const flush = (file: PlannedFile): void => {
    const earlier = Promise.resolve(flushing.at(-FLUSHES_AT_ONCE));
    const flushed = earlier.then(async () => ({ ...file, ...(await fingerprint(join(root, file.staged), true)) }));
    // Its failure is raised below.
    flushed.catch(() => undefined);
    flushing.push(flushed);
  };
  // DuckDB's own PARTITION_BY reorders the rows of a partition, even on one thread.
  const writing = database.inLanes(groups, async (run, { layout, own }) => {
    const partitions = own.map(({ partition }) => partition);
    const newRows = await makeNewRows(
      { run },
      newRowsOf(dataset, layout, partitions, plan.sides[layout.side].isWritten),
    );
    for (const file of own) {
      await run(
        sql`COPY (${rowsOf(plan, file.side, file.planned, newRows)}) TO ${databasePath(join(root, file.staged))} (${copyOptions(layout.format)})`,
      );
      flush(file);
      report(database.task, 'writing', (written += file.rows) / total);
    }
  });
  await writing.finally(() => Promise.allSettled(flushing));
  const staged = await Promise.all(flushing);
  await checkCounts(dataset, target, files);
  return staged.sort((a, b) => (a.path < b.path ? -1 : 1));
}
