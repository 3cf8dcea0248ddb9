// The settings of the user's own data: kept columns, lists and own rules.
import * as z from 'zod';
import { SEVERITIES } from '../catalogue/choices';
import { DATE_ORDERS } from '../parsing/dates';
import { flag, listOf, optional, text } from './values';

const LONGEST_PATTERN = 500;

const trimmed = text.transform((value) => value.trim().normalize('NFC')).refine(Boolean, 'expected_text');
const ruleName = z.string().regex(/^[a-z][a-z0-9_]*$/);
/** A spreadsheet would run a heading that starts like a formula, and Tamiz's own working columns start with `_`. */
export const isColumnName = (name: string): boolean => /^[^-_=+@\s\p{Cc}]\P{Cc}*$/u.test(name);

/** Look-arounds and back-references are what makes a pattern slow, and DuckDB has neither. */
function isPattern(pattern: string): boolean {
  const signs = pattern.replace(/\\[^1-9k]/g, '');
  try {
    RegExp(pattern.replace(/^\(\?i\)/, ''));
  } catch {
    return false;
  }
  return !/\(\?<?[=!]|\\/.test(signs) && pattern.length <= LONGEST_PATTERN;
}

const values = listOf(trimmed).refine((all) => all.length > 0, 'expected_list');
const cellTest = z
  .strictObject({
    in: values.optional(),
    not_in: values.optional(),
    min: trimmed.optional(),
    max: trimmed.optional(),
    matches: text.refine(isPattern, 'expected_pattern').optional(),
    present: flag.optional(),
  })
  .refine((test) => Object.keys(test).length > 0, 'expected_test');

const notEmpty = (entries: object): boolean => Object.keys(entries).length > 0;

export const keptColumnsSchema = listOf(trimmed.refine(isColumnName, 'expected_name'));

/** Null removes an entry that a lower layer has. */
const byName = <T>(entry: z.ZodType<T>): z.ZodType<Record<string, T>> =>
  z
    .record(ruleName, entry.nullable())
    .transform((entries) =>
      Object.fromEntries(Object.entries(entries).flatMap(([id, one]) => (one === null ? [] : [[id, one] as const]))),
    );

export const listsSchema = byName(
  z.strictObject({
    path: text.refine(Boolean, 'expected_text'),
    match: z.record(z.string(), trimmed).refine(notEmpty, 'expected_match'),
    valid_from: optional(trimmed),
    valid_to: optional(trimmed),
    unit_factors: z
      .record(z.string(), trimmed)
      .default({})
      .transform((factors): Record<string, string> =>
        Object.fromEntries(
          Object.entries(factors).map(([unit, heading]) => [unit.trim().normalize('NFC').toUpperCase(), heading]),
        ),
      ),
    columns: z.record(z.string().refine(isColumnName), trimmed).default({}),
    missing: z.enum(SEVERITIES).default('warn'),
    loose: flag.default(false),
    sheet: optional(text),
    encoding: optional(text),
    decimal: optional(z.enum(['point', 'comma'])),
    date_order: optional(z.enum(DATE_ORDERS)),
  }),
);

export const ownRulesSchema = byName(
  z.strictObject({
    message: text.default(''),
    severity: z.enum(SEVERITIES).default('reject'),
    when: z.record(z.string(), cellTest).default({}),
    require: z.record(z.string(), cellTest).refine(notEmpty, 'expected_test'),
  }),
);
