// Builds in staging every data file that the export will put in place, and checks them.
import { join } from 'node:path';
import { TamizError } from '../../../shared/errors';
import { allOf, anyOf } from '../../../shared/sql/compose';
import { join as joinSql, sql, type Sql } from '../../../shared/sql/sql';
import type { Dataset } from '../dataset/dataset';
import { fingerprint, mapFiles, STAGING, type Fingerprint } from '../folder/files';
import { copyOptions, countRows, newFileName, readDataFiles } from './data-files';
import { levelsOf, SIDES, type Layout, type Partition, type Side } from './layout';
import { groupColumns, type PartitionPlan, type Plan, type StoredGroup } from './plan';
import type { Target } from './target';
import { writeNewRows } from './write-rows';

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
function mergeStatement(
  root: string,
  layout: Layout,
  { superseded }: PartitionPlan,
  fresh: string | undefined,
  merged: string,
): Sql {
  const rowsOf = (path: string): Sql => sql`SELECT * EXCLUDE (_file) FROM ${readDataFiles(layout, [join(root, path)])}`;
  const parts = superseded
    .filter(({ kept }) => kept.length)
    .map(({ file, kept }) => sql`${rowsOf(file.path)} WHERE ${isInGroups(layout, kept)}`);
  return sql`COPY (${joinSql(fresh ? [...parts, rowsOf(fresh)] : parts, sql` UNION ALL `)}) TO ${join(root, merged)} (${copyOptions(layout.format)})`;
}

export async function stageData(dataset: Dataset, target: Target, plan: Plan): Promise<StagedFile[]> {
  const { database } = dataset;
  const { root, layouts } = target;
  const fresh = new Map<string, string>();
  // Flushing mostly waits on the disk, so a few files flush at a time while the next partitions are written.
  const flushed = new Map<string, Fingerprint>();
  const flushing: Promise<unknown>[] = [];
  await writeNewRows(dataset, target, plan, (folder, staged) => {
    fresh.set(folder, staged);
    const flush = Promise.resolve(flushing.at(-FLUSHES_AT_ONCE)).then(async () =>
      flushed.set(staged, await fingerprint(join(root, staged), true)),
    );
    flushing.push(flush);
    // Its failure is raised below.
    flush.catch(() => undefined);
  }).finally(() => Promise.allSettled(flushing));
  await Promise.all(flushing);
  const merges: Sql[] = [];
  const files = SIDES.flatMap((side) =>
    plan.sides[side].partitions.flatMap((planned) => {
      const { partition, folder, newRows, superseded } = planned;
      const keptRows = superseded.flatMap(({ kept }) => kept).reduce((sum, { n }) => sum + n, 0);
      const staged = keptRows ? `${STAGING}/merged-${merges.length}` : fresh.get(folder);
      if (staged && keptRows) merges.push(mergeStatement(root, layouts[side], planned, fresh.get(folder), staged));
      if (!staged && newRows) throw new TamizError('check_staged', { path: folder, expected: newRows, found: 0 });
      return staged
        ? [
            {
              side,
              partition,
              staged,
              path: `${folder}/${newFileName(layouts[side].format)}`,
              rows: newRows + keptRows,
            },
          ]
        : [];
    }),
  );
  if (merges.length) await database.inLanes(merges, (lane) => lane.run);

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
  return mapFiles(files, async (file) => ({
    ...file,
    ...(flushed.get(file.staged) ?? (await fingerprint(join(root, file.staged), true))),
  }));
}
