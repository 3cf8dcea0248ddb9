// A user's pattern means what DuckDB's matcher, RE2, makes of it. Spark has Java's, which must be brought to agree.
import { matches } from '../sql/functions';
import { byEngine, type Sql } from '../sql/sql';
import type { Choices } from './choices';

const ANY_CASE = '(?i)';
const ESCAPE = /\\[\s\S]/g;
/** Java counts a vertical tab as a space too. */
const FOR_JAVA: Readonly<Record<string, string>> = { '\\s': '[\\t\\n\\f\\r ]', '\\S': '[^\\t\\n\\f\\r ]' };

/** Java folds only ASCII letters unless it is told (`u`), and knows more ends of line than the line feed (`d`). */
function forJava(pattern: string): string {
  const isAnyCase = pattern.startsWith(ANY_CASE);
  const body = isAnyCase ? pattern.slice(ANY_CASE.length) : pattern;
  return `(?d${isAnyCase ? 'iu' : ''})${body.replace(ESCAPE, (escape) => FOR_JAVA[escape] ?? escape)}`;
}

export const fitsPattern = (text: Sql, pattern: string): Sql =>
  byEngine({ duckdb: matches(text, pattern), spark: matches(text, forJava(pattern)) });

const CATEGORY = /\\[pP](?:[LMNPSZ]|\{(?:L[ul]?|M|Nd?|P|S|Z)\})/g;
const SHARED_ESCAPE = /\\(?:[dDwWsStnrfAz]|x[0-9A-Fa-f]{2}|x\{[0-9A-Fa-f]+\}|[^0-9A-Za-z])/g;
/** Java nests classes and intersects them, so neither `[` nor `&&` may stand in one. */
const SHARED_CLASS = /\[\^?(?:(?!&&)[^[\]\\])+\]/g;
const SHARED_GROUPING = /\(\?:|\{\d+(?:,\d*)?\}/g;

/** Whether it keeps to the forms that both matchers are known to read alike. */
export function isPortable(pattern: string): boolean {
  const isAnyCase = pattern.startsWith(ANY_CASE);
  const body = (isAnyCase ? pattern.slice(ANY_CASE.length) : pattern).replaceAll('\\\\', '_');
  // Each folds the case of a category in its own way.
  const rest = (isAnyCase ? body : body.replace(CATEGORY, '_'))
    .replace(SHARED_ESCAPE, '_')
    .replace(SHARED_CLASS, '_')
    .replace(SHARED_GROUPING, '_');
  return !/[\\[{]|\(\?/.test(rest);
}

export const patternsOf = ({ own_rules: rules }: Choices): { rule: string; pattern: string }[] =>
  Object.entries(rules).flatMap(([rule, { when, require }]) =>
    [...Object.values(when), ...Object.values(require)].flatMap(({ matches: pattern }) =>
      pattern === undefined ? [] : { rule, pattern },
    ),
  );
