// Writes the export's new rows into staging: one file for each partition, in the order of the input.
import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import type { Dataset } from '../dataset/dataset';
import { STAGING } from '../folder/files';
import { report } from '../task';
import { partsOf, SIDES } from './layout';
import type { Plan } from './plan';
import { newRowsIn, type SideRows, type WriteListener } from './side-rows';
import type { Target } from './target';
import { writePacked } from './write-packed';
import { writeSorted } from './write-sorted';

export async function writeNewRows(
  dataset: Dataset,
  { root, layouts }: Target,
  plan: Plan,
  onFile: WriteListener['onFile'],
): Promise<void> {
  const { database, packed } = dataset;
  const sides = SIDES.map((side): SideRows => ({
    layout: layouts[side],
    partitions: plan.sides[side].partitions
      .filter(({ newRows }) => newRows)
      .sort((a, b) => (a.folder < b.folder ? -1 : 1)),
  })).filter(({ partitions }) => partitions.length);
  const total = newRowsIn(sides.flatMap(({ partitions }) => partitions));
  let written = 0;
  const listener: WriteListener = {
    onFile,
    onRows: (rows) => database.task.onProgress?.({ phase: 'writing', fraction: (written += rows) / total }),
  };
  report(database.task, 'writing', 0);
  await mkdir(join(root, STAGING), { recursive: true });
  // Packed rows keep the order of the input only within a date.
  const inOrder = packed ? sides.filter(({ layout }) => partsOf(layout).includes('date')) : [];
  if (packed && inOrder.length) await writePacked(dataset, packed, root, inOrder, listener);
  for (const side of sides) if (!inOrder.includes(side)) await writeSorted(dataset, root, side, listener);
}
