// What there is to say of an export beside the folder's earlier ones, and beside its neighbours.
import type { Message, Notice } from '../../../shared/messages';
import type { Correction } from '../../../shared/settings/schema';
import type { Dataset } from '../dataset/dataset';
import { followingRows } from '../dataset/follow-rows';
import { compareWithStanding } from '../folder/standing';
import type { Job } from '../settings/resolve';
import { changedCorrections } from './changed-corrections';
import { nestingNotices } from './nesting';

export interface AgainstHistory {
  /** The export's, as they will stand. */
  corrections: Correction[];
  differences: Message[];
  notices: Notice[];
}

export async function againstHistory(dataset: Dataset, job: Job, root: string): Promise<AgainstHistory> {
  const corrections = await followingRows(dataset, dataset.settings.corrections);
  const { differences, notices } = await compareWithStanding(root, {
    ...job,
    settings: { ...job.settings, corrections },
  });
  return {
    corrections,
    differences: differences.map(({ text }) => text),
    notices: [...(await nestingNotices(root)), ...notices, ...(await changedCorrections(dataset, corrections, root))],
  };
}
