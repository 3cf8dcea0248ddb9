// What the window asks about an open dataset, as plain data.
import * as z from 'zod';
import type { Header } from './parsing/fields';
import { RULE_IDS, type RuleId } from './catalogue/rules';
import type { Notice, Translate } from './messages';
import type { Notation } from './parsing/cells';
import type { RowCounts, RuleCount } from './results';
import type { Format, Settings } from './settings/schema';

export const PAGE_ROWS = 200;

/** The catalogue columns by which units are charted. */
export const DIMENSIONS = ['delivery_category', 'weekday', 'month_period', 'volume_band', 'region'] as const;
export type Dimension = (typeof DIMENSIONS)[number];

const drillSchema = z.union([
  z.strictObject({ column: z.enum([...DIMENSIONS, 'country', 'is_high_value', 'is_free']), value: z.string() }),
  z.strictObject({ from: z.iso.date(), to: z.iso.date() }),
  z.strictObject({ primary: z.enum(RULE_IDS) }),
]);

/** A table of rows inside the filters. */
export const viewSchema = z.strictObject({
  kind: z.enum(['rejected', 'warned', 'clean']),
  reason: z.enum(RULE_IDS).optional(),
  /** The rows behind one bar of a chart. */
  drill: drillSchema.optional(),
  search: z.string().max(500).optional(),
  sort: z.strictObject({ column: z.string(), descending: z.boolean() }).optional(),
});

export type View = z.infer<typeof viewSchema>;

export interface Reason {
  rule: RuleId;
  field: Header | null;
  /** The offending cell, or the place of the kept row; null where it is missing. */
  value: string | null;
}

export function reasonText(t: Translate, { rule, field, value }: Reason): string {
  const shown = value && value.length > 60 ? `${value.slice(0, 60)}…` : (value ?? '');
  return t(`reason_${rule}`, {
    field: field ? t(`field_${field}`) : '',
    value: shown,
    missing: value === null ? 'yes' : 'no',
  });
}

export interface Row {
  id: number;
  file: string;
  line: number;
  /** The nine cells as typed or, in the clean view, the profile's columns. */
  cells: (string | null)[];
  /** The text of a malformed row. */
  raw: string | null;
  reasons: Reason[];
}

export interface Page {
  offset: number;
  total: number;
  rows: Row[];
}

export interface RowDetail extends Row {
  /** The nine cells before any correction. */
  original: (string | null)[];
  /** The nine cells without their padding, and null where missing: what a replacement looks for. */
  cleaned: (string | null)[];
  /** For a duplicate, the row that was kept. */
  kept: Row | null;
}

export interface Cause extends Reason {
  rows: number;
}

export interface Split {
  kept: number;
  rejected: number;
}

/** Covers the selection. Amounts are exact decimal text. */
export interface Quality extends Split {
  byRule: { rule: RuleId; rows: number }[];
  step: 'day' | 'week' | 'month' | 'year';
  byTime: (Split & { from: string; to: string })[];
  byCountry: (Split & { country: string })[];
  units: Record<Dimension, { value: string; units: string }[]>;
  highValue: number;
  free: number;
  /** Null unless all kept rows are of one country, since currencies differ. */
  money: { country: string; total: string } | null;
}

export interface Summary {
  files: { name: string; size: number; notation: Notation }[];
  rows: RowCounts;
  rules: Record<RuleId, RuleCount & { catches: number }>;
  countries: { country: string; rows: number }[];
  /** Every month with a row, as YYYY-MM. */
  months: string[];
  correctionUses: number[];
  notices: Notice[];
  quality: Quality;
}

/** What a recipe comes to, which needs no data. */
export interface Description {
  settings: Settings;
  columns: { name: string; numeric: boolean }[];
  hasTablePerDate: boolean;
  /** The profile's own format. */
  profileFormat: Format;
  profiles: string[];
  environments: string[];
}
