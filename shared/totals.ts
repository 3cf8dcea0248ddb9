// Totals of a table of rows: what they can be grouped by, and their figures.
import type { LocalFormats } from './local-formats';
import { isMessageId, type Translate } from './messages';

export const TIME_KEYS = ['date', 'week', 'month'] as const;
export const CODE_KEYS = ['transport', 'route', 'material', 'delivery_type'] as const;
export const KEYS = ['country', ...TIME_KEYS, ...CODE_KEYS] as const;
export const FIGURES = ['rows', 'units', 'routine_units', 'bonus_units', 'bonus_share', 'total'] as const;
/** A group's units against those of the period before. */
export const CHANGES = ['units_change', 'units_change_share'] as const;

/** What clean rows are added up by at first. */
export const FIRST_KEYS: string[] = ['country', 'month'];

export type TimeKey = (typeof TIME_KEYS)[number];
export type Figure = (typeof FIGURES)[number];
export type TotalsFigure = Figure | (typeof CHANGES)[number];

const OWN_MARK = 'column.';
const TAKEN: readonly string[] = [...KEYS, 'reason', ...FIGURES, ...CHANGES];

/** The key of a kept column, or of a list's: its name, unless that is taken. */
export const ownKey = (column: string): string => (TAKEN.includes(column) ? OWN_MARK + column : column);

export const isTimeKey = (key: string): key is TimeKey => (TIME_KEYS as readonly string[]).includes(key);
export const isFigure = (name: string): name is Figure => (FIGURES as readonly string[]).includes(name);
export const isShare = (figure: string): boolean => figure === 'bonus_share' || figure === 'units_change_share';

/** The key whose periods are compared. With two, such as week and month, a group has no one period before it. */
export function comparedKey(by: readonly string[]): TimeKey | undefined {
  const [only, other] = by.filter(isTimeKey);
  return other ? undefined : only;
}

/** The columns that follow the keys. */
export function figuresFor(by: readonly string[], isRejected: boolean): TotalsFigure[] {
  return isRejected ? ['rows'] : [...FIGURES, ...(comparedKey(by) ? CHANGES : [])];
}

/** Amounts are exact text, and null where they cannot be told. */
export type Figures = Partial<Record<TotalsFigure, string | null>>;

/** What stands beside the table of groups. */
export interface Totals {
  overall: Figures;
  /** The first and the last day with a row. */
  dates: { first: string; last: string } | null;
  /** By the first key alone: its latest periods, or else its largest groups, out of `of`. */
  chart: { figure: Figure; groups: { value: string | null; amount: string }[]; of: number };
  /** Null where there is no money to show. */
  money: { basis: 'unit' | 'line'; isInflated: boolean } | null;
  /** Rows that lack their units or their price, as only another program stores them. */
  blank: number;
}

/** A key or a figure, for people. */
export function totalsHeading(t: Translate, name: string): string {
  const id = `totals_${name}`;
  return TAKEN.includes(name) && isMessageId(id) ? t(id) : name.replace(OWN_MARK, '');
}

export function figureText(format: LocalFormats, figure: TotalsFigure, amount: string | null | undefined): string {
  if (amount === null || amount === undefined) return '—';
  const sign = figure.startsWith('units_change') && Number(amount) > 0 ? '+' : '';
  if (figure === 'total') return format.money(amount);
  return sign + (isShare(figure) ? format.share(amount) : format.number(amount));
}
