import {
  CHANGE_KINDS,
  changesMessage,
  planTotals,
  showsBefore,
  type HistoryEntry,
  type Metrics,
  type PlanEntry,
} from '../../shared/results';
import { LOCALE, t, tableText } from './terminal';

const number = (value: number): string => value.toLocaleString(LOCALE);

export function summaryText({ rows, rules, output_info: output, dry_run: dryRun, changes, gaps }: Metrics): string {
  const lost = Object.entries(rules).flatMap(([id, { primary }]) => (primary ? [[`  ${id}`, number(primary)]] : []));
  const table = tableText(
    [
      [t('rows_read'), number(rows.read)],
      [t('rows_rejected'), number(rows.rejected)],
      ...lost,
      [t('rows_filtered_out'), number(rows.filtered_out)],
      [t(dryRun ? 'rows_to_export' : 'rows_exported'), number(rows.exported)],
      ...(rows.warned ? [[`  ${t('rows_warned')}`, number(rows.warned)]] : []),
    ],
    [1],
  );
  const done = t('export_done', {
    rows: rows.exported,
    partitions: output.partitions_created,
    path: output.output_path,
  });
  const changed = changes && changesMessage(changes);
  const lines = [
    ...(changed ? [t(changed.code, changed.params)] : []),
    ...(gaps?.compared === 0 && rows.exported ? [t('gaps_unknown')] : []),
    dryRun ? t('dry_run_done') : done,
  ];
  return `${table}\n\n${lines.join('\n')}`;
}

export function planText(plan: readonly PlanEntry[]): string {
  const change = (entry: PlanEntry, side: 'clean' | 'rejected'): string =>
    [...(showsBefore(entry) ? [entry.before[side]] : []), entry.after[side]].map(number).join(' → ');
  // A plan of the Spark job has no changes.
  const kinds = plan.every(({ changes }) => changes) ? CHANGE_KINDS : [];
  const rows = plan.map((entry) => [
    entry.date ?? t('plan_unreadable'),
    entry.country ?? t('plan_unreadable'),
    t(`plan_${entry.action}`),
    change(entry, 'clean'),
    change(entry, 'rejected'),
    ...kinds.map((kind) => number(entry.changes[kind])),
  ]);
  const header = [
    t('field_fecha_proceso'),
    t('field_pais'),
    t('plan_action'),
    t('plan_clean'),
    t('plan_rejected'),
    ...kinds.map((kind) => t(`plan_${kind}`)),
  ];
  return `${tableText([header, ...rows], [3, 4, 5, 6, 7])}\n${t('plan_summary', planTotals(plan))}`;
}

export function historyText(entries: readonly HistoryEntry[]): string {
  const header = [
    '#',
    t('history_when'),
    t('profile_label'),
    t('history_dates'),
    t('rows_exported'),
    t('rows_rejected'),
    t('history_state'),
    t('history_inputs'),
  ];
  const rows = entries.map(({ id, timestamp, profile, format, dates, rows: counts, state, inputs }) => [
    String(Number(id)),
    timestamp,
    `${profile} (${format})`,
    dates ? `${dates.first} – ${dates.last}` : '—',
    number(counts.exported),
    number(counts.rejected),
    t(`history_${state}`),
    inputs.join(', '),
  ]);
  return tableText([header, ...rows], [0, 3, 4]);
}
