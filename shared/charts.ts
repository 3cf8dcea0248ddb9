// The quality figures as charts, ready to draw. The window and the report both draw these.
import { MONTH_PERIODS, VOLUME_BANDS } from './catalogue/computed';
import type { LocalFormats } from './local-formats';
import { firstFew, type Translate } from './messages';
import { ruleName, type Dimension, type Quality, type RuleWording, type Split, type View } from './review';
import type { Selection } from './catalogue/choices';
import type { Settings } from './settings/schema';

const MOST_REGIONS = 12;
const NAMED_RULES = 3;
const MONDAY_FIRST = [2, 3, 4, 5, 6, 7, 1];

export type Tone = 'kept' | 'rejected' | 'units';

export interface Segment {
  /** For drawing only; `text` is exact. */
  size: number;
  text: string;
  opens: View | (() => void);
}

export interface Chart {
  id: string;
  title: string;
  note?: string | undefined;
  direction: 'rows' | 'columns';
  /** The end of the scale, where it is not the largest bar. */
  limit?: number;
  series: { name: string; tone: Tone }[];
  /** One segment for each series, stacked. */
  bars: { label: string; segments: Segment[] }[];
}

export interface Stat {
  title: string;
  value: string;
  detail: string;
  opens?: View;
  isInflated?: boolean | undefined;
}

const passRate = ({ kept, rejected }: Split): number => kept / (kept + rejected);

export function statsOf(quality: Quality, t: Translate, format: LocalFormats): Stat[] {
  const { kept, rejected, money, isInflated } = quality;
  const share = (title: string, part: number, whole: number, opens: View): Stat => ({
    title,
    value: whole ? format.percent(part / whole) : '—',
    detail: t('stat_share', { part, whole }),
    opens,
  });
  return [
    share(t('stat_pass_rate'), kept, kept + rejected, { kind: 'clean' }),
    share(t('stat_high_value'), quality.highValue, kept, {
      kind: 'clean',
      drill: { column: 'is_high_value', value: 'true' },
    }),
    share(t('stat_free'), quality.free, kept, { kind: 'clean', drill: { column: 'is_free', value: 'true' } }),
    {
      title: t('stat_money'),
      isInflated,
      value: money ? format.number(money.total) : '—',
      detail: money
        ? t(isInflated ? 'stat_money_inflated' : 'stat_money_in', { country: format.country(money.country) })
        : t(isInflated ? 'stat_money_doubt' : kept ? 'stat_money_mixed' : 'stat_money_none'),
    },
  ];
}

function unitCharts({ units }: Quality, t: Translate, format: LocalFormats): Chart[] {
  const chart = (column: Dimension, title: string, values: (readonly [value: string, label: string])[]): Chart => ({
    id: column,
    title,
    direction: 'columns',
    series: [{ name: t('series_units'), tone: 'units' }],
    bars: (units[column].length ? values : []).map(([value, label]) => {
      const amount = units[column].find((entry) => entry.value === value)?.units ?? '0';
      return {
        label,
        segments: [
          { size: Number(amount), text: format.number(amount), opens: { kind: 'clean', drill: { column, value } } },
        ],
      };
    }),
  });
  const regions = units.region.toSorted((a, b) => Number(b.units) - Number(a.units)).slice(0, MOST_REGIONS);
  return [
    chart(
      'delivery_category',
      t('chart_category'),
      (['RUTINA', 'BONIFICACION'] as const).map((value) => [value, t(`value_${value}`)]),
    ),
    chart(
      'weekday',
      t('chart_weekday'),
      MONDAY_FIRST.map((day) => [String(day), format.weekday(day, 'short')]),
    ),
    chart(
      'month_period',
      t('chart_period'),
      MONTH_PERIODS.map((value) => [value, t(`value_${value}`)]),
    ),
    chart(
      'volume_band',
      t('chart_band'),
      VOLUME_BANDS.map((value) => [value, t(`value_${value}`)]),
    ),
    chart(
      'region',
      units.region.length > MOST_REGIONS ? t('chart_region_top', { count: MOST_REGIONS }) : t('chart_region'),
      regions.map(({ value }) => [value, value]),
    ),
  ];
}

const TIME_LABELS: Record<Quality['step'], Intl.DateTimeFormatOptions> = {
  day: { day: 'numeric', month: 'short' },
  week: { day: 'numeric', month: 'short' },
  month: { month: 'short', year: 'numeric' },
  year: { year: 'numeric' },
};

export function chartsOf(quality: Quality, wording: RuleWording, t: Translate, format: LocalFormats): Chart[] {
  const rows = (size: number, opens: View): Segment => ({ size, text: format.number(size), opens });
  const rejected = { name: t('rows_rejected'), tone: 'rejected' } as const;
  const overlapping = quality.byRule.flatMap(({ rule, rows: first, total }) =>
    total > first ? `${ruleName(t, wording, rule)} ${format.number(total)}` : [],
  );
  return [
    {
      id: 'rules',
      title: t('chart_rules'),
      note: overlapping.length ? t('chart_rules_note', { totals: firstFew(overlapping, NAMED_RULES) }) : undefined,
      direction: 'rows',
      series: [rejected],
      bars: quality.byRule.map(({ rule, rows: count }) => ({
        label: ruleName(t, wording, rule),
        segments: [rows(count, { kind: 'rejected', drill: { primary: rule } })],
      })),
    },
    {
      id: 'time',
      title: t('chart_time', { step: quality.step }),
      direction: 'columns',
      series: [{ name: t('series_kept'), tone: 'kept' }, rejected],
      bars: quality.byTime.map(({ from, to, ...split }) => ({
        label: format.day(from, TIME_LABELS[quality.step]),
        segments: [
          rows(split.kept, { kind: 'clean', drill: { from, to } }),
          rows(split.rejected, { kind: 'rejected', drill: { from, to } }),
        ],
      })),
    },
    {
      id: 'countries',
      title: t('chart_countries'),
      direction: 'rows',
      limit: 1,
      series: [{ name: t('stat_pass_rate'), tone: 'kept' }],
      bars: quality.byCountry.map(({ country, ...split }) => ({
        label: format.country(country),
        segments: [
          {
            size: passRate(split),
            text: format.percent(passRate(split)),
            opens: { kind: 'clean', drill: { column: 'country', value: country } },
          },
        ],
      })),
    },
    ...unitCharts(quality, t, format),
  ];
}

/** The filters in words. */
export function selectionText(
  { selections, ...common }: Settings['filters'],
  t: Translate,
  format: LocalFormats,
): string {
  const shared = rangeText(common, t, format);
  if (!selections) return shared;
  const own = selections.map((selection) => rangeText(selection, t, format)).join('; ') || t('no_selection');
  return Object.values(common).some(Boolean) ? `${shared} (${own})` : own;
}

function rangeText(
  { start_date: start, end_date: end, country }: Selection,
  t: Translate,
  format: LocalFormats,
): string {
  const [from, until] = [start && format.day(start), end && format.day(end)];
  const oneEnd = from ? t('dates_from', { start: from }) : until && t('dates_until', { end: until });
  const dates = from && until ? `${from} – ${until}` : (oneEnd ?? t('all_dates'));
  return `${dates} · ${country?.map(format.country).join(', ') ?? t('all_countries')}`;
}
