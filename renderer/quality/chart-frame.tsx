// Recharts works a whole chart out again when its data changes, which takes longer than the query.
// So it lays out only empty slots on a scale from 0 to 1, and the parts in them read the figures from a context.
import { memo, useMemo, type ReactNode } from 'react';
import { Bar, BarChart, CartesianGrid, Tooltip, XAxis, YAxis, type BarShapeProps } from 'recharts';
import type { Chart } from '../../shared/charts';
import { BarInSlot, Details, LabelTick, ScaleTick, type Slot, type TickProps } from './chart-parts';
import { MARKS } from './scaled-chart';

const AXIS = { tickLine: false, axisLine: false, interval: 0 } as const;
const LABELS = {
  ...AXIS,
  type: 'category',
  dataKey: 'at',
  tick: (props: TickProps) => <LabelTick {...props} />,
} as const;
const SCALE = {
  ...AXIS,
  type: 'number',
  domain: [0, 1],
  ticks: MARKS,
  tick: (props: TickProps) => <ScaleTick {...props} />,
} as const;
const MARGINS = { rows: { top: 0, right: 60, bottom: 0, left: 0 }, columns: { top: 8, right: 20, bottom: 0, left: 0 } };
const CURSOR = { fill: 'var(--sunken)', stroke: 'none' };

const shape = (props: BarShapeProps): ReactNode => <BarInSlot {...props} />;

interface Props {
  direction: Chart['direction'];
  count: number;
  labelWidth: number;
  labelsSkipped: number;
}

export const ChartFrame = memo(function ChartFrame({ direction, count, labelWidth, labelsSkipped }: Props): ReactNode {
  const isRows = direction === 'rows';
  const slots = useMemo(() => Array.from({ length: count }, (_, at): Slot => ({ at, length: 1 })), [count]);
  return (
    <BarChart
      responsive
      className="plot"
      style={{ minHeight: isRows ? count * 20 : undefined }}
      data={slots}
      layout={isRows ? 'vertical' : 'horizontal'}
      accessibilityLayer={false}
      margin={MARGINS[direction]}
      barCategoryGap="16%"
    >
      {!isRows && <CartesianGrid vertical={false} syncWithTicks stroke="var(--line)" />}
      {isRows ? <XAxis {...SCALE} hide /> : <XAxis {...LABELS} height={22} interval={labelsSkipped} />}
      {isRows ? <YAxis {...LABELS} width={labelWidth} /> : <YAxis {...SCALE} width={52} />}
      <Tooltip isAnimationActive={false} cursor={CURSOR} content={Details} />
      <Bar dataKey="length" maxBarSize={isRows ? 20 : 48} isAnimationActive={false} shape={shape} />
    </BarChart>
  );
});
