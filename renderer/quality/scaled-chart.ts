import { createContext, use } from 'react';
import { getNiceTickValues } from 'recharts';
import type { Chart } from '../../shared/charts';

/** Where the marks of the scale stand, as shares of its length. */
export const MARKS: readonly number[] = [0, 1 / 3, 2 / 3, 1];

/** In characters. An own rule's name may be a whole sentence. */
export const LONGEST_LABEL = 34;

export interface ScaledChart extends Chart {
  /** The value at each of `MARKS`; a chart of rows has only the ends. */
  scale: number[];
}

export function scaled(chart: Chart): ScaledChart {
  const sums = chart.bars.map(({ segments }) => segments.reduce((sum, { size }) => sum + size, 0));
  const ends: [number, number] = [Math.min(0, ...sums), chart.limit ?? Math.max(0, ...sums)];
  if (chart.direction === 'rows') return { ...chart, scale: ends };
  const { limit } = chart;
  return {
    ...chart,
    scale: limit ? MARKS.map((mark) => Math.round(mark * limit)) : getNiceTickValues(ends, MARKS.length, false),
  };
}

/** How far along the scale a value is, from 0 to 1. */
export function shareOf({ scale }: ScaledChart, value: number): number {
  const [start = 0, end = 0] = [scale[0], scale.at(-1)];
  return (value - start) / (end - start || 1);
}

export const ChartContext = createContext<ScaledChart | null>(null);

export function useChart(): ScaledChart {
  const chart = use(ChartContext);
  if (!chart) throw new Error('Only a chart card has a chart');
  return chart;
}
