import { cases, when, type Stage } from '../sql/compose';
import { asText, extract, matches, parseCompactDate, replaceAll } from '../sql/functions';
import { sql, type Sql } from '../sql/sql';
import { cleanText } from './text';

export type DateOrder = 'dmy' | 'mdy';

const FIRST_YEAR = 1900;
const LAST_YEAR = 2100;

const GAP = '[ \u00a0\u202f]';
const ZONE = `(?:${GAP}?(?:z|utc|gmt|[-+][0-9]{2}(?::?[0-9]{2})?))?`;
const TIME = `(?:t|,?${GAP}+)[0-9]{1,2}:[0-9]{2}(?::[0-9]{2}(?:[.,][0-9]+)?)?(?:${GAP}?[ap][.]?${GAP}?m[.]?)?${ZONE}$`;
const YEAR = '([0-9]{4}|[0-9]{2})';
const COMPACT = '([0-9]{4})([0-9]{2})([0-9]{2})(?:[.,]0+|[t ]?[0-2][0-9][0-5][0-9][0-5][0-9]z?)?';
const YEAR_FIRST = '([0-9]{4})[-/.]([0-9]{1,2})[-/.]([0-9]{1,2})';
const DAY_THEN_NAME = `([0-9]{1,2})(?: de |[-/. ])?([a-z]+)[.]?(?: del? |,? |[-/.])?${YEAR}`;
const NAME_THEN_DAY = `([a-z]+)[.]?[-/ ]([0-9]{1,2})(?:,? |[-/])${YEAR}`;

/** Dates whose meaning rests on the date order. */
export const YEAR_LAST = `([0-9]{1,2})[-/.]([0-9]{1,2})[-/.]${YEAR}`;

const MONTH_NAMES = [
  'ene|enero|jan|january',
  'feb|febrero|february',
  'mar|marzo|march',
  'abr|abril|apr|april',
  'may|mayo',
  'jun|junio|june',
  'jul|julio|july',
  'ago|agosto|aug|august',
  'sept?|set|sep?tiembre|september',
  'oct|octubre|october',
  'nov|noviembre|november',
  'dic|diciembre|dec|december',
];

/** The date part of a cell, in lower case. The day is taken as written, whatever the time zone. */
export const dayText = (cell: Sql): Sql => replaceAll(sql`lower(${cleanText(cell)})`, TIME, '');

/** `YYYYMMDD` and nothing else, as the ERP writes it. */
export const plainDate = (cell: Sql): Sql =>
  when(
    sql`length(${cell}) = 8 AND try_cast(${cell} AS INTEGER) BETWEEN ${FIRST_YEAR * 10000} AND ${LAST_YEAR * 10000 + 1231}`,
    parseCompactDate(cell),
  );

/** Stages that turn the column `date_text` (see `dayText`) into `written_date`, NULL where it is no date. */
export function writtenDateStages(order: DateOrder): Stage[] {
  const text = sql`date_text`;
  const reorder = (pattern: string, parts: string): [Sql, Sql] => [
    matches(text, pattern),
    replaceAll(text, `^${pattern}$`, parts),
  ];
  const parts = cases([
    reorder(YEAR_LAST, order === 'dmy' ? '$3-$2-$1' : '$3-$1-$2'),
    reorder(YEAR_FIRST, '$1-$2-$3'),
    reorder(COMPACT, '$1-$2-$3'),
    reorder(DAY_THEN_NAME, '$3-$2-$1'),
    reorder(NAME_THEN_DAY, '$3-$1-$2'),
  ]);
  const monthName = extract(sql`date_parts`, '[a-z]+');
  const monthNumber = cases(
    MONTH_NAMES.map((names, index) => [matches(monthName, names), index + 1]),
    0,
  );
  const numeric = when(
    matches(sql`date_parts`, '.*[a-z].*'),
    sql`replace(date_parts, ${monthName}, ${asText(monthNumber)})`,
    sql`date_parts`,
  );
  // Two-digit years follow POSIX: 69 to 99 are in the 1900s.
  const century = cases(
    [
      [sql`substr(date_parts, 3, 1) <> '-'`, ''],
      [sql`date_parts >= '69'`, '19'],
    ],
    '20',
  );
  const date = sql`try_cast(${century} || ${numeric} AS DATE)`;
  return [
    { date_parts: when(sql`date_text IS NOT NULL`, parts) },
    { any_date: when(sql`date_parts IS NOT NULL`, date) },
    { written_date: when(sql`year(any_date) BETWEEN ${FIRST_YEAR} AND ${LAST_YEAR}`, sql`any_date`) },
  ];
}
