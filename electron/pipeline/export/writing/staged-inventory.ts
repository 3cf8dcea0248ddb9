// The folder's files as they will stand once an export's staged files are in place.
import { join } from 'node:path';
import type { Inventory, InventoryEntry } from '../../folder/history/inventory';
import { mapFiles, stampOf } from '../../system/files';
import { bySide, sliceKey, type Side } from '../../folder/layout/layout';
import type { Plan } from '../planning/plan';
import type { StagedFile } from './stage';
import { shapeOf } from '../../folder/data/stored-files';
import { keptCount, type StoredGroup } from '../../folder/data/stored-groups';

function slicesOf(groups: readonly Pick<StoredGroup, 'date' | 'country' | 'n'>[]): InventoryEntry['slices'] {
  const slices = new Map<string, InventoryEntry['slices'][number]>();
  for (const { date, country, n } of groups) {
    const key = sliceKey({ date, country });
    if (n) slices.set(key, [date, country, n + (slices.get(key)?.[2] ?? 0)]);
  }
  return [...slices.values()];
}

function keptEntries({ sides }: Plan, side: Side): InventoryEntry[] {
  const going = new Set(sides[side].partitions.flatMap(({ superseded }) => superseded.map(({ path }) => path)));
  return sides[side].files
    .filter(({ path }) => !going.has(path))
    .map(({ path, size, modified, sha256, ownColumns, hasOldSpelling, isForeign, groups }) => ({
      ...{ path, size, modified, sha256, ownColumns, slices: slicesOf(groups) },
      ...(hasOldSpelling && { hasOldSpelling }),
      ...(isForeign && { isForeign }),
    }));
}

/** Moving a file into place keeps its time. */
async function stagedEntry(
  { target }: Plan,
  { side, path, staged, sha256, planned }: StagedFile,
): Promise<InventoryEntry> {
  const carried = planned.superseded.flatMap(({ groups }) => groups.map((one) => ({ ...one, n: one.n - one.leaving })));
  const sources = planned.superseded.filter(keptCount);
  return {
    path,
    ...(await stampOf(join(target.root, staged))),
    ...(target.layouts[side].format === 'csv' && { sha256 }),
    ownColumns: target.layouts[side].ownColumns,
    slices: slicesOf([...carried, ...planned.incoming]),
    ...(sources[0]?.hasOldSpelling && { hasOldSpelling: true }),
    ...(sources.some(({ isForeign }) => isForeign) && { isForeign: true }),
  };
}

export const stagedInventory = (plan: Plan, data: readonly StagedFile[]): Promise<Inventory> =>
  bySide(async (side) => {
    const staged = data.filter((file) => file.side === side);
    return {
      shape: shapeOf(plan.target.layouts[side]),
      files: [
        ...keptEntries(plan, side),
        ...plan.sides[side].missed.files,
        ...(await mapFiles(staged, (file) => stagedEntry(plan, file))),
      ],
    };
  });
