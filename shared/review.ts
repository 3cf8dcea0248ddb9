// What the window asks about an open dataset, as plain data.
import * as z from 'zod';
import { isBuiltIn, LIST_RULE } from './catalogue/all-rules';
import type { RowPlace } from './catalogue/corrections';
import type { Removal } from './catalogue/removals';
import { isHeader } from './parsing/fields';
import type { Message, MessageId, Notice, Translate } from './messages';
import type { Notation } from './parsing/cells';
import type { Changes, Gap, LineCounts, PlanEntry, RowCounts, RuleCount } from './results';
import type { Correction, Settings } from './settings/schema';

export const PAGE_ROWS = 200;

/** The catalogue columns by which units are charted. */
export const DIMENSIONS = ['delivery_category', 'weekday', 'month_period', 'volume_band', 'region'] as const;
export type Dimension = (typeof DIMENSIONS)[number];

const drillSchema = z.union([
  z.strictObject({ column: z.enum([...DIMENSIONS, 'country', 'is_high_value', 'is_free']), value: z.string() }),
  z.strictObject({ from: z.iso.date(), to: z.iso.date() }),
  z.strictObject({ primary: z.string() }),
]);

/** A plain number, or an ISO date. */
const limit = z.union([z.string().regex(/^-?\d{1,20}(\.\d{1,18})?$/), z.iso.date()]).optional();

const columnFilterSchema = z.strictObject({
  /** The empty text stands for an empty cell. */
  values: z.array(z.string()).optional(),
  isExcluding: z.boolean().optional(),
  min: limit,
  max: limit,
});

export type ColumnFilter = z.infer<typeof columnFilterSchema>;
export type ColumnKind = 'text' | 'number' | 'date';

export interface ColumnValues {
  values: { value: string; rows: number }[];
  /** How many different values there are, shown or not. */
  total: number;
}

/** A table of rows inside the filters. */
export const viewSchema = z.strictObject({
  kind: z.enum(['rejected', 'warned', 'clean', 'changes']),
  /** The rows are those that the output folder holds, and not the input's. */
  isStored: z.boolean().optional(),
  /** Those rows also say where they came from. */
  hasSource: z.boolean().optional(),
  /** With keys, the table shows the totals of its rows, and `sort` names one of those columns. */
  by: z.array(z.string()).min(1).optional(),
  /** The rows behind one group of totals: its value for each key. */
  group: z.array(z.strictObject({ key: z.string(), value: z.string().nullable() })).optional(),
  /** Which of an export's changes: of one slice, or of all. `changed` is the added and the removed rows together.
   * `paired` is the stored rows that the input lacks although it has their delivery, with its new rows of those.
   * `rejected` is the stored rejected rows that go.
   */
  changes: z
    .strictObject({
      kind: z.enum(['changed', 'paired', 'added', 'removed', 'unchanged', 'rejected']),
      date: z.string().optional(),
      country: z.string().optional(),
    })
    .optional(),
  /** By column. They narrow the view alone. */
  filters: z.record(z.string(), columnFilterSchema).optional(),
  reason: z.string().optional(),
  /** The rows behind one bar of a chart. */
  drill: drillSchema.optional(),
  search: z.string().max(500).optional(),
  sort: z.strictObject({ column: z.string(), descending: z.boolean() }).optional(),
});

export type View = z.infer<typeof viewSchema>;

/** A column of a saved view, where the window orders, hides or names them. */
export const savedColumnSchema = z.strictObject({ id: z.string(), title: z.string() });
export type ShownColumn = z.infer<typeof savedColumnSchema>;

export interface Reason {
  rule: string;
  /** The column at fault. */
  field: string | null;
  /** The offending cell, or the place of the kept row; null where it is missing. */
  value: string | null;
  /** For an unusual price. */
  usual?: string;
}

/** What names the user's own rules. */
export interface RuleWording {
  own_rules: Record<string, { message: string }>;
}

/** A message to translate, or the user's own words. */
export function ruleText(id: string, { own_rules: own }: RuleWording): string | Message {
  if (isBuiltIn(id)) return { code: `rule_${id}` };
  if (id.startsWith(LIST_RULE)) return { code: 'rule_not_in', params: { list: id.slice(LIST_RULE.length) } };
  return own[id]?.message || id;
}

const worded = (t: Translate, text: string | Message): string =>
  typeof text === 'string' ? text : t(text.code, text.params);

export const ruleName = (t: Translate, wording: RuleWording, id: string): string => worded(t, ruleText(id, wording));

const COLUMN_NAMES = new Map<string, MessageId>([
  ['#date', 'field_fecha_proceso'],
  ['#country', 'field_pais'],
  ['units', 'subject_units'],
  ['unit_price', 'subject_unit_price'],
  ['total', 'subject_total'],
]);

/** The user's own columns go by their headings. */
export function columnText(column: string): string | Message {
  const code = isHeader(column) ? (`field_${column}` as const) : COLUMN_NAMES.get(column);
  return code ? { code } : column;
}

export const columnName = (t: Translate, column: string): string => worded(t, columnText(column));

export function reasonText(t: Translate, wording: RuleWording, { rule, field, value, usual = '' }: Reason): string {
  const params = {
    field: field ? columnName(t, field) : '',
    value: value && value.length > 60 ? `${value.slice(0, 60)}…` : (value ?? ''),
    missing: value === null ? 'yes' : 'no',
  };
  if (isBuiltIn(rule)) return t(`reason_${rule}`, { ...params, usual });
  if (rule.startsWith(LIST_RULE)) return t('reason_not_in', { ...params, list: rule.slice(LIST_RULE.length) }).trim();
  return t('reason_own', { ...params, message: ruleName(t, wording, rule) });
}

