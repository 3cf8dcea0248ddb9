import * as z from 'zod';
import { byHeader, FIELD, HEADERS } from '../parsing/fields';
import { byRule, defaultSeverity, isFixed, type RuleId } from '../catalogue/rules';
import { SEVERITIES, type Severity } from '../catalogue/choices';
import { byAssumption } from '../parsing/assumptions';
import { DATE_ORDERS } from '../parsing/dates';
import { keptColumnsSchema, listsSchema, ownRulesSchema } from './own-data';
import { countryList, date, flag, label, listOf, number, optional, text } from './values';

export const RECIPE_VERSION = 1;
export const FORMATS = ['csv', 'parquet', 'delta'] as const;
export type Format = (typeof FORMATS)[number];

const LARGEST = 999_999_999;
const DELIMITER_NAMES: Record<string, string> = { comma: ',', semicolon: ';', tab: '\t', '\\t': '\t', pipe: '|' };

const PLAIN_NAME = /^[\p{L}\p{N}_][\p{L}\p{N}_. -]*$/u;
const plainName = text.refine((value) => PLAIN_NAME.test(value), 'expected_name');
const innerFolder = text.refine((path) => path.split('/').every((name) => PLAIN_NAME.test(name)), 'expected_name');
const cell = text.nullable();
const codeMarks = optional(z.enum(['keep', 'remove']));

const pathList = z
  .union([z.array(text), text, z.null()], 'expected_list')
  .transform((value) => [value ?? []].flat().filter(Boolean));

const selection = {
  start_date: optional(date).describe('The first day to export, as YYYYMMDD or YYYY-MM-DD.'),
  end_date: optional(date).describe('The last day to export.'),
  country: countryList.describe('A country code or a list; null or "" for all.'),
};

const severity = (id: RuleId): z.ZodType<Severity> =>
  z
    .enum(SEVERITIES)
    .refine((value) => !isFixed(id) || value === 'reject', 'rule_is_fixed')
    .default(defaultSeverity(id));

export const correctionSchema = z
  .strictObject({
    column: z.enum(HEADERS),
    to: cell.describe('The new value. Amounts take a decimal point, and dates YYYY-MM-DD.'),
    from: cell.optional().describe('Replace this value in every row; null for a missing one.'),
    row: z.array(cell).length(HEADERS.length).optional().describe('Correct only the row with these nine cells.'),
    kept: z.record(z.string(), cell).optional().describe('The cells that this row must have in kept columns.'),
    nth: number(1, 2 ** 31, 0)
      .optional()
      .describe('Among several such rows, the one to correct, from 1.'),
    line: number(1, 2 ** 31, 0)
      .optional()
      .describe('The line on which that row must stand.'),
    file: text.optional().describe('The name of the file in which that row must stand.'),
  })
  .refine(
    ({ from, row, kept, nth, line, file }) =>
      row ? from === undefined : from !== undefined && !kept && !nth && !line && !file,
    'expected_correction',
  )
  .refine(({ column, to }) => FIELD[column].kind !== 'amount' || !to || /^-?\d+(\.\d+)?$/.test(to), 'expected_amount');

