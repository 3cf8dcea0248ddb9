/** Numbers, dates and countries as a locale writes them. */
export interface LocalFormats {
  /** Text is formatted as an exact decimal. */
  number: (value: number | string) => string;
  compact: (value: number) => string;
  /** With two places. */
  money: (amount: string) => string;
  percent: (ratio: number) => string;
  /** A percentage for a column of them: rounded, and always with one place. */
  share: (ratio: string) => string;
  /** From ISO text. */
  day: (iso: string, options?: Intl.DateTimeFormatOptions) => string;
  days: (first: string, last: string, options?: Intl.DateTimeFormatOptions) => string;
  /** Sunday is 1. */
  weekday: (day: number, length: 'short' | 'long') => string;
  moment: (iso: string) => string;
  country: (code: string) => string;
}

export function localFormats(locale: string): LocalFormats {
  const exact = new Intl.NumberFormat(locale, { maximumFractionDigits: 6 });
  const compact = new Intl.NumberFormat(locale, { notation: 'compact', maximumFractionDigits: 1 });
  const percent = new Intl.NumberFormat(locale, { style: 'percent', maximumFractionDigits: 1 });
  const money = new Intl.NumberFormat(locale, { minimumFractionDigits: 2, maximumFractionDigits: 2 });
  const share = new Intl.NumberFormat(locale, { style: 'percent', minimumFractionDigits: 1 });
  const countries = new Intl.DisplayNames(locale, { type: 'region' });
  const days = new Map<string, Intl.DateTimeFormat>();
  const dayFormat = (options: Intl.DateTimeFormatOptions): Intl.DateTimeFormat => {
    const key = JSON.stringify(options);
    const format = days.get(key) ?? new Intl.DateTimeFormat(locale, { ...options, timeZone: 'UTC' });
    days.set(key, format);
    return format;
  };
  const day: LocalFormats['day'] = (iso, options = { dateStyle: 'medium' }) => dayFormat(options).format(new Date(iso));
  return {
    number: (value) => exact.format(value as number | `${number}`),
    // Latin American Spanish has 5 K, but 10 k.
    compact: (value) => compact.format(value).replace('K', 'k'),
    money: (amount) => money.format(amount as `${number}`),
    // 100% means that no row was lost, and 0% that none is meant.
    percent: (ratio) => percent.format(ratio > 0 && ratio < 1 ? Math.min(Math.max(ratio, 0.001), 0.999) : ratio),
    share: (ratio) => share.format(ratio as `${number}`),
    day,
    days: (first, last, options = { dateStyle: 'medium' }) =>
      dayFormat(options).formatRange(new Date(first), new Date(last)),
    // 1 January 2023 was a Sunday.
    weekday: (number, length) => day(`2023-01-0${number}`, { weekday: length }),
    moment: (iso) => new Date(iso).toLocaleString(locale, { dateStyle: 'medium', timeStyle: 'short' }),
    country: (code) => countries.of(code) ?? code,
  };
}
