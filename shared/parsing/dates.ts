import { cases, when, type Stage } from '../sql/compose';
import { asText, dateLiteral, extract, matches, parseCompactDate, replaceAll } from '../sql/functions';
import { sql, type Sql } from '../sql/sql';
import { cleanText } from './text';

/** `ymd` is for years of two digits: one of four shows its own place. */
export const DATE_ORDERS = ['dmy', 'mdy', 'ymd'] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

export interface DateNotation {
  dateOrder: DateOrder;
  /** Numbers such as 45691 count days, as Excel does. */
  dayNumbers?: boolean;
  /** Excel made dates of the cells that it could read the other way round. */
  swappedDates?: boolean;
}

export const FIRST_YEAR = 1900;
export const LAST_YEAR = 2100;
/** As in POSIX, a year of two digits is one of the hundred from this. */
const FIRST_SHORT_YEAR = 1969;
const CENTURIES = [FIRST_SHORT_YEAR, FIRST_SHORT_YEAR + 99].map((year) => String(year).slice(0, 2));
const [EARLY_CENTURY = '', LATE_CENTURY = ''] = CENTURIES;
const PIVOT = String(FIRST_SHORT_YEAR).slice(2);

export const fullYear = (year: string): string =>
  year.length === 2 ? (year >= PIVOT ? EARLY_CENTURY : LATE_CENTURY) + year : year;

/** Excel's numbers for 1 January 2000 and 31 December 2068. Any other is likelier a date in another form, or no date. */
const DAY_NUMBERS = { first: 36526, last: 61728 };
const DAY_ZERO = '1899-12-30';

const GAP = '[ \u00a0\u202f]';
const ZONE = `(?:${GAP}?(?:z|utc|gmt|[a-z]{1,3}t))?(?:${GAP}?[-+][0-9]{2}(?::?[0-9]{2})?)?(?: [a-z]+/[a-z_/]+| [(].*[)])?`;
/** Oracle and Db2 put points in a time, Db2 a dash before it, and SAS a colon. */
const CLOCK = `(?:(?:t|:|,?${GAP}+)[0-9]{1,2}:[0-9]{2}(?::[0-9]{2})?|(?:-|${GAP}+)[0-9]{1,2}[.][0-9]{2}[.][0-9]{2})(?:[.,:][0-9]+)?`;
const TIME = `${CLOCK}(?:${GAP}?[ap][.]?${GAP}?m[.]?)?${ZONE}$`;
const WEEKDAY =
  '(?:lun(?:es)?|martes|mi[eé](?:rcoles)?|jue(?:ves)?|vie(?:rnes)?|s[aá]b(?:ado)?|dom(?:ingo)?|(?:mon|tues?|wed(?:nes)?|thu(?:rs)?|fri|sat(?:ur)?|sun)(?:day)?)';
/** `mar` is also March, so it is Tuesday only before a whole date. */
const WEEKDAYS = `^${WEEKDAY}[.]?,? +|,? +[(]?${WEEKDAY}[.]?[)]?$`;
const TUESDAY = '^mar[.]?,? +([0-9]{1,4}(?:[-/.][0-9a-z]+[.]?[-/.]| [a-z]))';
const YEAR = '([0-9]{4}|[0-9]{2})';
const COMPACT = '([0-9]{4})([0-9]{2})([0-9]{2})(?:[.,]0+|[t ]?[0-2][0-9][0-5][0-9][0-5][0-9]z?)?';
const MARK = "[,.' \u00a0\u202f]";
const GROUPED = `([0-9]{2})${MARK}([0-9]{2})([0-9])${MARK}([0-9])([0-9]{2})`;
const SHORT_YEAR_FIRST = '([0-9]{2})[-/.]([0-9]{1,2})[-/.]([0-9]{1,2})';
export const YEAR_FIRST = '([0-9]{4})[-/.]([0-9]{1,2})[-/.]([0-9]{1,2})';
const DAY_THEN_NAME = `([0-9]{1,2})(?: de |[-/. ])?([a-z]+)[.]?(?: del? |,? |[-/.])?${YEAR}`;
const NAME_THEN_DAY = `([a-z]+)[.]?[-/ ]([0-9]{1,2})(?:,? |[-/])${YEAR}`;

/** Dates whose meaning rests on the date order. */
export const YEAR_LAST = `([0-9]{1,2})[-/.]([0-9]{1,2})[-/.]${YEAR}`;

/** Such as `03-feb-25`, in lower case. */
export const NAMED_SHORT_YEAR = '([0-9]{1,2})[-/. ]?([a-z]{3,})[-/. ]*([0-9]{2})';

