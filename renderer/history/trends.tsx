import type { ReactNode } from 'react';
import type { Chart, Segment } from '../../shared/charts';
import type { PastExport } from '../../shared/results';
import { ruleName } from '../../shared/review';
import { useLocale } from '../app/locale';
import { ChartCard } from '../quality/chart-card';

const MOST_EXPORTS = 26;

/** The pass rate and each rule's rejections, export by export. */
export function Trends({ entries, onOpen }: { entries: PastExport[]; onOpen: (entry: PastExport) => void }): ReactNode {
  const { t, format } = useLocale();
  const past = entries
    .filter(({ state, kind }) => !kind && state !== 'undone' && state !== 'withdrawn')
    .slice(0, MOST_EXPORTS)
    .reverse();
  const chart = (
    id: string,
    title: string,
    series: Chart['series'][number],
    figure: (entry: PastExport) => Omit<Segment, 'opens'>,
  ): Chart => ({
    id,
    title,
    direction: 'columns',
    series: [series],
    bars: past.map((entry) => ({
      label: `#${Number(entry.id)}`,
      segments: [{ ...figure(entry), opens: () => onOpen(entry) }],
    })),
  });
  const passRate = chart('trend', t('trend_pass_rate'), { name: t('stat_pass_rate'), tone: 'kept' }, ({ rows }) => {
    const rate = rows.read ? (rows.read - rows.rejected) / rows.read : 0;
    return { size: rate * 100, text: format.percent(rate) };
  });
  const lostTo = (id: string): number => past.reduce((sum, { rules }) => sum + (rules[id]?.primary ?? 0), 0);
  const ids = [...new Set(past.flatMap(({ rules }) => Object.keys(rules)))]
    .filter(lostTo)
    .sort((a, b) => lostTo(b) - lostTo(a));
  const wording = { own_rules: Object.fromEntries(past.flatMap(({ ownRules }) => Object.entries(ownRules))) };
  const byRule = ids.map((id) =>
    chart(
      'trend',
      t('trend_rule', { rule: ruleName(t, wording, id) }),
      { name: t('rows_rejected'), tone: 'rejected' },
      ({ rules }) => {
        const size = rules[id]?.primary ?? 0;
        return { size, text: format.number(size) };
      },
    ),
  );
  return (
    past.length > 0 && (
      <div className="charts">
        {[{ ...passRate, limit: 100 }, ...byRule].map((one) => (
          <ChartCard key={one.title} chart={one} />
        ))}
      </div>
    )
  );
}
