// A file's decimal mark and date order, each decided once from all of its values.
import type { Field } from '../../../../shared/parsing/fields';
import { amountPattern, MARK_MATTERS, PESOS, type DecimalMark } from '../../../../shared/parsing/amounts';
import {
  dateOfDayNumber,
  DAY_NUMBER,
  fullYear,
  NAMED_SHORT_YEAR,
  YEAR_FIRST,
  YEAR_LAST,
} from '../../../../shared/parsing/dates';
import { isoDate } from '../../../../shared/parsing/iso-date';

export interface Occurrence {
  text: string;
  line: number;
  count: number;
}

export const whole = (pattern: string): RegExp => new RegExp(`^(?:${pattern})$`);

const earlier = (known: Occurrence | undefined, occurrence: Occurrence): Occurrence =>
  known && known.line <= occurrence.line ? known : occurrence;

/** Counts the values that only one choice can read, and those that the two read differently. */
class Evidence<Choice extends string> {
  private readonly only = new Map<Choice, Occurrence>();
  /** The first value that reads both ways. */
  ambiguous: Occurrence | undefined;

  constructor(private readonly choices: readonly [Choice, Choice]) {}

  protected add(occurrence: Occurrence, readable: readonly boolean[], choiceMatters: boolean): void {
    const [choice, other] = this.choices.filter((_, at) => readable[at]);
    if (other && choiceMatters) this.ambiguous = earlier(this.ambiguous, occurrence);
    if (choice && !other)
      this.only.set(choice, {
        ...earlier(this.only.get(choice), occurrence),
        count: this.support(choice) + occurrence.count,
      });
  }

  support(choice: Choice): number {
    return this.only.get(choice)?.count ?? 0;
  }

  /** The choice with more support, if any. */
  get leader(): Choice | undefined {
    const [first, second] = this.choices;
    return this.support(first) === this.support(second)
      ? undefined
      : this.support(first) > this.support(second)
        ? first
        : second;
  }

  /** One value of each kind, where the file holds both. */
  get conflict(): Occurrence[] | undefined {
    return this.only.size > 1 ? [...this.only.values()] : undefined;
  }

  /**
   * Undefined where the user must say. A few values against the rest are slips, and get rejected;
   * more of them mean a mixed file, in which a value that reads both ways could be misread unseen.
   */
  decide(convention: Choice | undefined): Choice | undefined {
    if (!this.only.size) return convention ?? (this.ambiguous ? undefined : this.choices[0]);
    const [fewer = 0, more = 0] = this.choices.map((choice) => this.support(choice)).sort((a, b) => a - b);
    return fewer * 9 <= more || !this.ambiguous ? this.leader : undefined;
  }
}

export class DecimalEvidence extends Evidence<DecimalMark> {
  /** Kept, since compiling them is slow. */
  private static readonly patterns = new Map<Field, RegExp[]>();
  private readonly markMatters = whole(MARK_MATTERS);
  private readonly isPesos = whole(PESOS);
  /** The first price such as `$937.500`. */
  pesos: Occurrence | undefined;

  constructor() {
    super(['point', 'comma']);
  }

  see(field: Field, occurrence: Occurrence): void {
    const text = occurrence.text.trim();
    if (!/[.,]/.test(text)) return;
    const patterns = DecimalEvidence.patterns.get(field) ?? [
      whole(amountPattern(field, 'point')),
      whole(amountPattern(field, 'comma')),
    ];
    DecimalEvidence.patterns.set(field, patterns);
    if (this.isPesos.test(text)) this.pesos = earlier(this.pesos, occurrence);
    this.add(
      occurrence,
      patterns.map((pattern) => pattern.test(text)),
      this.markMatters.test(text),
    );
  }
}

const YEAR_MS = 366 * 86_400_000;

function dayOf(year: string, month: string, day: string): string | undefined {
  return isoDate(fullYear(year) + month.padStart(2, '0') + day.padStart(2, '0'));
}

function spanOf(days: readonly string[]): number {
  const sorted = days.toSorted();
  return Date.parse(sorted.at(-1) ?? '') - Date.parse(sorted[0] ?? '');
}

const swapped = (day: string): string => day.replace(/-(..)-(..)$/, '-$2-$1');

function rangeOf(days: readonly string[]): string {
  const sorted = days.toSorted();
  return `${sorted[0]} – ${sorted.at(-1)}`;
}

export interface Swap {
  example: Occurrence;
  /** Whether swapping brings the file's dates closer together. */
  isCloser: boolean;
  /** The first and the last date, either way. */
  spans: { asRead: string; ifSwapped: string };
}

