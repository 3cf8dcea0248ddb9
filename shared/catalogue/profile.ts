import * as z from 'zod';
import { CHECK_IDS } from './checks';
import { COLUMN_IDS } from './columns';
import { HEADERS } from '../parsing/fields';

const RESERVED: readonly string[] = [
  ...HEADERS,
  'all_reasons',
  'source_file',
  'source_line',
  'duplicate_of',
  'raw_record',
];
const columnName = z.string().regex(/^\p{L}[\p{L}\p{N}_]*(\{type\})?$/u, 'expected_name');

const column = z.preprocess(
  (entry) => (typeof entry === 'string' ? { value: entry } : entry),
  z
    .strictObject({
      value: z.enum(COLUMN_IDS),
      // The largest price over the smallest quantity leaves room for four places in an amount.
      places: z.int().min(0).max(4).optional(),
      as: z.literal('integer').optional(),
    })
    .refine(
      ({ value, places, as }) => (places === undefined || value === 'unit_price') && (!as || value.startsWith('is_')),
      'expected_column',
    ),
);

const SEGMENT = /^(?:[\p{L}\p{N}_][\p{L}\p{N}_-]*|\{env\}|(?:\p{L}[\p{L}\p{N}_]*=)?\{(?:date|iso_date|country)\})$/u;

const folder = z
  .string()
  .refine(
    (path) => path.split('/').every((segment) => SEGMENT.test(segment)) && /^[^{/]+\/.*\{(iso_)?date\}/.test(path),
    'expected_layout',
  );

const folders = z
  .strictObject({ clean: folder, rejected: folder.refine((path) => !path.includes('{country}'), 'expected_layout') })
  .refine(
    ({ clean, rejected }) => !`${clean}/`.startsWith(`${rejected}/`) && !rejected.startsWith(`${clean}/`),
    'expected_layout',
  );

/** What a profile holds besides ordinary settings. */
export const profileSchema = z.strictObject({
  columns: z.record(columnName, column).refine((columns) => {
    const values = Object.values(columns).map(({ value }) => value);
    return values.includes('country') && (values.includes('date') || values.includes('date_text'));
  }, 'expected_slice_columns'),
  reason_column: columnName.refine((name) => !RESERVED.includes(name), 'expected_name').default('reason'),
  checks: z.array(z.enum(CHECK_IDS)).default([]),
  layout: folders,
  table_per_date_layout: folders.optional(),
  metrics: z
    .string()
    .regex(/^(?:(?:[\p{L}\p{N}_-]+|\{env\})\/)*[\p{L}\p{N}_-]+\.json$/u, 'expected_name')
    .default('processed/_execution_metrics.json'),
});

export type Profile = z.output<typeof profileSchema>;

export const PROFILE_KEYS: readonly string[] = Object.keys(profileSchema.shape);
