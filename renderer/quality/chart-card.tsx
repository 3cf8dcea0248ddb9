import { memo, type ReactNode } from 'react';
import {
  Bar,
  BarChart,
  CartesianGrid,
  LabelList,
  Tooltip,
  XAxis,
  YAxis,
  type BarShapeProps,
  type XAxisTickContentProps,
  type YAxisTickContentProps,
} from 'recharts';
import type { Chart } from '../../shared/charts';
import { useLocale } from '../app/locale';
import { showView } from '../app/screen';
import { Card } from '../ui/card';

type Entry = Chart['bars'][number];

/** Beyond this many, tabbing through the bars would be a chore. */
const FEW_BARS = 16;
const TIME_LABELS = 6;

/** Recharts' own ticks measure their text to wrap it, which is much of the cost of drawing a chart. */
function Tick({
  x,
  y,
  payload,
  textAnchor,
  tickFormatter,
  index,
}: XAxisTickContentProps | YAxisTickContentProps): ReactNode {
  return (
    <text className="tick" x={x} y={y} dy={textAnchor === 'middle' ? '0.8em' : '0.35em'} textAnchor={textAnchor}>
      {tickFormatter?.(payload.value, index) ?? String(payload.value)}
    </text>
  );
}

const AXIS = { tickLine: false, axisLine: false, tick: Tick, interval: 0 } as const;

function SegmentShape({ chart, at, shape }: { chart: Chart; at: number; shape: BarShapeProps }): ReactNode {
  const { x, y, width, height } = shape;
  const { label, segments } = shape.payload as Entry;
  const [segment, series] = [segments[at], chart.series[at]];
  if (!segment?.size || !series) return null;
  const open = (): void => showView(segment.opens);
  return (
    <rect
      className={`bar ${series.tone}`}
      x={Math.min(x, x + width)}
      y={Math.min(y, y + height)}
      width={Math.max(2, Math.abs(width))}
      height={Math.max(2, Math.abs(height))}
      rx={2}
      role="button"
      tabIndex={chart.bars.length <= FEW_BARS ? 0 : -1}
      aria-label={`${label}, ${series.name}: ${segment.text}`}
      onClick={open}
      onKeyDown={({ key }) => (key === 'Enter' || key === ' ') && open()}
    />
  );
}

function Details({ chart, entry }: { chart: Chart; entry: Entry | undefined }): ReactNode {
  return (
    entry && (
      <div className="popup tooltip">
        <strong>{entry.label}</strong>
        {chart.series.map(({ name, tone }, at) => (
          <span key={name} className={`key ${tone}`}>
            {name}: {entry.segments[at]?.text}
          </span>
        ))}
      </div>
    )
  );
}

function Plot({ chart }: { chart: Chart }): ReactNode {
  const { format } = useLocale();
  const { bars, series, direction, limit } = chart;
  const isRows = direction === 'rows';
  const longestLabel = Math.max(...bars.map(({ label }) => label.length));
  return (
    <BarChart
      responsive
      className="plot"
      style={{ minHeight: isRows ? bars.length * 20 : undefined }}
      data={bars}
      layout={isRows ? 'vertical' : 'horizontal'}
      accessibilityLayer={false}
      margin={{ top: isRows ? 0 : 8, right: isRows ? 60 : 20, bottom: 0, left: 0 }}
      barCategoryGap="16%"
    >
      {!isRows && <CartesianGrid vertical={false} syncWithTicks stroke="var(--line)" />}
      {isRows ? (
        <XAxis type="number" hide domain={[0, limit ?? 'dataMax']} />
      ) : (
        <XAxis
          dataKey="label"
          height={22}
          {...AXIS}
          interval={chart.id === 'time' ? Math.ceil(bars.length / TIME_LABELS) - 1 : 0}
        />
      )}
      {isRows ? (
        <YAxis type="category" dataKey="label" width={16 + longestLabel * 6.4} {...AXIS} />
      ) : (
        <YAxis width={52} tickCount={4} allowDecimals={false} tickFormatter={format.compact} {...AXIS} />
      )}
      <Tooltip
        isAnimationActive={false}
        cursor={{ fill: 'var(--sunken)', stroke: 'none' }}
        content={({ payload }) => <Details chart={chart} entry={payload[0]?.payload as Entry | undefined} />}
      />
      {series.map(({ name }, at) => (
        <Bar
          key={name}
          stackId="all"
          dataKey={`segments.${at}.size`}
          maxBarSize={isRows ? 20 : 48}
          isAnimationActive={false}
          shape={(shape: BarShapeProps) => <SegmentShape chart={chart} at={at} shape={shape} />}
        >
          {isRows && (
            <LabelList dataKey={`segments.${at}.text`} position="right" className="bar-label" fill="var(--text)" />
          )}
        </Bar>
      ))}
    </BarChart>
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
    </Card>
  );
});
