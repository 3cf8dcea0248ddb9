// Prices far from those of the same material in the same country.
import { join, sql, type Sql } from '../sql/sql';
import { isBuiltIn, rulesOf } from './all-rules';
import type { Choices } from './choices';
import { duplicateKey, hasNone } from './verdict';
import { FIELDS } from '../parsing/fields';
import { name } from '../sql/sql';

const FEWEST_ROWS = 5;
/** Medians are doubles, and a price of exactly five times the usual must not fail by their error. */
const SLACK = 1 + 1e-12;

const PRICE = sql`coalesce(CAST(price_short AS DOUBLE), CAST(price AS DOUBLE))`;
const PER_UNIT = sql`${PRICE} / nullif(abs(CAST(units AS DOUBLE)), 0)`;

/** Unlike the other rules, this one needs a pass of its own, so it is worked out only where it is on or has a limit. */
export const needsOutliers = ({ rules, quality }: Choices): boolean =>
  rules.price_outlier !== 'off' || typeof quality.max_ratio.price_outlier === 'number';

export function isLookedAt(settings: Choices): Sql {
  const others = rulesOf(settings).filter(
    ({ id, severity }) => isBuiltIn(id) && id !== 'price_outlier' && severity === 'reject',
  );
  return sql`${hasNone(sql`failures`, others)} AND ${PRICE} > 0`;
}

/** `rows` have their units. With `group`, a column of theirs, each group has usual prices of its own. */
export function usualPrices(rows: Sql, settings: Choices, group?: Sql): Sql {
  const apart = group ? sql`, ${group}` : sql``;
  const values = [
    ...FIELDS.map(({ column }) => name(column)),
    ...(duplicateKey(settings).extras.length ? [sql`extra_key`] : []),
  ];
  return sql`SELECT country AS usual_country, material AS usual_material, median(amount) AS usual_price, median(per_unit) AS usual_per_unit${apart}
FROM (SELECT DISTINCT ${join(values)}${apart}, ${PRICE} AS amount, ${PER_UNIT} AS per_unit FROM ${rows} WHERE ${isLookedAt(settings)})
GROUP BY country, material${apart} HAVING count(*) >= ${FEWEST_ROWS}`;
}

export const HAS_USUAL_PRICE: Sql = sql`country = usual_country AND material = usual_material`;

/** Some files give a line's amount and some a unit's, so a price must be far off either way. */
export function isOutlier(settings: Choices): Sql {
  const times = sql`CAST(${String(settings.thresholds.price_outlier * SLACK)} AS DOUBLE)`;
  const isFar = (own: Sql, usual: Sql): Sql => sql`(${own} > ${usual} * ${times} OR ${own} * ${times} < ${usual})`;
  return sql`${isLookedAt(settings)} AND ${isFar(PRICE, sql`usual_price`)} AND ${isFar(PER_UNIT, sql`usual_per_unit`)}`;
}
