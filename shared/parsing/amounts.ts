import type { Field } from './fields';
import { cases, when, type Stage } from '../sql/compose';
import { extract, matches, replaceAll } from '../sql/functions';
import { name, sql, type Sql } from '../sql/sql';
import { cleanText } from './text';

export type DecimalMark = 'point' | 'comma';

export const PRICE_PLACES = 18;
export const QUANTITY_PLACES = 6;

const GAP = '[ \u00a0\u202f]*';
const MINUS = '[-\u2212]';
const GROUP_MARKS = [' ', '\u00a0', '\u202f', '\u2009', "'", '\u2019'];
const SIGNS = '(?:US|RD|MX|[RJCL])?[$]|[€£¥₡₲]';
// Letters are taken for a currency only in a price: in a quantity, "5 L" is more likely litres.
const LETTERED = 'USD|EUR|GTQ|HNL|PEN|JMD|MXN|COP|CLP|ARS|BRL|CRC|DOP|NIO|PAB|BOB|UYU|PYG|(?:Lps|Bs|[SB]/|[QL])[.]?';

const currencyOf = (field: Field): string => (field.header === 'precio' ? `(?:${SIGNS}|${LETTERED})` : `(?:${SIGNS})`);
const markOf = (decimal: DecimalMark): string => (decimal === 'point' ? '[.]' : ',');
const groupMarksOf = (decimal: DecimalMark): string[] => [decimal === 'point' ? ',' : '.', ...GROUP_MARKS];

/** Every way to write an amount with this decimal mark. Thousands marks must stand three digits apart. */
export function amountPattern(field: Field, decimal: DecimalMark): string {
  const mark = markOf(decimal);
  const groups = groupMarksOf(decimal).map((group) => `(?:[${group}][0-9]{3})+`);
  const whole = `(?:[0-9]+|[1-9][0-9]{0,2}(?:${groups.join('|')}))`;
  const number = `(?:${whole}(?:${mark}[0-9]*)?|${mark}[0-9]+)(?:[eE][-+]?[0-9]{1,4})?`;
  const before = `(?:${currencyOf(field)}${GAP})`;
  const after = `(?:${GAP}${currencyOf(field)})`;
  return [
    `(?:(?:[+]|${MINUS})${GAP})?${before}?${number}${after}?`,
    `${before}${MINUS}${GAP}${number}`,
    `${before}?${number}${after}?${GAP}${MINUS}`,
    `${before}?[(]${GAP}${before}?${number}${after}?${GAP}[)]`,
    // Excel's accounting format shows zero as a currency sign and a dash.
    `${before}-`,
  ].join('|');
}

/** Among amounts that are valid with either mark, those whose value depends on it, such as `15.990`. */
export const MARK_MATTERS = '.*[0-9][.,][0-9].*';

export const PLAIN_AMOUNT = { wholeDigits: 10, places: QUANTITY_PLACES, zeros: 30 } as const;

/** Amounts that cast straight to DECIMAL(18,6), and whose text follows from that value and its length. */
export const plainAmountPattern = (decimal: DecimalMark): string =>
  `(?:0|[1-9][0-9]{0,${PLAIN_AMOUNT.wholeDigits - 1}})(?:${markOf(decimal)}[0-9]{1,${PLAIN_AMOUNT.places}}0{0,${PLAIN_AMOUNT.zeros}})?`;

export const isPlainAmount = (cell: Sql, decimal: DecimalMark): Sql =>
  sql`coalesce(${matches(cell, plainAmountPattern(decimal))}, false)`;

/** Writes out an exponent, since DuckDB rounds such text wrongly. Shifts past 60 places change no result. */
function withoutExponent(number: Sql): Sql {
  const digits = replaceAll(number, '^[0.]+|[.]|[eE].*', '');
  const exponent = sql`CAST(${extract(number, '[eE][+]?(.*)', 1)} AS INTEGER)`;
  const point = sql`greatest(least(length(${digits}) - length(${extract(number, '[.]([0-9]*)', 1)}) + ${exponent}, 60), -60)`;
  const padded = sql`concat(repeat('0', 61), ${digits}, repeat('0', 60))`;
  const shifted = sql`concat(left(${padded}, 61 + ${point}), '.', substr(${padded}, 62 + ${point}))`;
  return replaceAll(shifted, '^0+([0-9])', '$1');
}

/**
 * Stages that end in `<column>_digits`: the amount as a sign, digits and a point, or NULL if it is no number.
 * Rows where `skip` holds are passed over.
 */
export function amountDigitStages(field: Field, cell: Sql, decimal: DecimalMark, skip: Sql): Stage[] {
  const text = name(`${field.column}_text`);
  const size = name(`${field.column}_size`);
  const bare = replaceAll(text, `${currencyOf(field)}|[${groupMarksOf(decimal).join('')}]`, '');
  const unsigned = extract(sql`replace(${bare}, ',', '.')`, '[0-9.]+(?:[eE][-+]?[0-9]+)?');
  const sign = when(matches(text, `[^0-9]*(?:${MINUS}|[(]).*|.*${MINUS}`), '-', '');
  const digits = when(matches(size, '.*[eE].*'), withoutExponent(size), size);
  return [
    { [`${field.column}_text`]: when(sql`NOT ${skip}`, cleanText(cell)) },
    {
      [`${field.column}_size`]: cases([[matches(text, amountPattern(field, decimal)), sql`concat('0', ${unsigned})`]]),
    },
    { [`${field.column}_digits`]: when(sql`${size} IS NOT NULL`, sql`concat(${sign}, ${digits})`) },
  ];
}

export const hasMorePlaces = (digits: Sql, places: number): Sql => matches(digits, `.*[.][0-9]{${places}}0*[1-9].*`);

/** Rounds half away from zero, which one digit past `places` decides. */
export const digitsAs = (digits: Sql, type: Sql, places: number): Sql =>
  sql`try_cast(${extract(digits, `^-?[0-9]+(?:[.][0-9]{1,${places + 1}})?`)} AS ${type})`;

/** Such as `$937.500`: pesos have thousands after a point, and dollars seldom have three decimals. */
export const PESOS = '(?=.*[$€£¥₡₲A-DF-Z])[^0-9.,]*(?:[A-Za-z/][.] ?)?[1-9][0-9]{0,2}[.][0-9]{3}[^0-9,]*';
