import {
  byStake,
  CHANGE_KINDS,
  changesMessage,
  doneMessage,
  planTotals,
  runName,
  showsBefore,
  type HistoryEntry,
  type Metrics,
  type PlanEntry,
} from '../../shared/results';
import { ruleName } from '../../shared/review';
import { cutShort, LOCALE, t, tableText } from './terminal';

const MOST_RULES = 5;
const MOST_SLICES = 4;

const number = (value: number): string => value.toLocaleString(LOCALE);

/** The rules with most rows, and then the others as one line. */
function ruleLines(counts: [id: string, rows: number][], { settings }: Metrics, isAddedUp: boolean): string[][] {
  const sorted = counts.filter(([, rows]) => rows).sort(([, a], [, b]) => b - a);
  const [shown, rest] = cutShort(sorted, MOST_RULES);
  const lines = shown.map(([id, rows]) => [`  ${id}`, number(rows), ruleName(t, settings, id).replace(/\s/g, ' ')]);
  const others = isAddedUp ? number(rest.reduce((sum, [, rows]) => sum + rows, 0)) : '';
  return rest.length
    ? [...lines, ['  …', others, t('rules_more', { count: rest.length, flag: isAddedUp ? '--json' : '--report' })]]
    : lines;
}

/** Of the exported rows, `warnings` say how many each rule warns of. */
export function summaryText(metrics: Metrics, warnings: Record<string, number>): string {
  const { rows, rules, dry_run: dryRun, changes, gaps } = metrics;
  const lost = Object.entries(rules).map(([id, { primary }]): [string, number] => [id, primary]);
  const table = tableText(
    [
      [t('rows_read'), number(rows.read)],
      [t('rows_rejected'), number(rows.rejected)],
      ...ruleLines(lost, metrics, true),
      [t('rows_filtered_out'), number(rows.filtered_out)],
      [t(dryRun ? 'rows_to_export' : 'rows_exported'), number(rows.exported)],
      ...(rows.warned ? [[t('rows_warned'), number(rows.warned)]] : []),
      // One row can have several warnings.
      ...ruleLines(Object.entries(warnings), metrics, false),
    ],
    [1],
  );
  const done = doneMessage(metrics);
  const changed = changes && changesMessage(changes, rows);
  const lines = [
    ...(changed ? [t(changed.code, changed.params)] : []),
    ...(gaps?.compared === 0 && rows.exported ? [t('gaps_unknown')] : []),
    dryRun ? t('dry_run_done') : t(done.code, done.params),
  ];
  return `${table}\n\n${lines.join('\n')}`;
}

/** The slices where most is at stake. Those that are kept are only counted. */
export function planText(plan: readonly PlanEntry[]): string {
  const change = (entry: PlanEntry, side: 'clean' | 'rejected'): string =>
    [...(showsBefore(entry) ? [entry.before[side]] : []), entry.after[side]].map(number).join(' → ');
  // A plan of the Spark job has no changes.
  const kinds = plan.every(({ changes }) => changes) ? CHANGE_KINDS : [];
  const changing = plan.filter(({ action }) => action !== 'kept');
  const [shown, rest] = cutShort(kinds.length ? changing.sort(byStake) : changing, MOST_SLICES);
  const rows = shown.map((entry) => [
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
  return [
    ...(rows.length ? [tableText([header, ...rows], [3, 4, 5, 6, 7])] : []),
    ...(rest.length ? [`… ${t('slices_more', { count: rest.length })}`] : []),
    t('plan_summary', planTotals(plan)),
  ].join('\n');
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
  const rows = entries.map((entry) => {
    const { id, timestamp, profile, format, dates, rows: counts, state } = entry;
    return [
      String(Number(id)),
      timestamp,
      `${profile} (${format})`,
      dates ? `${dates.first} – ${dates.last}` : '—',
      number(counts.exported),
      number(counts.rejected),
      t(`history_${state}`),
      runName(t, entry),
    ];
  });
  return tableText([header, ...rows], [0, 3, 4]);
}
