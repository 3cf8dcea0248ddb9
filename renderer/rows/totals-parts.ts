// Totals as the table and the chart show them.
import type { Chart } from '../../shared/charts';
import type { LocalFormats } from '../../shared/local-formats';
import type { Translate } from '../../shared/messages';
import { ruleName, type RuleWording, type View } from '../../shared/review';
import { figureText, isShare, isTimeKey, totalsHeading, type Totals, type TotalsFigure } from '../../shared/totals';
import type { Column } from './columns';

export interface Words {
  t: Translate;
  format: LocalFormats;
  wording: RuleWording;
}

/** Two keys and every figure fit a small screen. */
const WIDTHS: Partial<Record<string, number>> = {
  country: 108,
  date: 136,
  reason: 260,
  delivery_type: 124,
  rows: 76,
  bonus_units: 104,
  bonus_share: 112,
  total: 136,
  units_change: 140,
};

export function keyLabel({ t, format, wording }: Words, key: string, value: string | null | undefined): string {
  if (!value) return t(key === 'country' || isTimeKey(key) ? 'plan_unreadable' : 'cell_empty');
  if (key === 'country') return format.country(value);
  if (key === 'date') return format.day(value, { weekday: 'short', day: 'numeric', month: 'short', year: 'numeric' });
  if (key === 'month') return format.day(`${value}-01`, { month: 'short', year: 'numeric' });
  return key === 'reason' ? ruleName(t, wording, value) : value;
}

export function totalsColumns(words: Words, by: readonly string[], figures: readonly TotalsFigure[]): Column[] {
  const column = (id: string, kind: Column['kind'], text: Column['text']): Column => ({
    ...{ id, kind, text },
    title: totalsHeading(words.t, id),
    size: WIDTHS[id] ?? 94,
  });
  return [
    ...by.map((key, at) => column(key, 'text', ({ cells }) => keyLabel(words, key, cells[at]))),
    ...figures.map((figure, at) =>
      column(figure, 'number', ({ cells }) => figureText(words.format, figure, cells[by.length + at])),
    ),
  ];
}

/** The rows that have these values in the view's first keys. */
export function rowsOfGroup(view: View, values: readonly (string | null)[]): View {
  const group = view.by?.slice(0, values.length).map((key, at) => ({ key, value: values[at] ?? null }));
  return { ...view, group, by: undefined, sort: undefined };
}

export function totalsChart(words: Words, view: View, { figure, groups, of }: Totals['chart']): Chart {
  const { t, format } = words;
  const [key = ''] = view.by ?? [];
  const name = totalsHeading(t, figure);
  const params = {
    figure: name,
    key: totalsHeading(t, key),
    which: isTimeKey(key) ? 'latest' : 'largest',
    shown: groups.length,
    of,
  };
  return {
    id: isTimeKey(key) ? 'time' : 'groups',
    title: t(of > groups.length ? 'totals_chart_part' : 'totals_chart', params),
    direction: 'columns',
    series: [{ name, tone: view.kind === 'rejected' ? 'rejected' : 'units' }],
    bars: groups.map(({ value, amount }) => ({
      label: key === 'date' && value ? format.day(value) : keyLabel(words, key, value),
      segments: [
        {
          size: Number(amount) * (isShare(figure) ? 100 : 1),
          text: figureText(format, figure, amount),
          opens: rowsOfGroup(view, [value]),
        },
      ],
    })),
  };
}
