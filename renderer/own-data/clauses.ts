// An own rule's tests as the form holds them: one clause for each, with its value as typed.
import type { CellTest } from '../../shared/catalogue/choices';
import type { Subject } from '../../shared/catalogue/subjects';
import type { Message } from '../../shared/messages';
import { isoDate } from '../../shared/parsing/iso-date';
import { notADate, notANumber, readDate, readNumber, writeDate, writeNumber } from '../app/typed-values';

export const TESTS = ['in', 'not_in', 'min', 'max', 'matches', 'present', 'absent'] as const;

export interface Clause {
  column: string;
  test: (typeof TESTS)[number];
  text: string;
}

type Kinds = ReadonlyMap<string, Subject['kind']>;

export const needsValue = ({ test }: Clause): boolean => test !== 'present' && test !== 'absent';

export function clausesOf(tests: Record<string, CellTest>, kinds: Kinds, locale: string): Clause[] {
  return Object.entries(tests).flatMap(([column, { present, matches, ...others }]) => {
    const kind = kinds.get(column);
    const write = (value: string, ofLimit: boolean): string => {
      if (kind === 'date' || (ofLimit && isoDate(value) === value)) return writeDate(isoDate(value) ?? value, locale);
      return kind === 'amount' || ofLimit ? writeNumber(Number(value), locale) : value;
    };
    const listText = (values: string[]): string =>
      kind === 'amount' || values.some((value) => value.includes(',')) ? `${values.join('; ')};` : values.join(', ');
    const clauses = Object.entries(others).map(([test, value = '']): Clause => ({
      column,
      test: test as Clause['test'],
      text: Array.isArray(value) ? listText(value.map((one) => write(one, false))) : write(value, true),
    }));
    if (matches !== undefined) clauses.push({ column, test: 'matches', text: matches });
    if (present !== undefined) clauses.push({ column, test: present ? 'present' : 'absent', text: '' });
    return clauses;
  });
}

const isLimit = ({ test }: Clause): boolean => test === 'min' || test === 'max';

/** Each of a clause's values, or why it cannot be read. */
function valuesOf(clause: Clause, kinds: Kinds, locale: string): (string | Message)[] {
  const { column, text } = clause;
  const kind = kinds.get(column);
  const read = (value: string): string | Message => {
    if (kind === 'date') return readDate(value, locale) ?? notADate(value, locale);
    if (kind === 'amount') return readNumber(value, locale) ?? notANumber(value, locale);
    if (!isLimit(clause)) return value;
    const refusal = /\d[-/]/.test(value) ? notADate : notANumber;
    return readNumber(value, locale) ?? readDate(value, locale) ?? refusal(value, locale);
  };
  // A comma may be a decimal mark, or part of a value.
  const parts = isLimit(clause) ? [text] : text.split(kind === 'amount' || text.includes(';') ? ';' : ',');
  return parts
    .map((part) => part.trim())
    .filter(Boolean)
    .map(read);
}

/** Undefined where the value is missing or cannot be read. */
function testOf(clause: Clause, kinds: Kinds, locale: string): CellTest | undefined {
  const { test, text } = clause;
  if (!needsValue(clause)) return { present: test === 'present' };
  if (test === 'matches') return text ? { matches: text } : undefined;
  const values = valuesOf(clause, kinds, locale);
  const isRead = values.length > 0 && values.every((value) => typeof value === 'string');
  return isRead ? { [test]: isLimit(clause) ? values[0] : values } : undefined;
}

/** Why the value that was typed cannot be used. */
export const faultOf = (clause: Clause, kinds: Kinds, locale: string): Message | undefined =>
  needsValue(clause) && clause.test !== 'matches'
    ? valuesOf(clause, kinds, locale).find((value) => typeof value !== 'string')
    : undefined;

export const repeatsEarlier = (clauses: readonly Clause[], { column, test }: Clause, at: number): boolean =>
  clauses
    .slice(0, at)
    .some((other) => other.column === column && (other.test === test || ![other, { ...other, test }].some(needsValue)));

export function testsOf(
  clauses: readonly Clause[],
  kinds: Kinds,
  locale: string,
): Record<string, CellTest> | undefined {
  const tests = new Map<string, CellTest>();
  for (const [at, clause] of clauses.entries()) {
    const test = testOf(clause, kinds, locale);
    if (!test || repeatsEarlier(clauses, clause, at)) return undefined;
    tests.set(clause.column, { ...tests.get(clause.column), ...test });
  }
  return Object.fromEntries(tests);
}
