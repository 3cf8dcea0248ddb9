import { anyOf, oneOf, when } from '../sql/compose';
import { matches } from '../sql/functions';
import { name, sql, type Sql } from '../sql/sql';
import { hasFactor, IS_FREE, isBonus, isQuantityInRange, isRoutine } from './computed';
import type { Choices, Severity } from './choices';
import { NOTATION_BITS } from '../parsing/cells';
import { DAMAGED, DOTTED_THOUSANDS, SCIENTIFIC } from '../parsing/codes';
import { MARK_STRENGTH } from '../parsing/total-marks';
import { FIELD, type Header } from '../parsing/fields';

/** One way to break a rule. A NULL condition does not fail. */
interface Test {
  field: Header;
  fails: (settings: Choices) => Sql;
}

interface Rule {
  /** A fixed rule always rejects, because the output cannot be computed without it. */
  severity: Severity | 'fixed';
  /** Empty for the rules that look beyond one row's values. */
  tests: readonly Test[];
}

const rule = (
  severity: Rule['severity'],
  fields: Header[],
  fails: (value: Sql, settings: Choices, field: Header) => Sql,
): Rule => ({
  severity,
  tests: fields.map((field) => ({ field, fails: (settings) => fails(name(FIELD[field].column), settings, field) })),
});

const isMissing = (value: Sql): Sql => sql`${value} IS NULL`;
const unless = (condition: Sql): Sql => sql`NOT coalesce(${condition}, false)`;

function isDamaged(id: Sql, { input }: Choices, field: Header): Sql {
  if (input.assume.restored_codes === false) return matches(id, SCIENTIFIC);
  const hasThousands = sql`(notation & ${NOTATION_BITS.comma}) <> 0 AND ${matches(id, DOTTED_THOUSANDS)}`;
  return anyOf([matches(id, DAMAGED), ...(input.code_marks[field] === 'keep' ? [] : [hasThousands])]);
}

/** In order of precedence. Each rule's wording is in `shared/messages/rules.ts`. */
export const RULES = {
  malformed_row: { severity: 'fixed', tests: [] },
  material_missing: rule('reject', ['material'], isMissing),
  delivery_type_invalid: rule('fixed', ['tipo_entrega'], (_, settings) =>
    unless(anyOf([isRoutine(settings), isBonus(settings)])),
  ),
  country_missing: rule('fixed', ['pais'], isMissing),
  country_unknown: rule('fixed', ['pais'], (country, { countries }) =>
    countries ? sql`NOT ${oneOf(country, countries)}` : sql`${country} IS NOT NULL AND NOT known_country`,
  ),
  date_invalid: rule('fixed', ['fecha_proceso'], isMissing),
  unit_unknown: rule('fixed', ['unidad'], (_, settings) => unless(hasFactor(settings))),
  quantity_invalid: rule('fixed', ['cantidad'], (_, settings) => unless(isQuantityInRange(settings))),
  price_invalid: rule('fixed', ['precio'], isMissing),
  id_damaged: rule(
    'reject',
    ['transporte', 'ruta', 'material'],
    // DuckDB tries the sides of an AND in either order, and the pattern is slow.
    (id, settings, field) => when(sql`NOT plain_text`, isDamaged(id, settings, field), false),
  ),
  marked_as_total: rule('reject', ['cantidad'], () => sql`total_mark = ${MARK_STRENGTH.strong}`),
  quantity_negative: rule('reject', ['cantidad'], (quantity) => sql`${quantity} < 0`),
  quantity_zero: rule('reject', ['cantidad'], (quantity) => sql`${quantity} = 0`),
  price_negative: rule('reject', ['precio'], (price) => sql`${price} < 0`),
  price_zero: rule('off', ['precio'], () => IS_FREE),
  id_missing: rule('warn', ['transporte', 'ruta'], isMissing),
  price_outlier: { severity: 'off', tests: [] },
  duplicate: { severity: 'reject', tests: [] },
} satisfies Record<string, Rule>;

export type RuleId = keyof typeof RULES;

export const RULE_IDS = Object.keys(RULES) as [RuleId, ...RuleId[]];

export const isFixed = (id: RuleId): boolean => RULES[id].severity === 'fixed';

export function defaultSeverity(id: RuleId): Severity {
  const { severity }: Rule = RULES[id];
  return severity === 'fixed' ? 'reject' : severity;
}

export const testsOf = (id: RuleId): readonly Test[] => RULES[id].tests;

/** One value for each rule. */
export function byRule<T>(valueOf: (id: RuleId) => T): Record<RuleId, T> {
  return Object.fromEntries(RULE_IDS.map((id) => [id, valueOf(id)])) as Record<RuleId, T>;
}
