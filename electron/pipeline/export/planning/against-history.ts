// What there is to say of an export beside the folder's earlier ones, and beside its neighbours.
import { targetOf } from '../../../../shared/catalogue/corrections';
import { hasTotal } from '../../../../shared/catalogue/output-columns';
import type { Message, Notice } from '../../../../shared/messages';
import type { HistoryMark, PlanEntry } from '../../../../shared/results';
import type { Correction } from '../../../../shared/settings/schema';
import type { Dataset } from '../../dataset/dataset';
import { followingRows } from '../../dataset/follow-rows';
import type { BySlice } from '../../folder/data/stored-groups';
import { SIDES, sliceKey } from '../../folder/layout/layout';
import { historyMark } from '../../folder/history/history';
import { compareWithStanding } from '../../folder/history/standing';
import type { Job } from '../../settings/resolve';
import { changedCorrections, droppedCorrections } from './moving-corrections';
import { nestingNotices } from '../../folder/layout/nesting';
import type { Plan } from './plan';
import { viewEdits } from './view-edits';

export interface AgainstHistory {
  /** The export's, as they will stand. */
  corrections: Correction[];
  differences: Message[];
  /** It writes a total, and works it out in another way than the last export did. */
  changesTotal: boolean;
  mark: HistoryMark;
  notices: Notice[];
}

const cellOf = ({ column, from, row }: Correction): string => targetOf({ column, from, row, to: null });

/** Other tools add up the stored column, in which the old totals and the new would then stand together. */
export function mixedTotals({ changesTotal }: AgainstHistory, plan: readonly PlanEntry[]): Notice[] {
  const count = plan.reduce((sum, { after, changes }) => sum + after.clean - changes.added - changes.unchanged, 0);
  return changesTotal && count > 0 ? [{ code: 'totals_mixed', params: { count } }] : [];
}

/** `outdated` are the stored rows that its settings would change. Those that the export removes are no longer so. */
export function outdatedNotices(outdated: BySlice | undefined, { entries, sides }: Plan): Notice[] {
  const left = new Map(outdated);
  for (const group of SIDES.flatMap((side) => sides[side].files).flatMap(({ groups }) => groups))
    left.set(sliceKey(group), (left.get(sliceKey(group)) ?? 0) - group.leaving);
  const slices = entries.filter((entry) => (left.get(sliceKey(entry)) ?? 0) > 0);
  const count = slices.reduce((sum, entry) => sum + (left.get(sliceKey(entry)) ?? 0), 0);
  const dates = slices.flatMap(({ date }) => date ?? []);
  const days = [...new Set([dates[0], dates.at(-1)])].join(' – ') || 'none';
  return count ? [{ code: 'rows_outdated', params: { count, days } }] : [];
}

export async function againstHistory(dataset: Dataset, job: Job, root: string): Promise<AgainstHistory> {
  const corrections = await followingRows(dataset, [...dataset.settings.corrections, ...(await viewEdits(dataset))]);
  const settings = { ...job.settings, corrections };
  const { standing, differences, notices } = await compareWithStanding(root, { ...job, settings });
  const cells = new Set(corrections.map(cellOf));
  const dropped = standing?.corrections.filter((one) => !cells.has(cellOf(one))) ?? [];
  return {
    corrections,
    changesTotal: !!standing && standing.total_basis !== settings.total_basis && hasTotal(job.profile, settings),
    mark: await historyMark(root),
    differences: differences.map(({ text }) => text),
    notices: [
      ...(await nestingNotices(root)),
      ...notices,
      // A repair knows each of its stored rows, so no correction can leave one behind.
      ...(dataset.repair ? [] : await changedCorrections(dataset, corrections, root)),
      ...(dataset.repair ? [] : await droppedCorrections(dataset, dropped, root)),
    ],
  };
}
