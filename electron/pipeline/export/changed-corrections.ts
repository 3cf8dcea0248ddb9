// A row that is corrected again, to another slice or delivery, leaves behind the row that its first correction stored.
import { AMOUNT_HEADERS } from '../../../shared/catalogue/deliveries';
import type { Notice } from '../../../shared/messages';
import type { Correction } from '../../../shared/settings/schema';
import type { Dataset } from '../dataset/dataset';
import { readPastCorrections } from '../folder/history';

const cellOf = ({ column, row, line }: Correction): string => JSON.stringify([column, row, line]);

export async function changedCorrections({ settings }: Dataset, root: string): Promise<Notice[]> {
  const movesRow = ({ column, row }: Correction): boolean =>
    !!row &&
    (settings.output.existing === 'replace'
      ? column === 'pais' || column === 'fecha_proceso'
      : !AMOUNT_HEADERS.includes(column));
  const open = new Map(settings.corrections.filter(movesRow).map((correction) => [cellOf(correction), correction]));
  const changed: { now: Correction; before: Correction }[] = [];
  for await (const past of open.size ? readPastCorrections(root) : []) {
    // A later correction beats an earlier one.
    for (const before of past.toReversed()) {
      const now = open.get(cellOf(before));
      if (now && open.delete(cellOf(before)) && now.to !== before.to) changed.push({ now, before });
    }
    if (!open.size) break;
  }
  const [first] = changed;
  if (!first) return [];
  const { now, before } = first;
  const params = {
    count: changed.length,
    line: now.line ?? '—',
    column: now.column,
    before: before.to ?? '',
    now: now.to ?? '',
  };
  return [{ code: 'correction_changed', params }];
}
