// Dates and numbers as the user types them. What could be read two ways is refused.
import type { Message } from '../../shared/messages';
import type { Notation } from '../../shared/parsing/cells';
import { isoDate } from '../../shared/parsing/iso-date';

const NUMERIC: Intl.DateTimeFormatOptions = { day: '2-digit', month: '2-digit', year: 'numeric', timeZone: 'UTC' };

/** `day`, `month` and `year`, in the locale's order. */
export const dateParts = (locale: string): string[] =>
  new Intl.DateTimeFormat(locale, NUMERIC)
    .formatToParts(0)
    .map(({ type }) => type)
    .filter((type) => type !== 'literal');

export const writeDate = (iso: string, locale: string): string => new Date(iso).toLocaleDateString(locale, NUMERIC);

/** ISO text, from a date with its parts in this order, `YYYY-MM-DD` or `YYYYMMDD`. */
function dateInOrder(text: string, parts: string[]): string | undefined {
  const numbers = text.trim().split(/[-/. ]+/);
  if (numbers.length !== 3) return isoDate(text.trim());
  const order = numbers[0]?.length === 4 ? ['year', 'month', 'day'] : parts;
  return isoDate(['year', 'month', 'day'].map((part) => numbers[order.indexOf(part)]?.padStart(2, '0')).join('-'));
}

export const readDate = (text: string, locale: string): string | undefined => dateInOrder(text, dateParts(locale));

export const writeNumber = (value: number, locale: string): string =>
  value.toLocaleString(locale, { useGrouping: false, maximumFractionDigits: 12 });

export const decimalMark = (locale: string): string => writeNumber(0.5, locale).charAt(1);

/** Thousands marks that cannot be a decimal one: they repeat, or the other mark follows. */
const GROUPED = [/^(-?[1-9]\d{0,2}(?:,\d{3})+)(?:\.(\d+))?$/, /^(-?[1-9]\d{0,2}(?:\.\d{3})+)(?:,(\d+))?$/];

function readGrouped(text: string): string | undefined {
  const [, whole, places] = GROUPED.map((form) => form.exec(text)).find(Boolean) ?? [];
  const groups = whole?.split(/[.,]/) ?? [];
  if (places) return `${groups.join('')}.${places}`;
  return groups.length > 2 ? groups.join('') : undefined;
}

/** Digits with a decimal point. The other mark is taken too, unless it could be one of thousands. */
export function readNumber(text: string, locale: string): string | undefined {
  const [, whole, mark, places] = /^(-?\d+)(?:([.,])(\d+))?$/.exec(text.trim()) ?? [];
  if (!mark) return whole ?? readGrouped(text.trim());
  const couldBeThousands = mark !== decimalMark(locale) && places?.length === 3 && Number(whole) !== 0;
  return couldBeThousands ? undefined : `${whole}.${places}`;
}

/** Why a text is refused as a number. */
export function notANumber(found: string, locale: string): Message {
  const [, whole, places] = /^(-?\d+)[.,](\d{3})$/.exec(found.trim()) ?? [];
  if (!places) return { code: 'amount_unreadable', params: { found, example: writeNumber(1250.5, locale) } };
  const short = writeNumber(Number(`${whole}.${places}`), locale);
  // A fourth decimal is what tells it from thousands.
  const fraction = short === found.trim() ? `${short}0` : short;
  return { code: 'amount_ambiguous', params: { found, whole: `${whole}${places}`, fraction } };
}

/** Whoever corrects a cell may write as the window does, or as its file does. */
export function cellDate(found: string, locale: string, files: readonly Notation[]): string | Message {
  const date = readDate(found, locale);
  if (!date) return notADate(found, locale);
  const other = files
    .map(({ dateOrder }) =>
      dateInOrder(found, dateOrder === 'mdy' ? ['month', 'day', 'year'] : ['day', 'month', 'year']),
    )
    .find((inFile) => inFile && inFile !== date);
  return other ? { code: 'typed_date_ambiguous', params: { found, date, other } } : date;
}

/** Like `cellDate`, for an amount. */
export function cellAmount(found: string, locale: string, files: readonly Notation[]): string | Message {
  const mark = /^-?[1-9]\d{0,2}([.,])\d{3}$/.exec(found)?.[1];
  const isOfThousands = files.some(({ decimal }) => mark === (decimal === 'comma' ? '.' : ','));
  return (isOfThousands ? undefined : readNumber(found, locale)) ?? notANumber(found, locale);
}

export const notADate = (found: string, locale: string): Message => ({
  code: 'date_unreadable',
  params: { found, example: writeDate('2025-12-31', locale) },
});