export const settingsSchema = z.strictObject({
  version: number(1, RECIPE_VERSION, 0).describe('The version of the recipe format.'),
  profile: plainName.describe('The file in config/profiles that gives the columns and paths.'),
  environment: plainName.describe('The file in config/env to apply: develop, qa, main or prod.'),
  paths: z.strictObject({
    input: pathList.describe('A file, folder or glob, or a list of them.'),
    mended: pathList.describe('A saved view whose changed cells correct the input, or a list of them.'),
    output: text.refine(Boolean, 'expected_text').describe('The output folder.'),
  }),
  filters: z.strictObject({
    ...selection,
    selections: optional(z.array(z.strictObject(selection))).describe(
      'A list of those three keys, for countries that have dates of their own. A row must also fit one entry.',
    ),
  }),
  delivery_types: z.strictObject({
    routine: listOf(label).describe('The delivery types that are routine.'),
    bonus: listOf(label).describe('The delivery types that are bonuses.'),
  }),
  unit_factors: z
    .record(z.string(), number(0.000001, LARGEST, 6).nullable())
    .transform((factors): Record<string, number> => {
      const upper = new Map(
        Object.entries(factors).map(([unit, factor]) => [unit.trim().normalize('NFC').toUpperCase(), factor]),
      );
      return Object.fromEntries([...upper].flatMap(([unit, factor]) => (factor === null ? [] : [[unit, factor]])));
    })
    .describe('How many units each unit holds; null removes a unit.'),
  countries: countryList.describe('The only countries that are valid; null for every ISO 3166-1 code.'),
  rules: z
    .object(byRule(severity))
    .catchall(z.enum(SEVERITIES))
    .describe('reject, warn or off, for each rule that is not fixed.'),
  duplicate_key: listOf(text.transform((value) => value.trim())).describe(
    'Columns to compare for duplicates. A list with none of the nine input columns adds to them.',
  ),
  keep_columns: keptColumnsSchema.describe(
    "The input's other columns to export, by heading. They count for duplicates.",
  ),
  lists: listsSchema.describe('Master lists, by name. See own-data.md.'),
  own_rules: ownRulesSchema.describe('Rules of your own, by name. See own-data.md.'),
  total_basis: z.enum(['unit', 'line']).describe('unit: the total is price × units. line: it is the price itself.'),
  unit_price_basis: z
    .preprocess((basis) => (basis === 'units' ? 'unit' : basis), z.enum(['unit', 'quantity']))
    .describe('unit: the unit price is price ÷ units. quantity: it is price ÷ the quantity as read.'),
  thresholds: z.strictObject({
    high_value: number(0, LARGEST, 6).describe('A total over this is of high value.'),
    price_outlier: number(1, LARGEST, 6).describe('A price this many times above or below the usual one is unusual.'),
    volume: z.strictObject({
      low: number(0, LARGEST, 6).describe('The most units in BAJO.'),
      medium: number(0, LARGEST, 6).describe('The most units in MEDIO.'),
      high: number(0, LARGEST, 6).describe('The most units in ALTO.'),
    }),
    month: z.strictObject({
      start: number(1, 31, 0).describe('The last day of INICIO_MES.'),
      middle: number(1, 31, 0).describe('The last day of MEDIADOS_MES.'),
    }),
  }),
  quality: z.strictObject({
    max_rejected_ratio: optional(number(0, 1, 12)).describe('Write nothing if a larger share of all rows is rejected.'),
    max_ratio: z
      .record(z.string(), optional(number(0, 1, 12)))
      .describe('For each rule: write nothing if a larger share of all rows fails it.'),
    max_removed_ratio: optional(number(0, 1, 12)).describe(
      'Write nothing if a slice would lose a larger share of its stored clean rows.',
    ),
  }),
  corrections: z.array(correctionSchema).describe('Changes to cells, made before the rules are tried.'),
  input: z.strictObject({
    encoding: optional(text).describe('Such as utf-8, utf-16le, windows-1252 or cp850; null to detect it.'),
    delimiter: optional(
      text
        .transform((value) => (Object.hasOwn(DELIMITER_NAMES, value) ? String(DELIMITER_NAMES[value]) : value))
        .refine((value) => /^[^"\r\n\p{L}\p{N}]$/u.test(value) && value < '\x80', 'expected_delimiter'),
    ).describe('One character, or comma, semicolon, tab or pipe; null to detect it.'),
    header_line: optional(number(0, 10_000, 0)).describe(
      'The line of the header, from 1; 0 for none; null to detect it.',
    ),
    sheet: optional(text).describe(
      "A worksheet's name or number, or * for all that hold deliveries; null for the one that holds deliveries.",
    ),
    decimal: optional(z.enum(['point', 'comma'])).describe('point or comma; null to detect it.'),
    date_order: optional(z.enum(DATE_ORDERS)).describe('dmy, mdy or ymd; null to detect it.'),
    missing: listOf(text.transform((word) => word.trim().normalize('NFC')).refine(Boolean, 'expected_text')).describe(
      'Words that stand for an empty cell, in any letter case.',
    ),
    assume: z
      .strictObject(byAssumption(() => optional(flag)))
      .describe('For each of the assumptions in input.md: false forbids it; null lets the file decide.'),
    code_marks: z
      .strictObject({ transporte: codeMarks, ruta: codeMarks, material: codeMarks })
      .describe('keep where the marks in a code such as 101.001 are its own; remove where they mark thousands.'),
    columns: z
      .strictObject(byHeader(() => optional(text)))
      .describe("The file's own heading for a column, or its position as #3."),
  }),
  output: z.strictObject({
    format: z.enum(FORMATS).describe('csv, parquet or delta.'),
    existing: z
      .enum(['replace', 'add', 'update'])
      .describe(
        "replace: the input's slices replace the stored ones. update: its deliveries do. add: its rows join them.",
      ),
    columns: z
      .enum(['same', 'extend'])
      .describe("extend lets kept columns and lists' columns come and go in a folder. same refuses that."),
    table_per_date: flag.describe("Use the profile's layout with a table for each date."),
    partition_column: optional(plainName).describe('Another name for the date partition, or the country column.'),
    processed_folder: innerFolder.describe('The folder that stands for "processed" in the paths.'),
    rejected_folder: innerFolder.describe('The folder that stands for "rejected" in the paths.'),
    environment_folder: flag.describe("false leaves the environment's folder out of the paths under processed."),
    success_marker: flag.describe('Write an empty _SUCCESS file beside the data, last of all, for schedulers.'),
    csv: z.strictObject({
      escape_formulas: flag.describe("Put ' before text that a spreadsheet would run as a formula."),
    }),
  }),
  history: z.strictObject({
    undo_depth: number(1, 1000, 0).describe('How many of the latest exports can be undone.'),
    withdraw_depth: number(1, 10_000, 0).describe('How many of the latest exports can be withdrawn.'),
  }),
  engine: z.strictObject({
    memory_limit_mb: number(200, 10_000_000, 0).describe(
      "DuckDB's memory, in MB. A larger input is kept in engine.temp_dir.",
    ),
    temp_dir: optional(text).describe("Where rows spill; null for the system's temporary folder."),
  }),
  log: z.strictObject({
    level: z.enum(['debug', 'info', 'warn']).describe('What the command line logs: debug, info or warn.'),
    preview_rows: number(0, 1000, 0).describe('How many clean rows the command line shows after a run.'),
  }),
});

export type Settings = z.output<typeof settingsSchema>;
export type Correction = Settings['corrections'][number];

type Overlay<T> = T extends readonly unknown[] ? T : T extends object ? { [K in keyof T]?: Overlay<T[K]> } : T;

/** Settings that lie over the defaults, the profile and the environment. */
export type Recipe = Overlay<Omit<Settings, 'unit_factors'>> & { unit_factors?: Record<string, number | null> };
