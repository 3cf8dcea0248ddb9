// A row that is corrected again, to another slice or delivery, leaves behind the row that its first correction stored.
import { targetOf } from '../../../shared/catalogue/corrections';
import { AMOUNT_HEADERS } from '../../../shared/catalogue/deliveries';
import type { Notice } from '../../../shared/messages';
import type { Correction } from '../../../shared/settings/schema';
import type { Dataset } from '../dataset/dataset';
import { rowsAt } from '../dataset/follow-rows';
import { standingIds } from '../folder/history';
import { readRecorded } from '../folder/recorded-settings';

const cellOf = (correction: Correction): string => targetOf({ ...correction, nth: correction.nth ?? 1 });

/** `corrections` are the dataset's, as they follow their rows. */
export async function changedCorrections(
  dataset: Dataset,
  corrections: readonly Correction[],
  root: string,
): Promise<Notice[]> {
  const movesRow = ({ column, row }: Correction): boolean =>
    !!row &&
    (dataset.settings.output.existing === 'replace'
      ? column === 'pais' || column === 'fecha_proceso'
      : !AMOUNT_HEADERS.includes(column));
  const open = new Map(corrections.filter(movesRow).map((correction) => [cellOf(correction), correction]));
  const changed: { now: Correction; before: Correction }[] = [];
  for await (const id of open.size ? standingIds(root) : []) {
    const past = await readRecorded(root, id).catch(() => undefined);
    // A later correction beats an earlier one.
    for (const before of past?.job.settings.corrections.toReversed() ?? []) {
      const now = open.get(cellOf(before));
      if (now && open.delete(cellOf(before)) && now.to !== before.to) changed.push({ now, before });
    }
    if (!open.size) break;
  }
  const [first] = changed;
  if (!first) return [];
  const { now, before } = first;
  const [rows] = await rowsAt(dataset, [now]);
  const params = {
    count: changed.length,
    line: rows?.[(now.nth ?? 1) - 1]?.line ?? '—',
    column: now.column,
    before: before.to ?? '',
    now: now.to ?? '',
  };
  return [{ code: 'correction_changed', params }];
}
