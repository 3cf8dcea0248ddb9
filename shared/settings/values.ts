// The kinds of value that settings take. Each error is the id of a message that says what is expected.
import * as z from 'zod';
import { isCountryCode } from '../parsing/countries';
import { isoDate } from '../parsing/iso-date';

/** YAML reads `20250114` or `101` as numbers, and the environment gives every number as text. */
export const text = z.union([z.string(), z.number()], 'expected_text').transform(String);

export const label = text
  .transform((value) => value.trim().normalize('NFC').toUpperCase())
  .refine((value) => value.length > 0, 'expected_text');

export function number(min: number, max: number, places: number): z.ZodType<number> {
  const params = { expected: places ? 'expected_number' : 'expected_integer', min, max, places };
  return z
    .union([z.number(), z.string()], 'expected_a_number')
    .transform((value) =>
      typeof value === 'string' && !/^\s*-?[\d.]+(e[-+]?\d+)?\s*$/i.test(value) ? NaN : Number(value),
    )
    .refine((value) => value >= min && value <= max && Number(value.toFixed(places)) === value, { params });
}

export const flag = z
  .union([z.boolean(), z.enum(['true', 'false'])], 'expected_boolean')
  .transform((value) => value === true || value === 'true');

/** An empty value means "not set". */
export const optional = <T>(schema: z.ZodType<T>): z.ZodType<T | null> =>
  z.preprocess((value) => (value === '' ? null : value), schema.nullable()).default(null);

export const date = text.transform((value) => isoDate(value.trim()) ?? '').refine(Boolean, 'expected_date');

/** A list, or one text with commas. */
export const listOf = <T>(item: z.ZodType<T>): z.ZodType<T[]> =>
  z
    .union([z.array(text), text], 'expected_list')
    .transform((value): unknown[] => (Array.isArray(value) ? value : value.split(',').filter((entry) => entry.trim())))
    .pipe(z.array(item))
    .transform((values) => [...new Set(values)]);

export const countryList = optional(
  listOf(label.refine(isCountryCode, 'expected_country')).transform((codes) => (codes.length ? codes : null)),
);
