// The rules of one recipe: the built-in ones, its lists and its own, all in one shape.
import { allOf } from '../sql/compose';
import { cleanTypedCell } from '../parsing/cells';
import { FIELD } from '../parsing/fields';
import { join, sql, type Sql } from '../sql/sql';
import type { Choices, List, OwnRule, Severity } from './choices';
import { canBeMatched, matchedSubjects } from './lists';
import { holds, subjectText } from './own-rules';
import { isFixed, RULE_IDS, testsOf, type RuleId } from './rules';
import { listColumn, subjectNamed, subjectsOf } from './subjects';

/** One way to break a rule. A NULL condition does not fail. */
export interface RowTest {
  /** The column at fault, where there is just one. */
  column: string | null;
  fails: Sql;
  /** What to show of the row. */
  value: Sql;
}

export interface Rule {
  id: string;
  /** Its place in a row's `failures`. */
  bit: bigint;
  severity: Severity;
  isFixed: boolean;
  tests: readonly RowTest[];
}

/** A row's failures are the bits of one 64-bit integer, its sign among them. */
export const MOST_USER_RULES = 64 - RULE_IDS.length;
export const LIST_RULE = 'not_in_';

export const ruleBit = (id: RuleId): bigint => 1n << BigInt(RULE_IDS.indexOf(id));

export function ownTests({ when, require }: OwnRule, settings: Choices): RowTest[] {
  const subjects = subjectsOf(settings);
  const applies = Object.entries(when).map(([column, test]) => holds(subjectNamed(subjects, column), test));
  return Object.entries(require).map(([column, test]) => {
    const subject = subjectNamed(subjects, column);
    return { column, fails: allOf([...applies, sql`NOT ${holds(subject, test)}`]), value: subjectText(subject) };
  });
}

export function listTest(list: List, at: number, settings: Choices): RowTest {
  const subjects = matchedSubjects(list, settings);
  return {
    column: subjects.length === 1 ? (subjects[0]?.name ?? null) : null,
    fails: sql`${listColumn(at, 'line')} IS NULL AND ${canBeMatched(list, settings)}`,
    value: sql`concat_ws(' · ', ${join(subjects.map(subjectText))})`,
  };
}

function gather(settings: Choices): Rule[] {
  const builtIn = RULE_IDS.map((id): Rule => ({
    id,
    bit: ruleBit(id),
    severity: settings.rules[id] ?? 'off',
    isFixed: isFixed(id),
    tests: testsOf(id).map(({ field, fails }) => ({
      column: field,
      fails: fails(settings),
      value: cleanTypedCell(FIELD[field]),
    })),
  }));
  const ofUser = [
    ...Object.entries(settings.lists).map(([id, list], at) => ({
      id: LIST_RULE + id,
      severity: list.missing,
      tests: [listTest(list, at, settings)],
    })),
    ...Object.entries(settings.own_rules).map(([id, rule]) => ({
      id,
      severity: rule.severity,
      tests: ownTests(rule, settings),
    })),
  ].map(({ id, severity, tests }, at): Rule => ({
    id,
    bit: 1n << BigInt(RULE_IDS.length + at),
    severity: (Object.hasOwn(settings.rules, id) && settings.rules[id]) || severity,
    isFixed: false,
    tests,
  }));
  return builtIn.toSpliced(RULE_IDS.indexOf('price_outlier'), 0, ...ofUser);
}

const gathered = new WeakMap<Choices, readonly Rule[]>();

/** In order of precedence. */
export function rulesOf(settings: Choices): readonly Rule[] {
  const rules = gathered.get(settings) ?? gather(settings);
  gathered.set(settings, rules);
  return rules;
}

export const isBuiltIn = (id: string): id is RuleId => (RULE_IDS as readonly string[]).includes(id);
