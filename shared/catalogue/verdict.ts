// What becomes of a row. Failed rules are bits of one integer, so a change of severity needs no new pass over the values.
import type { Choices, Selection, Severity } from './choices';
import { allOf, anyOf, cases, oneOf, when, type Stage } from '../sql/compose';
import { asText, dateLiteral } from '../sql/functions';
import { byEngine, exactNumber, join, name, sql, type Sql } from '../sql/sql';
import { FIELD, HEADERS, isHeader } from '../parsing/fields';
import { isBuiltIn, ruleBit, rulesOf, type Rule } from './all-rules';
import { computedStages } from './computed';
import { extraHeadings } from './subjects';

export const bits = (mask: bigint): Sql => exactNumber(String(BigInt.asIntN(64, mask)));

const maskOf = (rules: readonly Pick<Rule, 'bit'>[]): Sql => bits(rules.reduce((mask, { bit }) => mask | bit, 0n));

const withSeverity = (settings: Choices, ...severities: Severity[]): Rule[] =>
  rulesOf(settings).filter(({ severity }) => severities.includes(severity));

export const hasNone = (mask: Sql, rules: readonly Pick<Rule, 'bit'>[]): Sql => sql`(${mask} & ${maskOf(rules)}) = 0`;

/** `mask` comes as text, since a number would lose its upper bits. */
export const rulesIn = (settings: Choices, mask: string): Rule[] =>
  rulesOf(settings).filter(({ bit }) => BigInt(mask) & bit);

/** Adds `failed`: every rule that the row's own values break, whatever its severity. */
function failureStages(settings: Choices): Stage[] {
  const sum = (isOwn: boolean): Sql[] =>
    rulesOf(settings)
      .filter(({ id, tests }) => tests.length && isBuiltIn(id) !== isOwn)
      .map(({ tests, bit }) => when(anyOf(tests.map(({ fails }) => fails)), bits(bit), 0));
  const plus = sql`\n      + `;
  const all = join([sql`CAST(${join(sum(false), plus)} AS BIGINT)`, ...sum(true)], plus);
  return [{ failed: when(sql`raw_record IS NULL`, all, bits(ruleBit('malformed_row'))) }];
}

/** Own rules may test the units and the total. */
export const judgingStages = (settings: Choices): Stage[] => [
  ...(Object.keys(settings.own_rules).length ? computedStages(settings) : []),
  ...failureStages(settings),
];

export const passesOtherRules = (settings: Choices): Sql => hasNone(sql`failures`, withSeverity(settings, 'reject'));

export interface DuplicateKey {
  /** The columns that must be equal. `extra_key` stands for all of `extras`. */
  columns: Sql[];
  /** Headings beyond the nine. */
  extras: string[];
  /** With all nine in the key, equal rows fail the same rules. */
  coversAllFields: boolean;
  hasDate: boolean;
}

/** A list that names none of the nine columns adds to them; any other list is the whole key. Kept columns always count. */
export function duplicateKey(settings: Choices): DuplicateKey {
  const names = settings.duplicate_key;
  const headers = names.some(isHeader) ? HEADERS.filter((header) => names.includes(header)) : HEADERS;
  const extras = extraHeadings(settings);
  const columns = [...headers.map((header) => FIELD[header].column), ...(extras.length ? ['extra_key'] : [])];
  return {
    columns: columns.map(name),
    extras,
    coversAllFields: headers.length === HEADERS.length,
    hasDate: headers.includes('fecha_proceso'),
  };
}

/** Equal for settings that tell duplicates by the same columns. Null where those are the nine. */
export function duplicateKeyText(settings: Choices): string | null {
  const { columns, extras, coversAllFields } = duplicateKey(settings);
  if (coversAllFields && !extras.length) return null;
  return JSON.stringify([columns.map((column) => column.render('duckdb')), extras.toSorted()]);
}

/** The filters as SQL, so that a Spark job can take them as arguments. Null is unset, here or in the SQL. */
export interface Bounds {
  first: Sql | null;
  last: Sql | null;
  isChosen: ((country: Sql) => Sql) | null;
}

const boundsOf = ({ start_date: first, end_date: last, country }: Selection): Bounds => ({
  first: first ? dateLiteral(first) : null,
  last: last ? dateLiteral(last) : null,
  isChosen: country && ((code) => oneOf(code, country)),
});

/** An unreadable date or country puts no row outside the filters. */
export function isInsideFilters({ filters }: Choices, date: Sql, country: Sql, bounds?: Bounds): Sql {
  const isInside = ({ first, last, isChosen }: Bounds): Sql => {
    const conditions = [first && sql`${date} >= ${first}`, last && sql`${date} <= ${last}`, isChosen?.(country)];
    return allOf(conditions.flatMap((condition) => (condition ? [sql`coalesce(${condition}, true)`] : [])));
  };
  const common = isInside(bounds ?? boundsOf(filters));
  return filters.selections ? allOf([common, anyOf(filters.selections.map(boundsOf).map(isInside))]) : common;
}

export const SLICE_COUNTRY: Sql = when(sql`known_country`, sql`country`);

/**
 * The `twin` of a duplicate from an output folder that no longer holds the row which it repeats. It is rejected even where
 * duplicates are kept, or the row that was replaced would come back. The Spark job reads no folder.
 */
export const GONE_TWIN = -1;
const HAS_GONE_TWIN = byEngine({ duckdb: sql`coalesce(twin = ${GONE_TWIN}, false)`, spark: sql`false` });

/** From `failures` and `twin` (the first earlier row with the same key), adds `reasons`, `rejected` and `selected`. */
export function verdictStages(settings: Choices, bounds?: Bounds): Stage[] {
  const repeats = sql`twin IS NOT NULL AND ${passesOtherRules(settings)}`;
  const caughtOf = (...severities: Severity[]): Sql => {
    const mask = maskOf(withSeverity(settings, ...severities));
    const always = when(HAS_GONE_TWIN, bits(ruleBit('duplicate')), 0);
    return settings.rules.duplicate === 'reject' ? sql`caught & ${mask}` : sql`caught & (${mask} | ${always})`;
  };
  return [
    { caught: sql`failures + ${when(repeats, bits(ruleBit('duplicate')), 0)}`, slice_country: SLICE_COUNTRY },
    {
      reasons: caughtOf('reject', 'warn'),
      rejected: sql`(${caughtOf('reject')}) <> 0`,
      selected: isInsideFilters(settings, sql`date`, sql`slice_country`, bounds),
    },
  ];
}

export const hasReason = ({ bit }: Pick<Rule, 'bit'>): Sql => sql`(reasons & ${bits(bit)}) <> 0`;

/** `rules` may leave out those that no row fails, which shortens the SQL. */
export const primaryReason = (rules: readonly Rule[]): Sql =>
  asText(
    cases(
      rules.filter(({ severity }) => severity === 'reject').map((rule) => [hasReason(rule), rule.id]),
      when(HAS_GONE_TWIN, 'duplicate'),
    ),
  );

export const allReasons = (rules: readonly Rule[]): Sql =>
  rules.length ? sql`concat_ws(';', ${join(rules.map((rule) => when(hasReason(rule), rule.id)))})` : asText(null);
