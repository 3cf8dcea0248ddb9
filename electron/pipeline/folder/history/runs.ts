// The runs that have made a folder what it is: its exports, recalculations and withdrawals that are not undone.
import { join } from 'node:path';
import { TamizError } from '../../../../shared/errors';
import type { HistoryEntry } from '../../../../shared/results';
import { mapFiles, readState } from '../../system/files';
import { activeIds, entrySchema, recordFolder } from './history';

export interface Run extends Pick<HistoryEntry, 'id' | 'timestamp' | 'kind' | 'withdraws'> {
  number: number;
  /** The name of its set of source rows. An earlier release wrote none. */
  set: string;
}

export const setName = (id: string, timestamp: string): string => `${id}-${timestamp.replace(/[-:]/g, '')}`;

/** Oldest first. A damaged record is an error, since the others make no sense without it. */
export async function activeRuns(root: string): Promise<Run[]> {
  const ids: string[] = [];
  for await (const id of activeIds(root)) ids.unshift(id);
  return mapFiles(ids, async (id) => {
    const path = join(root, recordFolder(id), 'entry.json');
    const entry = await readState(path, entrySchema);
    if (!entry) throw new TamizError('state_damaged', { path });
    return { ...entry, id, number: Number(id), set: setName(id, entry.timestamp) };
  });
}

/** The latest exports, oldest first. Some may be withdrawn already. */
export const withdrawable = (runs: readonly Run[], depth: number): Run[] =>
  runs.filter(({ kind }) => !kind).slice(-depth);

/**
 * The number of the run from which a withdrawal must merge again. The rows that an export replaced are listed only with
 * that export. So where one was withdrawn after this run, the start goes back to it.
 */
export function replayStart(runs: readonly Run[], number: number): number {
  let start = number;
  for (const { number: own, withdraws } of runs.toReversed())
    if (withdraws && own > start) start = Math.min(start, withdraws);
  return start;
}