export interface Row {
  id: number;
  file: string;
  line: number;
  /** The nine cells as typed and the kept ones or, in the clean view, the profile's columns. */
  cells: (string | null)[];
  /** Beside cells as typed: the nine as they are read, or as typed where they cannot be. */
  values?: (string | null)[];
  /** The text of a malformed row. */
  raw: string | null;
  reasons: Reason[];
  /** In the view of an export's changes, with the columns in which the row differs from its pair. */
  change?: keyof Changes;
  differing?: string[];
  /** For one that goes. */
  why?: Removal;
}

export interface Page {
  offset: number;
  total: number;
  rows: Row[];
}

export interface RowDetail extends Row {
  /** The nine cells before any correction. */
  original: (string | null)[];
  /** How a correction names this row. */
  place: RowPlace;
  /** The nine cells without their padding, and null where missing: what a replacement looks for. */
  cleaned: (string | null)[];
  /** For a duplicate, the row that was kept. */
  kept: Row | null;
}

/** What a folder knows of one of its rows. */
export interface StoredDetail extends Pick<Row, 'reasons' | 'raw'> {
  /** Null where no export of this Tamiz stored it. */
  export: { number: number; timestamp: string; user: string | null } | null;
  file: string | null;
  line: number | null;
  /** Its cells are only what its data file held. */
  isRebuilt: boolean;
  /** The nine as typed and corrected, and those of a corrected row as its file had them. */
  cells: (string | null)[];
  original: (string | null)[] | null;
  keys: { heading: string; cell: string | null }[];
}

export interface Cause extends Reason {
  rows: number;
  isWarning: boolean;
  /** The entries of a list that the value is most like. */
  nearest: string[];
}

/** What a list or a rule would catch in the whole input. */
export interface Trial {
  rows: number;
  examples: { line: number; column: string | null; value: string | null }[];
}

export interface ViewOrigin {
  /** The files that a saved view's first rows came from. */
  originals: string[];
  isFromFolder: boolean;
}

export interface MendedSheet {
  name: string;
  corrections: Correction[];
  /** By their lines in the sheet. */
  refused: { line: number; why: Message }[];
}

const MISFITS: readonly MessageId[] = ['mended_other_row', 'mended_no_line', 'mended_no_file'];

/** Whether some of its rows are not in the input, as when another week's file has overwritten the original. */
export const mayLackOriginal = ({ refused }: MendedSheet): boolean =>
  refused.some(({ why }) => MISFITS.includes(why.code));

/** The slices as they would stand after an export. */
export interface Calendar {
  slices: PlanEntry[];
  /** Every day that has enough history to be judged. */
  judged: Gap[];
}

export interface Split {
  kept: number;
  rejected: number;
}

/** Covers the selection. Amounts are exact decimal text. */
export interface Quality extends Split {
  /** `rows` have the rule as their first reason, and `total` as any. */
  byRule: { rule: string; rows: number; total: number }[];
  step: 'day' | 'week' | 'month' | 'year';
  byTime: (Split & { from: string; to: string })[];
  byCountry: (Split & { country: string })[];
  units: Record<Dimension, { value: string; units: string }[]>;
  highValue: number;
  free: number;
  /** Null unless all kept rows are of one country, since currencies differ. */
  money: { country: string; total: string } | null;
  /** Each total multiplies by the units a price that seems to be a whole line's amount already. */
  isInflated: boolean;
}

export interface Summary {
  files: { name: string; size: number; notation: Notation; lines: LineCounts }[];
  rows: RowCounts;
  rules: Record<string, RuleCount & { catches: number }>;
  /** Of the exported rows, how many each rule warns of. */
  warnings: Record<string, number>;
  countries: { country: string; rows: number }[];
  /** Every month with a row, as YYYY-MM. */
  months: string[];
  correctionUses: number[];
  notices: Notice[];
  quality: Quality;
}

export interface DescribedColumn {
  name: string;
  kind: ColumnKind;
  /** Its place among a row's cells. */
  at: number;
}

/** What an output folder holds, on the dates that are asked about. */
export interface Holdings {
  profile: string;
  format: Settings['output']['format'];
  wording: RuleWording;
  /** The ids of those that are not off. */
  rules: string[];
  /** Every month with a partition, as YYYY-MM, whatever the dates. */
  months: string[];
  /** Clean rows, whichever countries are chosen. */
  countries: Summary['countries'];
  dates: { first: string; last: string } | null;
  /** `rows` is null where a file of these dates cannot be read. */
  sides: Record<'clean' | 'rejected', { rows: number | null; columns: DescribedColumn[]; keys: string[] }>;
  notices: Notice[];
}

/** What a recipe comes to, which needs no data. */
export interface Description {
  settings: Settings;
  /** Of the clean rows, in the order to show them in. */
  columns: DescribedColumn[];
  /** What their totals can be grouped by. */
  keys: string[];
  /** Those of the view of an export's changes, after the date and the country. */
  changeColumns: Record<'clean' | 'rejected', DescribedColumn[]>;
  hasTablePerDate: boolean;
  /** Of a file of clean rows, under the output folder. */
  examplePath: string;
  /** See `Folder.kind`. */
  folderKind: string;
  profiles: string[];
  environments: string[];
}
