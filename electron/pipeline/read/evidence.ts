// A file's decimal mark and date order, each decided once from all of its values.
import type { Field } from '../../../shared/parsing/fields';
import { amountPattern, MARK_MATTERS, type DecimalMark } from '../../../shared/parsing/amounts';
import { YEAR_LAST, type DateOrder } from '../../../shared/parsing/dates';
import { isoDate } from '../../../shared/settings/values';

export interface Sighting {
  text: string;
  line: number;
  count: number;
}

const whole = (pattern: string): RegExp => new RegExp(`^(?:${pattern})$`);

/** Counts the values that only one choice can read, and those that the two read differently. */
class Evidence<Choice extends string> {
  private readonly only = new Map<Choice, Sighting>();
  /** The first value that reads both ways. */
  ambiguous: Sighting | undefined;

  constructor(private readonly choices: readonly [Choice, Choice]) {}

  protected add(sighting: Sighting, readable: readonly boolean[], choiceMatters: boolean): void {
    const [choice, other] = this.choices.filter((_, at) => readable[at]);
    const earlier = (known: Sighting | undefined): Sighting =>
      known && known.line <= sighting.line ? known : sighting;
    if (other && choiceMatters) this.ambiguous = earlier(this.ambiguous);
    if (choice && !other)
      this.only.set(choice, { ...earlier(this.only.get(choice)), count: this.support(choice) + sighting.count });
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
  get conflict(): Sighting[] | undefined {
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

  constructor() {
    super(['point', 'comma']);
  }

  see(field: Field, sighting: Sighting): void {
    const text = sighting.text.trim();
    if (!/[.,]/.test(text)) return;
    const patterns = DecimalEvidence.patterns.get(field) ?? [
      whole(amountPattern(field, 'point')),
      whole(amountPattern(field, 'comma')),
    ];
    DecimalEvidence.patterns.set(field, patterns);
    this.add(
      sighting,
      patterns.map((pattern) => pattern.test(text)),
      this.markMatters.test(text),
    );
  }
}

export class DateEvidence extends Evidence<DateOrder> {
  private readonly yearLast = new RegExp(`^${YEAR_LAST}(?![0-9])`);
  allDotted = true;
  hasShortYears = false;

  constructor() {
    super(['dmy', 'mdy']);
  }

  see(sighting: Sighting): void {
    const [, first = '', second = '', year] = this.yearLast.exec(sighting.text.trim()) ?? [];
    if (!year) return;
    const exists = (day: string, month: string): boolean =>
      !!isoDate(year.padStart(4, '20') + month.padStart(2, '0') + day.padStart(2, '0'));
    const readable = [exists(first, second), exists(second, first)];
    if (!readable.includes(true)) return;
    this.allDotted &&= sighting.text.includes('.');
    this.hasShortYears ||= year.length === 2;
    this.add(sighting, readable, Number(first) !== Number(second));
  }
}