export class DateEvidence extends Evidence<'dmy' | 'mdy'> {
  private static readonly yearLast = new RegExp(`^${YEAR_LAST}(?![0-9])`);
  private static readonly yearFirst = whole(YEAR_FIRST);
  private static readonly namedShortYear = whole(NAMED_SHORT_YEAR);
  private static readonly dayNumber = whole(DAY_NUMBER);
  private readonly short: { occurrence: Occurrence; yearLast: string | undefined; yearFirst: string | undefined }[] =
    [];
  private hasLongYears = false;
  /** The days that a spreadsheet held as dates, those that are day numbers, and those in text that reads one way. */
  private readonly converted: (Occurrence & { day: string })[] = [];
  private readonly numbered: (Occurrence & { day: string })[] = [];
  private readonly written: string[] = [];
  /** Some day number cannot be a day, a month and a year run together, as `40425` can. */
  hasSureDayNumber = false;
  allDotted = true;
  hasShortYears = false;
  dayNumbers = 0;

  constructor() {
    super(['dmy', 'mdy']);
  }

  /** `isConverted` says that a spreadsheet held the cell as a date. */
  see(occurrence: Occurrence, isConverted = false): void {
    const text = occurrence.text.trim();
    const counted = DateEvidence.dayNumber.test(text) && dateOfDayNumber(text);
    if (counted) {
      this.dayNumbers += occurrence.count;
      this.numbered.push({ ...occurrence, day: counted });
      this.hasSureDayNumber ||= !/^\d{5}$/.test(text) || !dayOf(text.slice(3), text.slice(1, 3), text.slice(0, 1));
    }
    this.hasShortYears ||= DateEvidence.namedShortYear.test(text.toLowerCase());
    const [, isoYear, month = '', day = ''] = DateEvidence.yearFirst.exec(text) ?? [];
    const iso = isoYear && dayOf(isoYear, month, day);
    if (iso && isConverted) this.converted.push({ ...occurrence, day: iso });

    const [, first = '', second = '', year] = DateEvidence.yearLast.exec(text) ?? [];
    if (!year) return;
    const readings = [dayOf(year, second, first), dayOf(year, first, second)];
    const yearFirst = year.length === 2 && first.length === 2 ? dayOf(first, second, year) : undefined;
    if (year.length === 2 && (yearFirst ?? readings.some(Boolean)))
      this.short.push({ occurrence, yearLast: readings.find(Boolean), yearFirst });
    if (!readings.some(Boolean)) return;
    this.written.push(readings.find(Boolean) ?? '');
    this.allDotted &&= text.includes('.');
    this.hasShortYears ||= year.length === 2;
    this.hasLongYears ||= year.length === 4;
    this.add(occurrence, readings.map(Boolean), Number(first) !== Number(second));
  }

  /**
   * Set where Excel may have read dates the other way round. It converts the cells that fit its own order and leaves the
   * rest as text, so no converted day is past 12, and all the text is of one order.
   */
  swap(withDayNumbers: boolean): Swap | undefined {
    const cells = [...this.converted, ...(withDayNumbers ? this.numbered : [])];
    const moving = cells.filter(({ day }) => swapped(day) !== day);
    const isHalfConverted =
      this.leader && !this.conflict && !this.ambiguous && cells.every(({ day }) => day.slice(8) <= '12');
    if (!isHalfConverted || !moving.length) return undefined;
    const asRead = [...this.written, ...cells.map(({ day }) => day)];
    const ifSwapped = [...this.written, ...cells.map(({ day }) => swapped(day))];
    return {
      example: moving.reduce((one, other) => (one.line <= other.line ? one : other)),
      isCloser: spanOf(ifSwapped) < spanOf(asRead),
      spans: { asRead: rangeOf(asRead), ifSwapped: rangeOf(ifSwapped) },
    };
  }

  /** Set where every date was converted, and a few days in a row would explain why they lie months apart. */
  wholeSwap(withDayNumbers: boolean): Swap['spans'] | undefined {
    const asRead = [...this.converted, ...(withDayNumbers ? this.numbered : [])].map(({ day }) => day);
    if (this.written.length || !asRead.length || asRead.some((day) => day.slice(8) > '12')) return undefined;
    const ifSwapped = asRead.map(swapped);
    const isOneMonth = new Set(ifSwapped.map((day) => day.slice(0, 7))).size === 1;
    return isOneMonth && spanOf(ifSwapped) < spanOf(asRead)
      ? { asRead: rangeOf(asRead), ifSwapped: rangeOf(ifSwapped) }
      : undefined;
  }

  /** A date such as `25/02/03`, where the year first makes likelier dates than the year last: closer together, or recent. */
  get yearMayBeFirst(): Occurrence | undefined {
    const first = this.short.flatMap(({ yearFirst }) => yearFirst ?? []);
    const last = this.short.flatMap(({ yearLast }) => yearLast ?? []);
    if (this.hasLongYears || !first.length || first.length < last.length) return undefined;
    const isScattered = spanOf(last) > YEAR_MS && spanOf(first) < spanOf(last);
    const isOld = last.every((day) => day < '2020') && first.every((day) => day >= '2020' && day < '2040');
    return isScattered || isOld ? this.short.map(({ occurrence }) => occurrence).reduce(earlier) : undefined;
  }
}
