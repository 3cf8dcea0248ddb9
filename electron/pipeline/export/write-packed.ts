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
import { fileRows, type SideRows, type WriteListener } from './side-rows';

/** With these, each run of one prepared statement makes a file of a new name, and says which. */
const NEW_FILE = sql`PER_THREAD_OUTPUT, APPEND, FILENAME_PATTERN '{uuid}', RETURN_FILES`;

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
  { layout, partitions }: SideRows,
  { onFile, onRows }: WriteListener,
): Promise<void> {
  const groups = await groupsByFolder(dataset, layout);
  const target = `${STAGING}/${layout.side}`;
  await mkdir(join(root, target));
  await dataset.database.inLanes(partitions, (lane) => {
    let chosen: number[] = [];
    const judged = dataset.judged(
      numberedRows(
        dataset.files,
        packed.ofGroups(() => chosen),
      ),
    );
    // Planning the formulas costs as much as writing a few thousand rows, so each lane does it once.
    const copy = lane.prepare<{ Files: string[] }>(
      sql`COPY (${fileRows(dataset, layout, judged)}) TO ${join(root, target)} (${copyOptions(layout.format)}, ${NEW_FILE})`,
    );
    return async ({ folder, newRows }) => {
      chosen = groups.get(folder) ?? [];
      const [written] = await copy();
      for (const file of written?.Files ?? []) onFile(folder, `${target}/${basename(file)}`);
      onRows(newRows);
    };
  });
}
