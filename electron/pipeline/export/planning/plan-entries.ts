// What an export does to each slice, and what there is to say where it removes rows.
import { TamizError } from '../../../../shared/errors';
import { firstFew, type Message, type Notice } from '../../../../shared/messages';
import {
  totalChanges,
  totalRejectedRemoved,
  type PlanEntry,
  type RepairKind,
  type SliceRows,
} from '../../../../shared/results';
import type { Settings } from '../../../../shared/settings/schema';
import type { SideChanges } from './side-changes';
import { SIDES, sliceKey, type Partition, type Side } from '../../folder/layout/layout';

const NAMED_SLICES = 30;

/** The rows that the export writes to one side of a slice. */
export type Incoming = Partition & { side: Side; n: number };

export interface Arrivals {
  /** The input's rows inside the filters, and those of them that are written. */
  selected: readonly Incoming[];
  incoming: readonly Incoming[];
  /** The slices that are replaced whole, by `sliceKey`. */
  replaced: ReadonlySet<string>;
  /** Under `update` and `add`. */
  isKeeping: boolean;
}

function actionOf(
  { date, country, before, after, changes }: PlanEntry,
  leaving: number,
  { replaced, isKeeping }: Arrivals,
): PlanEntry['action'] {
  const [stored, now] = [before.clean + before.rejected, after.clean + after.rejected];
  const hasSlice = !!date && !!country;
  if (!leaving) return now === stored ? 'kept' : stored && (isKeeping || hasSlice) ? 'extended' : 'new';
  if (!hasSlice || replaced.has(sliceKey({ date, country }))) return 'replaced';
  return changes.removed ? 'updated' : 'extended';
}

export function planEntries(sides: Record<Side, SideChanges>, arrivals: Arrivals): PlanEntry[] {
  const { selected, incoming } = arrivals;
  const tallies = new Map<string, { slice: Partition } & Record<'before' | 'leaving' | 'written', SliceRows>>();
  const add = (
    { date, country }: Partition,
    figure: 'before' | 'leaving' | 'written',
    side: Side,
    rows: number,
  ): void => {
    const none = (): SliceRows => ({ clean: 0, rejected: 0 });
    const key = sliceKey({ date, country });
    const tally = tallies.get(key) ?? { slice: { date, country }, before: none(), leaving: none(), written: none() };
    tally[figure][side] += rows;
    tallies.set(key, tally);
  };
  for (const side of SIDES) {
    for (const group of sides[side].files.flatMap(({ groups }) => groups)) {
      add(group, 'before', side, group.n);
      add(group, 'leaving', side, group.leaving);
    }
  }
  for (const slice of incoming) add(slice, 'written', slice.side, slice.n);

  const ofInput = new Set(selected.map(sliceKey));
  return [...tallies]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([key, { slice, before, leaving, written }]): PlanEntry => {
      const rewritten = (side: Side): number => sides[side].rewritten.get(key) ?? 0;
      const after = (side: Side): number => before[side] - leaving[side] + written[side];
      const removed = leaving.clean - rewritten('clean');
      const entry: PlanEntry = {
        ...{ ...slice, action: 'kept', before },
        after: { clean: after('clean'), rejected: after('rejected') },
        changes: {
          added: written.clean - rewritten('clean'),
          removed,
          unchanged: ofInput.has(key) || removed ? before.clean - removed : 0,
        },
        rejected_removed: leaving.rejected - rewritten('rejected'),
      };
      return { ...entry, action: actionOf(entry, leaving.clean + leaving.rejected, arrivals) };
    });
}

const nameOf = ({ country, date }: PlanEntry): string => `${country} ${date}`;

function cleanRemovals(plan: readonly PlanEntry[], run: RepairKind | 'export', why: Message['code']): Notice[] {
  const losing = plan.filter(({ changes }) => changes.removed).sort((a, b) => b.changes.removed - a.changes.removed);
  const names = losing.map((entry) => `${nameOf(entry)} (${entry.changes.removed})`);
  const slices = firstFew(names, NAMED_SLICES);
  const params = { run, count: totalChanges(plan).removed, sliceCount: losing.length, slices, why: { code: why } };
  return losing.length ? [{ code: 'rows_removed', params }] : [];
}

export function removalNotices(plan: readonly PlanEntry[]): Notice[] {
  const isReplacing = plan.some(({ action, changes }) => changes.removed && action === 'replaced');
  const notices = cleanRemovals(plan, 'export', isReplacing ? 'removed_by_replace' : 'removed_by_update');
  const count = totalRejectedRemoved(plan);
  return count ? [...notices, { code: 'rejected_removed', params: { count } }] : notices;
}

export const repairRemovals = (plan: readonly PlanEntry[], kind: RepairKind): Notice[] =>
  cleanRemovals(plan, kind, `removed_by_${kind}`);

/** A recalculated row that only gets other values is not lost. A withdrawal is meant to remove rows, and has no limit. */
export function checkRemovals(plan: readonly PlanEntry[], { quality, output }: Settings, kind?: RepairKind): void {
  const limit = kind === 'withdrawal' ? null : quality.max_removed_ratio;
  const lostIn = ({ changes, before, after }: PlanEntry): number =>
    kind ? before.clean - after.clean : changes.removed;
  const over = limit !== null && plan.find((entry) => lostIn(entry) / entry.before.clean > limit);
  if (!over) return;
  const [removed, stored] = [lostIn(over), over.before.clean];
  throw new TamizError('check_removed', {
    slice: nameOf(over),
    removed,
    stored,
    ratio: removed / stored,
    limit: String(limit),
    existing: kind ?? output.existing,
  });
}
