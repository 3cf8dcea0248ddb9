import { memo, useMemo, type ReactNode } from 'react';
import type { Chart } from '../../shared/charts';
import { useLocale } from '../app/locale';
import { Card } from '../ui/card';
import { ChartFrame } from './chart-frame';
import { ChartContext, LONGEST_LABEL, scaled } from './scaled-chart';

const TIME_LABELS = 6;

function Plot({ chart }: { chart: Chart }): ReactNode {
  const { id, bars, direction } = chart;
  return (
    <ChartContext value={useMemo(() => scaled(chart), [chart])}>
      <ChartFrame
        direction={direction}
        count={bars.length}
        labelWidth={
          direction === 'rows'
            ? 16 + Math.min(LONGEST_LABEL, Math.max(...bars.map(({ label }) => label.length))) * 6.4
            : 0
        }
        labelsSkipped={id === 'time' || id === 'trend' ? Math.ceil(bars.length / TIME_LABELS) - 1 : 0}
      />
    </ChartContext>
  );
}

export const ChartCard = memo(function ChartCard({ chart }: { chart: Chart }): ReactNode {
  const { t } = useLocale();
  const keys = chart.series.map(({ name, tone }) => (
    <span key={name} className={`key ${tone}`}>
      {name}
    </span>
  ));
  return (
    <Card
      title={chart.title}
      className={`chart ${chart.id}-chart`}
      aside={keys.length > 1 && <div className="legend">{keys}</div>}
    >
      {chart.bars.length ? <Plot chart={chart} /> : <p className="state">{t('chart_empty')}</p>}
      {chart.note && <small>{chart.note}</small>}
    </Card>
  );
});
