// What the catalogues need of the settings. The settings' schema is built on the catalogues, and gives all of this.
import type { DecimalMark } from '../parsing/amounts';
import type { DateOrder } from '../parsing/dates';
import type { Header } from '../parsing/fields';

export const SEVERITIES = ['reject', 'warn', 'off'] as const;
export type Severity = (typeof SEVERITIES)[number];

export interface Selection {
  start_date: string | null;
  end_date: string | null;
  country: string[] | null;
}

export interface Correction {
  column: Header;
  to: string | null;
  from?: string | null | undefined;
  row?: (string | null)[] | undefined;
  kept?: Record<string, string | null> | undefined;
  nth?: number | undefined;
  line?: number | undefined;
  file?: string | undefined;
}

export interface List {
  path: string;
  /** For each input column, the list's heading. */
  match: Record<string, string>;
  valid_from: string | null;
  valid_to: string | null;
  unit_factors: Record<string, string>;
  columns: Record<string, string>;
  missing: Severity;
  /** Leading zeros and letter case do not count. */
  loose: boolean;
  sheet: string | null;
  encoding: string | null;
  decimal: DecimalMark | null;
  date_order: DateOrder | null;
}

export interface CellTest {
  in?: string[] | undefined;
  not_in?: string[] | undefined;
  min?: string | undefined;
  max?: string | undefined;
  matches?: string | undefined;
  present?: boolean | undefined;
}

export interface OwnRule {
  message: string;
  severity: Severity;
  when: Record<string, CellTest>;
  require: Record<string, CellTest>;
}

export interface Choices {
  corrections: Correction[];
  keep_columns: string[];
  lists: Record<string, List>;
  own_rules: Record<string, OwnRule>;
  filters: Selection & { selections: Selection[] | null };
  delivery_types: { routine: string[]; bonus: string[] };
  unit_factors: Record<string, number>;
  countries: string[] | null;
  rules: Record<string, Severity>;
  input: {
    missing: string[];
    assume: { restored_codes: boolean | null };
    code_marks: Partial<Record<Header, 'keep' | 'remove' | null>>;
  };
  quality: { max_ratio: Record<string, number | null> };
  duplicate_key: string[];
  total_basis: 'unit' | 'line';
  unit_price_basis: 'unit' | 'quantity';
  thresholds: {
    high_value: number;
    price_outlier: number;
    volume: { low: number; medium: number; high: number };
    month: { start: number; middle: number };
  };
}

export const NO_FILTERS: Selection = { start_date: null, end_date: null, country: null };

/** For choosing partitions and slices. `isInsideFilters` says the same of rows. */
export const isSelected =
  ({ start_date: first, end_date: last, country: codes }: Selection) =>
  ({ date, country }: { date: string | null; country: string | null }): boolean =>
    (!date || (date >= (first ?? date) && date <= (last ?? date))) && (!country || !codes || codes.includes(country));
