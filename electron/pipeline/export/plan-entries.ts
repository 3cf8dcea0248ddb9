// What an export does to each slice, and what there is to say where it removes rows.
import { TamizError } from '../../../shared/errors';
import type { Notice } from '../../../shared/messages';
import { totalChanges, type PlanEntry } from '../../../shared/results';
import type { Settings } from '../../../shared/settings/schema';
import { sliceKey } from './compare';
import { SIDES, type Partition, type Side } from './layout';
import type { StoredGroup } from './stored-groups';

const NAMED_SLICES = 30;

/** The rows that the export writes to one side of a slice. */
export type Incoming = Partition & { side: Side; n: number };

export function planEntries(
  incoming: readonly Incoming[],
  stored: Record<Side, StoredGroup[]>,
  isAdding: boolean,
): PlanEntry[] {
  const entries = new Map<string, PlanEntry>();
  const entryFor = ({ date, country }: Partition, action: PlanEntry['action']): PlanEntry => {
    const key = sliceKey({ date, country });
    const entry = entries.get(key) ?? {
      date,
      country,
      action,
      before: { clean: 0, rejected: 0 },
      after: { clean: 0, rejected: 0 },
      changes: { added: 0, removed: 0, unchanged: 0 },
    };
    entries.set(key, entry);
    return entry;
  };
  for (const side of SIDES) {
    for (const group of stored[side]) {
      const entry = entryFor(group, 'kept');
      entry.before[side] += group.n;
      if (group.replaced) entry.action = isAdding && group.date && group.country ? 'extended' : 'replaced';
      else entry.after[side] += group.n;
      if (side === 'clean' && group.isTouched) entry.changes[isAdding ? 'unchanged' : 'removed'] += group.n;
    }
  }
  for (const slice of incoming) {
    const entry = entryFor(slice, 'new');
    entry.after[slice.side] += slice.n;
    if (slice.side === 'clean') entry.changes.added = slice.n;
    if (entry.action === 'kept') entry.action = isAdding ? 'extended' : 'new';
  }
  return [...entries].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, entry]) => entry);
}

const nameOf = ({ country, date }: PlanEntry): string => `${country} ${date}`;

export function removalNotices(plan: readonly PlanEntry[]): Notice[] {
  const losing = plan.filter(({ changes }) => changes.removed).sort((a, b) => b.changes.removed - a.changes.removed);
  const names = losing.slice(0, NAMED_SLICES).map((entry) => `${nameOf(entry)} (${entry.changes.removed})`);
  const slices = [...names, ...(losing.length > NAMED_SLICES ? ['…'] : [])].join(', ');
  const params = { count: totalChanges(plan).removed, sliceCount: losing.length, slices };
  return losing.length ? [{ code: 'rows_removed', params }] : [];
}

export function checkRemovals(plan: readonly PlanEntry[], { quality: { max_removed_ratio: limit } }: Settings): void {
  const over = limit !== null && plan.find(({ changes, before }) => changes.removed / before.clean > limit);
  if (!over) return;
  const [removed, stored] = [over.changes.removed, over.before.clean];
  throw new TamizError('check_removed', {
    slice: nameOf(over),
    removed,
    stored,
    ratio: removed / stored,
    limit: String(limit),
  });
}
