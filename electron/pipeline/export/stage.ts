// Builds in staging every data file that the export will put in place, and checks them.
import { join } from 'node:path';
import { TamizError } from '../../../shared/errors';
import { allOf, anyOf } from '../../../shared/sql/compose';
import { join as joinSql, sql, type Sql } from '../../../shared/sql/sql';
import type { Dataset } from '../dataset/dataset';
import { inGroups } from '../dataset/days';
import { createFolder, fingerprint, STAGING, type Fingerprint } from '../system/files';
import { report } from '../system/task';
import { gatherMatches, matchCounting, type Matches } from './compare';
import { copyOptions, countRows, newFileName, readDataFiles } from './data-files';
import { folderOf, levelsOf, SIDES, type Layout, type Partition, type Side } from './layout';
import { newRowsOf, rowsOfPartition } from './new-rows';
import { readingOutput, type PartitionPlan, type Plan } from './plan';
import { groupColumns, type StoredGroup } from './stored-groups';
import type { Target } from './target';

const FLUSHES_AT_ONCE = 8;

export interface StagedFile extends Fingerprint {
  side: Side;
  partition: Partition;
  staged: string;
  path: string;
}

function isInGroups(layout: Layout, groups: readonly StoredGroup[]): Sql {
  const columns = groupColumns(layout);
  const keys = (['date', 'country', 'source'] as const).filter(
    (key) => !levelsOf(layout).some(({ part }) => part === key),
  );
  return anyOf(
    groups.map((group) => allOf(keys.map((key) => sql`${columns[key]} IS NOT DISTINCT FROM ${group[key]}`))),
  );
}

/** The kept rows of the files that go, then the new rows. */
function rowsOf(root: string, layout: Layout, { partition, superseded, newRows }: PartitionPlan): Sql {
  const parts = superseded
    .filter(({ kept }) => kept.length)
    .map(
      ({ file, kept }) =>
        sql`SELECT * EXCLUDE (_file) FROM ${readDataFiles(layout, [join(root, file.path)])} WHERE ${isInGroups(layout, kept)}`,
    );
  return joinSql(newRows ? [...parts, rowsOfPartition(sql`new_rows`, partition)] : parts, sql` UNION ALL `);
}

interface PlannedFile extends Omit<StagedFile, keyof Fingerprint> {
  planned: PartitionPlan;
  rows: number;
}

function plannedFiles({ layouts }: Target, plan: Plan): PlannedFile[] {
  return SIDES.flatMap((side) =>
    plan.sides[side].partitions.flatMap((planned, index) => {
      const { partition, folder, newRows, superseded } = planned;
      const rows = superseded.flatMap(({ kept }) => kept).reduce((sum, { n }) => sum + n, newRows);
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

/** The new rows are compared with the stored ones on the way, since making them twice would cost far more. */
export async function stageData(
  dataset: Dataset,
  target: Target,
  plan: Plan,
): Promise<{ data: StagedFile[]; matches: Matches }> {
  const { database } = dataset;
  const { root, layouts } = target;
  // In the order of the table, so that rows which had to spill are fetched once.
  const places = new Map(dataset.checked.days.map(({ date }, at) => [date, at]));
  const placeOf = ({ partition }: PlannedFile): number => places.get(partition.date) ?? 0;
  const files = plannedFiles(target, plan).sort((a, b) => placeOf(a) - placeOf(b));
  const groups = SIDES.flatMap((side) =>
    inGroups(files.filter((file) => file.side === side)).map((own) => ({ layout: layouts[side], own })),
  );
  const total = files.reduce((sum, { rows }) => sum + rows, 0);
  let written = 0;
  report(database.task, 'writing', 0);
  createFolder(join(root, STAGING));
  const isNew =
    dataset.settings.output.existing === 'add' ? sql`_id NOT IN (SELECT _id FROM stored_already)` : undefined;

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
  const write = (): Promise<void> =>
    database.inLanes(groups, async (run, { layout, own }) => {
      const partitions = own.map(({ partition }) => partition);
      await run(sql`CREATE OR REPLACE TEMP TABLE new_rows AS ${newRowsOf(dataset, layout, partitions, isNew)}`);
      const folders = new Set(own.map(({ side, planned }) => side === 'clean' && planned.folder));
      const compared = plan.uncompared.filter((slice) => folders.has(folderOf(layouts.clean, slice)));
      if (compared.length) await readingOutput(target, run(matchCounting(target, compared, sql`new_rows`)));
      for (const file of own) {
        await run(
          sql`COPY (${rowsOf(root, layout, file.planned)}) TO ${join(root, file.staged)} (${copyOptions(layout.format)})`,
        );
        flush(file);
        report(database.task, 'writing', (written += file.rows) / total);
      }
    });
  const matches = await gatherMatches(dataset, write).finally(() => Promise.allSettled(flushing));
  const staged = await Promise.all(flushing);
  await checkCounts(dataset, target, files);
  return { data: staged.sort((a, b) => (a.path < b.path ? -1 : 1)), matches };
}
