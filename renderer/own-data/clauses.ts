// An own rule's tests as the form holds them: one clause for each, with its value as typed.
import type { CellTest } from '../../shared/catalogue/choices';
import type { Subject } from '../../shared/catalogue/subjects';
import { isoDate } from '../../shared/parsing/iso-date';
import { readDate, readNumber, writeDate, writeNumber } from '../app/typed-values';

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
    const write = (value: string, isLimit: boolean): string => {
      if (kind === 'date' || (isLimit && isoDate(value) === value)) return writeDate(isoDate(value) ?? value, locale);
      return kind === 'amount' || isLimit ? writeNumber(Number(value), locale) : value;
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

/** Undefined where the value is missing or cannot be read. */
export function testOf({ column, test, text }: Clause, kinds: Kinds, locale: string): CellTest | undefined {
  const kind = kinds.get(column);
  if (test === 'present' || test === 'absent') return { present: test === 'present' };
  if (test === 'matches') return text ? { matches: text } : undefined;
  const isLimit = test === 'min' || test === 'max';
  const read = (value: string): string | undefined => {
    if (kind === 'date' || kind === 'amount') return (kind === 'date' ? readDate : readNumber)(value, locale);
    return isLimit ? (readNumber(value, locale) ?? readDate(value, locale)) : value;
  };
  // A comma may be a decimal mark, or part of a value.
  const parts = isLimit ? [text] : text.split(kind === 'amount' || text.includes(';') ? ';' : ',');
  const values = parts
    .map((part) => part.trim())
    .filter(Boolean)
    .map(read);
  return values.length && values.every(Boolean) ? { [test]: isLimit ? values[0] : values } : undefined;
}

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
