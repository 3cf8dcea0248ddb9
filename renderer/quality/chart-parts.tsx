// What a chart shows of its figures, each in the place that the frame gives it.
import type { ReactNode } from 'react';
import type { BarShapeProps, TooltipContentProps, XAxisTickContentProps, YAxisTickContentProps } from 'recharts';
import { useLocale } from '../app/locale';
import { showView } from '../app/screen';
import { LONGEST_LABEL, MARKS, shareOf, useChart } from './scaled-chart';

/** Beyond this many, tabbing through the bars would be a chore. */
const FEW_BARS = 16;
const THINNEST = 2;
const LABEL_GAP = 5;

/** The whole length of the scale, for the bar at this index. */
export interface Slot {
  at: number;
  length: 1;
}

export type TickProps = XAxisTickContentProps | YAxisTickContentProps;

/** Recharts' own ticks measure their text to wrap it, which is much of the cost of drawing a chart. */
const tickText = ({ x, y, textAnchor }: TickProps, text: string | undefined): ReactNode => (
  <text className="tick" x={x} y={y} dy={textAnchor === 'middle' ? '0.8em' : '0.35em'} textAnchor={textAnchor}>
    {text}
  </text>
);

export function LabelTick(props: TickProps): ReactNode {
  const label = useChart().bars[Number(props.payload.value)]?.label ?? '';
  return tickText(props, label.length > LONGEST_LABEL ? `${label.slice(0, LONGEST_LABEL - 1)}…` : label);
}

export function ScaleTick(props: TickProps): ReactNode {
  const { format } = useLocale();
  return tickText(props, format.compact(useChart().scale[MARKS.indexOf(Number(props.payload.value))] ?? 0));
}

export function BarInSlot({ x, y, width, height, payload }: BarShapeProps): ReactNode {
  const chart = useChart();
  const { bars, series, direction } = chart;
  const { label, segments = [] } = bars[(payload as Slot).at] ?? {};
  return segments.map(({ size, text, opens }, at) => {
    const below = segments.slice(0, at).reduce((sum, segment) => sum + segment.size, 0);
    const [from, to] = [shareOf(chart, below + Math.min(size, 0)), shareOf(chart, below + Math.max(size, 0))];
    const box =
      direction === 'rows'
        ? { x: x + from * width, y, width: (to - from) * width, height }
        : { x, y: y + (1 - to) * height, width, height: (to - from) * height };
    const open = (): void => (typeof opens === 'function' ? opens() : showView(opens));
    return (
      <g key={at}>
        {!!size && (
          <rect
            className={`bar ${series[at]?.tone}`}
            {...box}
            width={Math.max(THINNEST, box.width)}
            height={Math.max(THINNEST, box.height)}
            rx={2}
            role="button"
            tabIndex={bars.length <= FEW_BARS ? 0 : -1}
            aria-label={`${label}, ${series[at]?.name}: ${text}`}
            onClick={open}
            onKeyDown={({ key }) => (key === 'Enter' || key === ' ') && open()}
          />
        )}
        {direction === 'rows' && (
          <text
            className="bar-label"
            x={box.x + box.width + LABEL_GAP}
            y={y + height / 2}
            dy="0.35em"
            fill="var(--text)"
          >
            {text}
          </text>
        )}
      </g>
    );
  });
}

export function Details({ payload }: TooltipContentProps): ReactNode {
  const { bars, series } = useChart();
  const bar = bars[(payload[0]?.payload as Slot | undefined)?.at ?? -1];
  return (
    bar && (
      <div className="popup tooltip">
        <strong>{bar.label}</strong>
        {series.map(({ name, tone }, at) => (
          <span key={name} className={`key ${tone}`}>
            {name}: {bar.segments[at]?.text}
          </span>
        ))}
      </div>
    )
  );
}
