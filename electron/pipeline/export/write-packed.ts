// Packed rows are already in order within each date, so they go from the feed to their files with no sort.
import { mkdir } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { sql } from '../../../shared/sql/sql';
import type { Dataset } from '../dataset/dataset';
import { numberedRows } from '../dataset/loaded-file';
import { STAGING } from '../folder/files';
import type { PackedRows } from '../packed/packed-rows';
import { copyOptions } from './data-files';
import { folderOf, partsOf, type Layout, type Partition } from './layout';
import type { PartitionPlan } from './plan';
import { fileRows, type SideRows, type WriteListener } from './side-rows';

/** With these, each run of one prepared statement makes a file of a new name, and says which. */
const NEW_FILE = sql`PER_THREAD_OUTPUT, APPEND, FILENAME_PATTERN '{uuid}', RETURN_FILES`;

interface FileToWrite extends PartitionPlan {
  layout: Layout;
  groups: number[];
}

const stagingOf = ({ side }: Layout): string => `${STAGING}/${side}`;

/** The groups of rows that go to each folder of a side. */
async function groupsByFolder(dataset: Dataset, layout: Layout): Promise<Map<string, number[]>> {
  const slices = await dataset.database.rows<Partition & { tags: string }>(sql`
    SELECT CAST(date AS VARCHAR) AS date, ${partsOf(layout).includes('country') ? sql`slice_country` : null} AS country, string_agg(tag) AS tags
    FROM ${dataset.judged(sql`row_groups`)} WHERE selected AND rejected = ${layout.side === 'rejected'} GROUP BY 1, 2`);
  return new Map(slices.map((slice) => [folderOf(layout, slice), slice.tags.split(',').map(Number)]));
}

export async function writePacked(
  dataset: Dataset,
  packed: PackedRows,
  root: string,
  sides: readonly SideRows[],
  { onFile, onRows }: WriteListener,
): Promise<void> {
  const files: FileToWrite[] = [];
  for (const { layout, partitions } of sides) {
    const groups = await groupsByFolder(dataset, layout);
    for (const plan of partitions) files.push({ ...plan, layout, groups: groups.get(plan.folder) ?? [] });
    await mkdir(join(root, stagingOf(layout)));
  }
  // Each file of a date looks through all its rows, which the one before has just brought into the cache.
  files.sort(({ groups: [a = 0] }, { groups: [b = 0] }) => a - b);
  await dataset.database.inLanes(files, (lane) => {
    let chosen: number[] = [];
    const source = packed.ofGroups(() => chosen);
    const judged = dataset.judged(numberedRows(dataset.files, source));
    // Planning the formulas costs as much as writing a few thousand rows, so each lane does it once for a side.
    const copies = new Map(
      sides.map(({ layout }) => [
        layout,
        lane.prepare<{ Files: string[] }>(
          sql`COPY (${fileRows(dataset, layout, judged)}) TO ${join(root, stagingOf(layout))} (${copyOptions(layout.format)}, ${NEW_FILE})`,
        ),
      ]),
    );
    return async ({ layout, folder, newRows, groups }) => {
      chosen = groups;
      const [written] = (await copies.get(layout)?.()) ?? [];
      for (const file of written?.Files ?? []) onFile(folder, `${stagingOf(layout)}/${basename(file)}`);
      onRows(newRows);
    };
  });
}
