import { createContext, memo, use, type ReactNode } from 'react';
import {
  Bar,
  BarChart,
  CartesianGrid,
  LabelList,
  Tooltip,
  XAxis,
  YAxis,
  type BarShapeProps,
  type TooltipContentProps,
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

const ChartContext = createContext<Chart | null>(null);

function SegmentShape({ at, shape }: { at: number; shape: BarShapeProps }): ReactNode {
  const chart = use(ChartContext);
  const { x, y, width, height } = shape;
  const { label, segments } = shape.payload as Entry;
  const [segment, series] = [segments[at], chart?.series[at]];
  if (!chart || !segment?.size || !series) return null;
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

function Details({ payload }: TooltipContentProps): ReactNode {
  const chart = use(ChartContext);
  const entry = payload[0]?.payload as Entry | undefined;
  return (
    entry && (
      <div className="popup tooltip">
        <strong>{entry.label}</strong>
        {chart?.series.map(({ name, tone }, at) => (
          <span key={name} className={`key ${tone}`}>
            {name}: {entry.segments[at]?.text}
          </span>
        ))}
      </div>
    )
  );
}

interface PartsProps {
  isRows: boolean;
  seriesCount: number;
  limit: number | undefined;
  labelWidth: number;
  labelsSkipped: number;
}

/** Recharts registers a part anew whenever it gets other props, so these stay as they are while only the data changes. */
const Parts = memo(function Parts({ isRows, seriesCount, limit, labelWidth, labelsSkipped }: PartsProps): ReactNode {
  const { format } = useLocale();
  return (
    <>
      {!isRows && <CartesianGrid vertical={false} syncWithTicks stroke="var(--line)" />}
      {isRows ? (
        <XAxis type="number" hide domain={[0, limit ?? 'dataMax']} />
      ) : (
        <XAxis dataKey="label" height={22} {...AXIS} interval={labelsSkipped} />
      )}
      {isRows ? (
        <YAxis type="category" dataKey="label" width={labelWidth} {...AXIS} />
      ) : (
        <YAxis width={52} tickCount={4} allowDecimals={false} tickFormatter={format.compact} {...AXIS} />
      )}
      <Tooltip isAnimationActive={false} cursor={{ fill: 'var(--sunken)', stroke: 'none' }} content={Details} />
      {Array.from({ length: seriesCount }, (_, at) => (
        <Bar
          key={at}
          stackId="all"
          dataKey={`segments.${at}.size`}
          maxBarSize={isRows ? 20 : 48}
          isAnimationActive={false}
          shape={(shape: BarShapeProps) => <SegmentShape at={at} shape={shape} />}
        >
          {isRows && (
            <LabelList dataKey={`segments.${at}.text`} position="right" className="bar-label" fill="var(--text)" />
          )}
        </Bar>
      ))}
    </>
  );
});

const MARGINS = { rows: { top: 0, right: 60, bottom: 0, left: 0 }, columns: { top: 8, right: 20, bottom: 0, left: 0 } };

function Plot({ chart }: { chart: Chart }): ReactNode {
  const { bars, series, direction, limit } = chart;
  const isRows = direction === 'rows';
  return (
    <ChartContext value={chart}>
      <BarChart
        responsive
        className="plot"
        style={{ minHeight: isRows ? bars.length * 20 : undefined }}
        data={bars}
        layout={isRows ? 'vertical' : 'horizontal'}
        accessibilityLayer={false}
        margin={MARGINS[direction]}
        barCategoryGap="16%"
      >
        <Parts
          isRows={isRows}
          seriesCount={series.length}
          limit={limit}
          labelWidth={isRows ? 16 + Math.max(...bars.map(({ label }) => label.length)) * 6.4 : 0}
          labelsSkipped={chart.id === 'time' ? Math.ceil(bars.length / TIME_LABELS) - 1 : 0}
        />
      </BarChart>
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
    </Card>
  );
});
