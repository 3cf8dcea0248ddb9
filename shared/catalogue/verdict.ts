// What becomes of a row. Failed rules are bits of one integer, so a change of severity needs no new pass over the values.
import type { Choices, Selection, Severity } from './choices';
import { allOf, anyOf, cases, oneOf, when, type Stage } from '../sql/compose';
import { asText, dateLiteral } from '../sql/functions';
import { join, name, sql, type Sql } from '../sql/sql';
import { FIELD, HEADERS, isHeader } from '../parsing/fields';
import { RULE_IDS, testsOf, type RuleId } from './rules';

export const ruleBit = (id: RuleId): number => 1 << RULE_IDS.indexOf(id);

export const rulesIn = (mask: number): RuleId[] => RULE_IDS.filter((id) => mask & ruleBit(id));

const maskOf = (settings: Choices, ...severities: Severity[]): number =>
  RULE_IDS.reduce((mask, id) => (severities.includes(settings.rules[id] ?? 'off') ? mask | ruleBit(id) : mask), 0);

/** Those of these rules that the values of a well-formed row break. */
export function failuresAmong(ids: readonly RuleId[], settings: Choices): Sql {
  const bits = ids
    .filter((id) => testsOf(id).length)
    .map((id) => when(anyOf(testsOf(id).map((test) => test.fails(settings))), ruleBit(id), 0));
  return join(bits, sql`\n      + `);
}

/** Every rule that the row's own values break, whatever its severity. */
export const failures = (settings: Choices): Sql =>
  when(sql`raw_record IS NULL`, failuresAmong(RULE_IDS, settings), ruleBit('malformed_row'));

export const passesOtherRules = (settings: Choices): Sql => sql`(failures & ${maskOf(settings, 'reject')}) = 0`;

export interface DuplicateKey {
  /** The columns that must be equal. `extra_key` stands for all of `extras`. */
  columns: Sql[];
  /** Headings beyond the nine. */
  extras: string[];
  /** With all nine in the key, equal rows fail the same rules. */
  coversAllFields: boolean;
  hasDate: boolean;
}

/** A list that names none of the nine columns adds to them; any other list is the whole key. */
export function duplicateKey({ duplicate_key: names }: Choices): DuplicateKey {
  const headers = names.some(isHeader) ? HEADERS.filter((header) => names.includes(header)) : HEADERS;
  const extras = names.filter((heading) => !isHeader(heading));
  const columns = [...headers.map((header) => FIELD[header].column), ...(extras.length ? ['extra_key'] : [])];
  return {
    columns: columns.map(name),
    extras,
    coversAllFields: headers.length === HEADERS.length,
    hasDate: headers.includes('fecha_proceso'),
  };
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

/** From `failures` and `twin` (the first earlier row with the same key), adds `reasons`, `rejected` and `selected`. */
export function verdictStages(settings: Choices, bounds?: Bounds): Stage[] {
  const repeats = sql`twin IS NOT NULL AND ${passesOtherRules(settings)}`;
  return [
    { caught: sql`failures + ${when(repeats, ruleBit('duplicate'), 0)}`, slice_country: SLICE_COUNTRY },
    {
      reasons: sql`caught & ${maskOf(settings, 'reject', 'warn')}`,
      rejected: sql`(caught & ${maskOf(settings, 'reject')}) <> 0`,
      selected: isInsideFilters(settings, sql`date`, sql`slice_country`, bounds),
    },
  ];
}

export const hasReason = (id: RuleId): Sql => sql`(reasons & ${ruleBit(id)}) <> 0`;

/** `among` may leave out rules that no row fails, which shortens the SQL. */
export const primaryReason = (settings: Choices, among: readonly RuleId[] = RULE_IDS): Sql =>
  asText(cases(among.filter((id) => settings.rules[id] === 'reject').map((id) => [hasReason(id), id])));

export const allReasons = (among: readonly RuleId[] = RULE_IDS): Sql =>
  among.length ? sql`concat_ws(';', ${join(among.map((id) => when(hasReason(id), id)))})` : asText(null);
