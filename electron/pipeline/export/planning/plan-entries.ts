// What an export does to each slice, and what there is to say where it removes rows.
import { TamizError } from '../../../../shared/errors';
import { firstFew, type Notice } from '../../../../shared/messages';
import { totalChanges, totalRejectedRemoved, type PlanEntry } from '../../../../shared/results';
import type { Settings } from '../../../../shared/settings/schema';
import type { Fates } from '../comparing/fates';
import { SIDES, sliceKey, type Partition, type Side } from '../../folder/layout/layout';

const NAMED_SLICES = 30;

/** The rows that the export writes to one side of a slice. */
export type Incoming = Partition & { side: Side; n: number };

function actionOf(
  { date, country, before, after, changes }: PlanEntry,
  leaving: number,
  isKeeping: boolean,
): PlanEntry['action'] {
  const [stored, now] = [before.clean + before.rejected, after.clean + after.rejected];
  if (!leaving) return now === stored ? 'kept' : isKeeping && stored ? 'extended' : 'new';
  if (!isKeeping || !date || !country) return 'replaced';
  return changes.removed ? 'updated' : 'extended';
}

/** `isKeeping` is for `add` and `update`. */
export function planEntries(incoming: readonly Incoming[], { sides }: Fates, isKeeping: boolean): PlanEntry[] {
  const entries = new Map<string, { entry: PlanEntry; leaving: number }>();
  const tallyFor = ({ date, country }: Partition): { entry: PlanEntry; leaving: number } => {
    const key = sliceKey({ date, country });
    const tally = entries.get(key) ?? {
      leaving: 0,
      entry: {
        date,
        country,
        action: 'kept',
        before: { clean: 0, rejected: 0 },
        after: { clean: 0, rejected: 0 },
        changes: { added: 0, removed: 0, unchanged: 0 },
        rejected_removed: 0,
      },
    };
    entries.set(key, tally);
    return tally;
  };
  for (const side of SIDES) {
    for (const group of sides[side].files.flatMap(({ groups }) => groups)) {
      const tally = tallyFor(group);
      const { before, after, changes } = tally.entry;
      tally.leaving += group.leaving;
      before[side] += group.n;
      after[side] += group.n - group.leaving;
      if (side === 'rejected') tally.entry.rejected_removed += group.leaving;
      if (side === 'rejected' || !group.isTouched) continue;
      changes.removed += group.leaving;
      changes.unchanged += group.n - group.leaving;
    }
  }
  for (const slice of incoming) {
    const { after, changes } = tallyFor(slice).entry;
    after[slice.side] += slice.n;
    if (slice.side === 'clean') changes.added = slice.n;
  }
  return [...entries]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([, { entry, leaving }]) => ({ ...entry, action: actionOf(entry, leaving, isKeeping) }));
}

const nameOf = ({ country, date }: PlanEntry): string => `${country} ${date}`;

export function removalNotices(plan: readonly PlanEntry[], isKeeping: boolean): Notice[] {
  const losing = plan.filter(({ changes }) => changes.removed).sort((a, b) => b.changes.removed - a.changes.removed);
  const names = losing.map((entry) => `${nameOf(entry)} (${entry.changes.removed})`);
  const slices = firstFew(names, NAMED_SLICES);
  const why = { code: isKeeping ? 'removed_by_update' : 'removed_by_replace' } as const;
  const params = { count: totalChanges(plan).removed, sliceCount: losing.length, slices, why };
  const notices: Notice[] = losing.length ? [{ code: 'rows_removed', params }] : [];
  const count = totalRejectedRemoved(plan);
  return count ? [...notices, { code: 'rejected_removed', params: { count } }] : notices;
}

export function checkRemovals(plan: readonly PlanEntry[], { quality, output }: Settings): void {
  const limit = quality.max_removed_ratio;
  const over = limit !== null && plan.find(({ changes, before }) => changes.removed / before.clean > limit);
  if (!over) return;
  const [removed, stored] = [over.changes.removed, over.before.clean];
  throw new TamizError('check_removed', {
    slice: nameOf(over),
    removed,
    stored,
    ratio: removed / stored,
    limit: String(limit),
    existing: output.existing,
  });
}
