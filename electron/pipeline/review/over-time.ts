import type { Quality } from '../../../shared/review';

type Bars = Quality['byTime'];

const MOST_BARS = 62;
const DAY_MS = 86_400_000;

/** Days of one period get one key. Weeks start on Monday, as 29 December 1969 did. */
const PERIOD_OF: Record<Quality['step'], (iso: string) => string | number> = {
  day: (iso) => iso,
  week: (iso) => Math.floor((Date.parse(iso) / DAY_MS + 3) / 7),
  month: (iso) => iso.slice(0, 7),
  year: (iso) => iso.slice(0, 4),
};

function merged(days: Bars, step: Quality['step']): Bars {
  const bars = new Map<string | number, Bars[number]>();
  for (const day of days) {
    const period = PERIOD_OF[step](day.from);
    const { from, kept, rejected } = bars.get(period) ?? { from: day.from, kept: 0, rejected: 0 };
    bars.set(period, { from, to: day.to, kept: kept + day.kept, rejected: rejected + day.rejected });
  }
  return [...bars.values()];
}

/** From days in order, the bars of the finest step that a chart has room for. */
export function overTime(days: Bars): Pick<Quality, 'step' | 'byTime'> {
  const step = (['day', 'week', 'month'] as const).find((unit) => merged(days, unit).length <= MOST_BARS) ?? 'year';
  return { step, byTime: merged(days, step) };
}