/** Perhaps with a thousands mark or a time of day. It is one only within `DAY_NUMBERS`. */
export const DAY_NUMBER = '[3-6][0-9](?:,?[0-9]{3}(?:[.][0-9]+)?|[.]?[0-9]{3}(?:,[0-9]+)?)';

/** The ISO date of a text that matches `DAY_NUMBER`. */
export function dateOfDayNumber(text: string): string | undefined {
  const days = Number(text.replace(/[,.]/g, '').slice(0, 5));
  if (days < DAY_NUMBERS.first || days > DAY_NUMBERS.last) return undefined;
  return new Date(Date.parse(DAY_ZERO) + days * 86_400_000).toISOString().slice(0, 10);
}

/** `dateOfDayNumber` in SQL. Any other text stays. */
function withDayNumber(text: Sql): Sql {
  const days = sql`try_cast(left(${replaceAll(text, '[,.]', '')}, 5) AS INTEGER)`;
  const isDay = sql`${matches(text, DAY_NUMBER)} AND ${days} BETWEEN ${DAY_NUMBERS.first} AND ${DAY_NUMBERS.last}`;
  return when(isDay, asText(sql`${dateLiteral(DAY_ZERO)} + ${days}`), text);
}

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

/** As a spreadsheet writes them: `Mar` or `mar`. */
export const MONTH_ABBREVIATIONS = `(?:${MONTH_NAMES.flatMap((names) => names.split('|'))
  .map((name) => `[${name[0]?.toUpperCase()}${name[0]}]${name.slice(1, 3)}`)
  .filter((pattern, at, all) => all.indexOf(pattern) === at)
  .join('|')})`;

/** The date part of a cell, in lower case. The day is taken as written, whatever the time zone. */
export const dayText = (cell: Sql): Sql =>
  replaceAll(replaceAll(replaceAll(sql`lower(${cleanText(cell)})`, TIME, ''), WEEKDAYS, ''), TUESDAY, '$1');

/** `YYYYMMDD` and nothing else, as the ERP writes it. */
export const plainDate = (cell: Sql): Sql =>
  when(
    sql`length(${cell}) = 8 AND try_cast(${cell} AS INTEGER) BETWEEN ${FIRST_YEAR * 10000} AND ${LAST_YEAR * 10000 + 1231}`,
    parseCompactDate(cell),
  );

/** For a cell of eight digits, or of digits as in `2025-01-14`, which is how a worksheet's date comes. */
export function plainIsoDate(cell: Sql): Sql {
  const date = sql`try_cast(${cell} AS DATE)`;
  return when(sql`length(${cell}) = 10 AND year(${date}) BETWEEN ${FIRST_YEAR} AND ${LAST_YEAR}`, date);
}

/** Stages that turn the column `date_text` (see `dayText`) into `written_date`, NULL where it is no date. */
export function writtenDateStages({ dateOrder, dayNumbers, swappedDates }: DateNotation): Stage[] {
  const text = dayNumbers ? sql`date_spelled` : sql`date_text`;
  const reorder = (pattern: string, parts: string): [Sql, Sql] => [
    matches(text, pattern),
    replaceAll(text, `^${pattern}$`, parts),
  ];
  const parts = cases([
    ...(dateOrder === 'ymd'
      ? [reorder(SHORT_YEAR_FIRST, '$1-$2-$3'), reorder(NAMED_SHORT_YEAR, '$1-$2-$3')]
      : [reorder(YEAR_LAST, dateOrder === 'dmy' ? '$3-$2-$1' : '$3-$1-$2')]),
    ...(swappedDates ? [reorder('([0-9]{4})-([0-9]{2})-(0[1-9]|1[0-2])', '$1-$3-$2')] : []),
    reorder(YEAR_FIRST, '$1-$2-$3'),
    reorder(GROUPED, '$1$2-$3$4-$5'),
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
  const century = cases(
    [
      [sql`substr(date_parts, 3, 1) <> '-'`, ''],
      [sql`date_parts >= ${PIVOT}`, EARLY_CENTURY],
    ],
    LATE_CENTURY,
  );
  const date = sql`try_cast(${century} || ${numeric} AS DATE)`;
  return [
    ...(dayNumbers ? [{ date_spelled: withDayNumber(sql`date_text`) }] : []),
    { date_parts: when(sql`date_text IS NOT NULL`, parts) },
    { any_date: when(sql`date_parts IS NOT NULL`, date) },
    { written_date: when(sql`year(any_date) BETWEEN ${FIRST_YEAR} AND ${LAST_YEAR}`, sql`any_date`) },
  ];
}
