// The tests that an own rule is made of. Each is NULL on a missing value, but for `present`.
import { amountIn, dateIn, NOTATION_BITS } from '../parsing/cells';
import { DAY_NUMBER, FIRST_YEAR, LAST_YEAR } from '../parsing/dates';
import { isoDate } from '../parsing/iso-date';
import { allOf, anyOf, cases, when } from '../sql/compose';
import { asText, dateLiteral, matches } from '../sql/functions';
import { exactNumber, join, sql, type Sql } from '../sql/sql';
import type { CellTest } from './choices';
import { plainDecimal } from './column-types';
import { fitsPattern } from './patterns';
import type { Subject } from './subjects';

export const isNumberText = (text: string): boolean => /^-?\d{1,15}(\.\d{1,12})?$/.test(text);

export const subjectText = ({ kind, value }: Subject): Sql =>
  kind === 'amount' ? plainDecimal(value) : kind === 'date' ? asText(value) : value;

const hasBit = ({ notation = sql`0` }: Subject, bit: keyof typeof NOTATION_BITS): Sql =>
  sql`(${notation} & ${NOTATION_BITS[bit]}) <> 0`;

/** In its file's notation. A file of whole amounts shows none, so a number that only the other mark fits is read with that. */
function numberOf(subject: Subject): Sql {
  const [point, comma] = [amountIn(subject.value, 'point'), amountIn(subject.value, 'comma')];
  return sql`coalesce(${when(hasBit(subject, 'comma'), comma)}, ${point}, ${comma})`;
}

function dateOf(subject: Subject): Sql {
  const { value } = subject;
  const written = cases(
    (['mdy', 'ymd'] as const).map((dateOrder) => [hasBit(subject, dateOrder), dateIn(value, { dateOrder })]),
    dateIn(value, { dateOrder: 'dmy' }),
  );
  const counted = dateIn(when(matches(value, DAY_NUMBER), value), { dateOrder: 'dmy', dayNumbers: true });
  return sql`coalesce(${written}, ${when(hasBit(subject, 'dayNumbers'), counted)})`;
}

function literalFor({ kind }: Subject, text: string): Sql {
  if (kind === 'date') return dateLiteral(isoDate(text) ?? text);
  return kind === 'amount' ? exactNumber(text) : sql`${kind === 'label' ? text.toUpperCase() : text}`;
}

/** Text is read as whatever its limit is, and 20250401 is both a date and a number. Text that cannot be is outside the limit. */
function isWithin(subject: Subject, operator: Sql, limit: string): Sql {
  const { kind, value } = subject;
  if (kind === 'amount' || kind === 'date') return sql`${value} ${operator} ${literalFor(subject, limit)}`;
  const [day, isNumber] = [isoDate(limit), isNumberText(limit)];
  const year = Number(day?.slice(0, 4));
  const isDate = day && (!isNumber || (year >= FIRST_YEAR && year <= LAST_YEAR));
  const comparisons = [
    ...(isDate ? [sql`${dateOf(subject)} ${operator} ${dateLiteral(day)}`] : []),
    ...(isNumber ? [sql`${numberOf(subject)} ${operator} ${exactNumber(limit)}`] : []),
  ];
  return when(sql`${value} IS NOT NULL`, sql`coalesce(${join([...comparisons, false])})`);
}

export function holds(subject: Subject, test: CellTest): Sql {
  const isAmong = (texts: string[]): Sql =>
    anyOf(texts.map((text) => sql`${subject.value} = ${literalFor(subject, text)}`));
  const conditions = [
    test.in && isAmong(test.in),
    test.not_in && sql`NOT ${isAmong(test.not_in)}`,
    test.min !== undefined && isWithin(subject, sql`>=`, test.min),
    test.max !== undefined && isWithin(subject, sql`<=`, test.max),
    test.matches !== undefined && fitsPattern(subjectText(subject), test.matches),
    test.present !== undefined && sql`(${subject.value} IS NOT NULL) = ${test.present}`,
  ];
  return allOf(conditions.flatMap((condition) => condition || []));
}
