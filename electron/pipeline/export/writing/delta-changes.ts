import { join } from 'node:path';
import type { Database } from '../../database/database';
import { metaDataWith, stageCommit, type DeltaCommit, type TableChange } from '../../delta/commit';
import { fileStatistics } from '../../delta/statistics';
import { folderOf, partitionValue, SIDES, type Layout, type Partition } from '../../folder/layout/layout';
import { lacksColumns } from '../planning/own-columns';
import type { Plan } from '../planning/plan';
import type { StagedFile } from './stage';
import { tablePartitions } from '../../folder/data/stored-files';
import type { Target } from '../../folder/layout/target';

export const deltaTableOf = (layout: Layout, partition: Partition): string =>
  folderOf(layout, partition, layout.tableDepth);

/** One commit for each table that the export touches. */
export async function stageDeltaCommits(
  database: Database,
  { root, layouts }: Target,
  plan: Plan,
  files: readonly StagedFile[],
): Promise<DeltaCommit[]> {
  const commits: DeltaCommit[] = [];
  for (const side of SIDES) {
    const layout = layouts[side];
    const { partitions, tables } = plan.sides[side];
    const levels = tablePartitions(layout);
    const changes = new Map<string, TableChange>();
    const changeFor = (table: string): TableChange => {
      const change = changes.get(table) ?? { table, added: [], removed: [] };
      changes.set(table, change);
      return change;
    };
    // A table that holds every date exists even with no rows, so that queries on it do not fail.
    if (levels.length) changeFor(deltaTableOf(layout, { date: null, country: null }));

    for (const table of tables.values()) {
      if (lacksColumns(layout, table))
        changeFor(table.path).metaData = { before: table.metaData, after: metaDataWith(table.metaData, layout.schema) };
    }

    const own = files.filter((file) => file.side === side);
    const statistics = await fileStatistics(
      database,
      own.map(({ staged }) => join(root, staged)),
      layout.columns,
    );
    for (const { partition, path, staged, size } of own) {
      const table = deltaTableOf(layout, partition);
      changeFor(table).added.push({
        path: encodeURI(path.slice(table.length + 1)),
        partitionValues: Object.fromEntries(levels.map((level) => [level.key, partitionValue(level, partition)])),
        size,
        modificationTime: Date.now(),
        stats: statistics.get(join(root, staged)),
      });
    }
    for (const file of partitions.flatMap(({ superseded }) => superseded))
      if (file.delta) changeFor(file.delta.table).removed.push(file.delta.add);

    const definition = { schema: layout.schema, partitionColumns: levels.map(({ key }) => key) };
    for (const change of changes.values())
      commits.push(await stageCommit(root, change, tables.get(change.table) ?? definition));
  }
  return commits;
}
