// Data files that someone deleted. They stay listed, and so stay missed, until their rows are exported again.
import type { Notice } from '../../../../shared/messages';
import type { PlanEntry } from '../../../../shared/results';
import type { InventoryEntry } from '../../folder/history/inventory';
import { sliceKey, type Side } from '../../folder/layout/layout';
import { filesNotice } from '../../folder/data/stored-files';
import type { Incoming } from './plan-entries';

export interface Arrival {
  entries: readonly PlanEntry[];
  /** The input's rows inside the filters. */
  selected: readonly Incoming[];
  /** The slices that are replaced whole, by `sliceKey`. */
  replaced: ReadonlySet<string>;
}

export interface Missed {
  files: InventoryEntry[];
  /** For those on the export's own dates. */
  notices: Notice[];
}

/**
 * A slice is back once the export replaces it, or it holds as many rows as were lost. A file from before all the data
 * that is left was deleted for its age.
 */
export function stillMissed(
  missing: readonly InventoryEntry[],
  side: Side,
  { entries, selected, replaced }: Arrival,
): Missed {
  const first = entries.find(({ after }) => after.clean)?.date ?? '';
  const dates = new Set(selected.map(({ date }) => date));
  const slices = new Set(selected.map(sliceKey));
  const rowsAfter = new Map(entries.map((entry) => [sliceKey(entry), entry.after]));

  function isBack([date, country, lost]: InventoryEntry['slices'][number]): boolean {
    if (!country) return dates.has(date);
    const key = sliceKey({ date, country });
    const { clean = 0, rejected = 0 } = rowsAfter.get(key) ?? {};
    // A row that was rejected may have come back mended.
    return replaced.has(key) || (slices.has(key) && clean + (side === 'rejected' ? rejected : 0) >= lost);
  }

  const files: InventoryEntry[] = [];
  const onOwnDates: InventoryEntry[] = [];
  for (const file of missing) {
    const lost = file.slices.filter((slice) => !isBack(slice));
    if (!lost.length || file.slices.some(([date]) => !date || date <= first)) continue;
    const isOnOwnDate = file.slices.some(([date]) => dates.has(date));
    files.push(isOnOwnDate ? { ...file, slices: lost, isSuperseded: true } : file);
    if (isOnOwnDate) onOwnDates.push(file);
  }
  return { files, notices: filesNotice('files_missing', onOwnDates) };
}
