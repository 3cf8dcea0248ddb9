// Dates and numbers as the user types them. What could be read two ways is refused.
import type { Message } from '../../shared/messages';
import { isoDate } from '../../shared/parsing/iso-date';

const NUMERIC: Intl.DateTimeFormatOptions = { day: '2-digit', month: '2-digit', year: 'numeric', timeZone: 'UTC' };

/** `day`, `month` and `year`, in the locale's order. */
export const dateParts = (locale: string): string[] =>
  new Intl.DateTimeFormat(locale, NUMERIC)
    .formatToParts(0)
    .map(({ type }) => type)
    .filter((type) => type !== 'literal');

export const writeDate = (iso: string, locale: string): string => new Date(iso).toLocaleDateString(locale, NUMERIC);

/** ISO text, from the locale's form, `YYYY-MM-DD` or `YYYYMMDD`. */
export function readDate(text: string, locale: string): string | undefined {
  const numbers = text.trim().split(/[-/. ]+/);
  if (numbers.length !== 3) return isoDate(text.trim());
  const order = numbers[0]?.length === 4 ? ['year', 'month', 'day'] : dateParts(locale);
  return isoDate(['year', 'month', 'day'].map((part) => numbers[order.indexOf(part)]?.padStart(2, '0')).join('-'));
}

export const writeNumber = (value: number, locale: string): string =>
  value.toLocaleString(locale, { useGrouping: false, maximumFractionDigits: 12 });

/** Digits with a decimal point. The other mark is taken too, unless it could be one of thousands. */
export function readNumber(text: string, locale: string): string | undefined {
  const [, whole, mark, places] = /^(-?\d+)(?:([.,])(\d+))?$/.exec(text.trim()) ?? [];
  if (!mark) return whole;
  const couldBeThousands = !writeNumber(0.5, locale).includes(mark) && places?.length === 3 && Number(whole) !== 0;
  return couldBeThousands ? undefined : `${whole}.${places}`;
}

/** Why `readNumber` refuses a text. */
export function notANumber(found: string, locale: string): Message {
  const [, whole, places] = /^(-?\d+)[.,](\d{3})$/.exec(found.trim()) ?? [];
  if (!places) return { code: 'amount_unreadable', params: { found, example: writeNumber(1250.5, locale) } };
  const fraction = writeNumber(Number(`${whole}.${places}`), locale);
  return { code: 'amount_ambiguous', params: { found, whole: `${whole}${places}`, fraction } };
}

export const notADate = (found: string, locale: string): Message => ({
  code: 'date_unreadable',
  params: { found, example: writeDate('2025-12-31', locale) },
});
