// The tests that an own rule is made of. Each is NULL on a missing value, but for `present`.
import { MONTH_FIRST, DECIMAL_COMMA, PRICE_TYPE } from '../parsing/cells';
import { isoDate } from '../parsing/iso-date';
import { allOf, anyOf, cases, when } from '../sql/compose';
import { asText, dateLiteral, matches, replaceAll } from '../sql/functions';
import { exactNumber, sql, type Sql } from '../sql/sql';
import type { CellTest } from './choices';
import { plainDecimal } from './column-types';
import type { Subject } from './subjects';

export const isNumberText = (text: string): boolean => /^-?\d{1,15}(\.\d{1,12})?$/.test(text);

export const subjectText = ({ kind, value }: Subject): Sql =>
  kind === 'amount' ? plainDecimal(value) : kind === 'date' ? asText(value) : value;

const hasBit = ({ notation = sql`0` }: Subject, bit: number): Sql => sql`(${notation} & ${bit}) <> 0`;

function numberIn(subject: Subject): Sql {
  const { value } = subject;
  const written = (decimal: string, thousands: string): Sql =>
    when(
      matches(value, `-?(?:[0-9]+|[1-9][0-9]{0,2}(?:[${thousands}][0-9]{3})+)(?:[${decimal}][0-9]+)?`),
      sql`replace(replace(${value}, ${thousands}, ''), ',', '.')`,
    );
  const [point, comma] = [written('.', ','), written(',', '.')];
  const text = when(
    hasBit(subject, DECIMAL_COMMA),
    sql`coalesce(${comma}, ${point})`,
    sql`coalesce(${point}, ${comma})`,
  );
  return sql`try_cast(${text} AS ${PRICE_TYPE})`;
}

function dateIn(subject: Subject): Sql {
  const reorder = (pattern: string, parts: string): [Sql, Sql] => [
    matches(subject.value, `${pattern}(?:[ T].*)?`),
    replaceAll(subject.value, `^${pattern}.*$`, parts),
  ];
  const yearLast = '([0-9]{1,2})[-/.]([0-9]{1,2})[-/.]([0-9]{4})';
  const [isYearLast, monthFirst] = reorder(yearLast, '$3-$1-$2');
  const iso = cases([
    reorder('([0-9]{4})[-/.]?([0-9]{2})[-/.]?([0-9]{2})', '$1-$2-$3'),
    [sql`${isYearLast} AND ${hasBit(subject, MONTH_FIRST)}`, monthFirst],
    reorder(yearLast, '$3-$2-$1'),
  ]);
  return sql`try_cast(${iso} AS DATE)`;
}

function literalFor({ kind }: Subject, text: string): Sql {
  if (kind === 'date') return dateLiteral(isoDate(text) ?? text);
  return kind === 'amount' ? exactNumber(text) : sql`${kind === 'label' ? text.toUpperCase() : text}`;
}

/** Text is read as whatever its limit is. Text that cannot be is outside the limit. */
function isWithin(subject: Subject, operator: Sql, limit: string): Sql {
  const { kind, value } = subject;
  if (kind === 'amount' || kind === 'date') return sql`${value} ${operator} ${literalFor(subject, limit)}`;
  const [read, bound] = isNumberText(limit)
    ? [numberIn(subject), exactNumber(limit)]
    : [dateIn(subject), dateLiteral(limit)];
  return when(sql`${value} IS NOT NULL`, sql`coalesce(${read} ${operator} ${bound}, false)`);
}

export function holds(subject: Subject, test: CellTest): Sql {
  const isAmong = (texts: string[]): Sql =>
    anyOf(texts.map((text) => sql`${subject.value} = ${literalFor(subject, text)}`));
  const conditions = [
    test.in && isAmong(test.in),
    test.not_in && sql`NOT ${isAmong(test.not_in)}`,
    test.min !== undefined && isWithin(subject, sql`>=`, test.min),
    test.max !== undefined && isWithin(subject, sql`<=`, test.max),
    test.matches !== undefined && matches(subjectText(subject), test.matches),
    test.present !== undefined && sql`(${subject.value} IS NOT NULL) = ${test.present}`,
  ];
  return allOf(conditions.flatMap((condition) => condition || []));
}
