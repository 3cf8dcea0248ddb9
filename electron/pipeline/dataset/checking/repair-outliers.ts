// Unusual prices among rows that are judged again in their own folder.
//
// A row is held against the usual price of its own export, which `usual_prices` has by `usual_set`. That was worked out under
// the export's factors, so the row is compared in the units that it had then. A material that had no usual price, as after
// a correction or a new factor, gets one from that export's stored rows as they are now. All of those must be loaded.
import { computedStages } from '../../../../shared/catalogue/computed';
import { HAS_USUAL_PRICE, isLookedAt, isOutlier, usualPrices } from '../../../../shared/catalogue/price-outliers';
import { FIELDS } from '../../../../shared/parsing/fields';
import type { Settings } from '../../../../shared/settings/schema';
import { withStages } from '../../../../shared/sql/compose';
import { join, name, sql, type Sql } from '../../../../shared/sql/sql';
import type { Database } from '../../database/database';
import { asOneValue } from '../../database/pair-up';
import { REPAIR_ROWS } from '../rows/repair-rows';

/** Of a row in `rows`, or of a loaded one. */
export const PRICED_AS: Sql = asOneValue([sql`country`, sql`material`, sql`price`]);
export const MEASURED_AS: Sql = asOneValue([sql`quantity`, sql`unit`]);

/** What `usualPrices` needs of a row. */
export const PRICED_COLUMNS: Sql = join(
  [...FIELDS.map(({ column }) => column), 'price_short', 'units', 'extra_key', 'failures'].map(name),
);

/** Of the loaded rows that stay as they are: their `origin_set` and their `PRICED_COLUMNS`. */
export const STAYING_PRICES: Sql = sql`staying_prices`;

/** Over `REPAIR_ROWS` and `rows`: the units that the row had when its export was judged, unless its quantity or unit is corrected. */
export const FIRST_UNITS: Sql = sql`coalesce(CASE WHEN had_measure = ${MEASURED_AS} THEN had_units END, units)`;

const judgedRows = (settings: Settings): Sql => sql`(FROM ${withStages(sql`rows`, computedStages(settings))} JOIN (
  SELECT row_id AS _id, origin_set, is_rebuilt, was_unusual, had_price, had_measure, had_units FROM ${REPAIR_ROWS}) USING (_id))`;

const HAS_OWN_USUAL_PRICE = sql`${HAS_USUAL_PRICE} AND usual_set = origin_set`;

export async function addUsualPrices(database: Database, settings: Settings): Promise<void> {
  await database.run(sql`DELETE FROM usual_prices WHERE NOT is_first`);
  const rows = sql`(SELECT origin_set, ${PRICED_COLUMNS} FROM ${judgedRows(settings)} WHERE NOT is_rebuilt UNION ALL FROM ${STAYING_PRICES})`;
  await database.run(
    sql`INSERT INTO usual_prices BY NAME SELECT * EXCLUDE (origin_set), origin_set AS usual_set, false AS is_first
      FROM (${usualPrices(sql`(FROM ${rows} ANTI JOIN usual_prices ON ${HAS_OWN_USUAL_PRICE})`, settings, sql`origin_set`)})`,
    'checking',
  );
}

/** Their ids. A row that was unusual and has no usual price now, as a rebuilt one, stays so until it is corrected. */
export const repairOutliers = (settings: Settings): Sql => sql`(SELECT _id FROM (
    SELECT * REPLACE (if(is_first, ${FIRST_UNITS}, units) AS units) FROM ${judgedRows(settings)} LEFT JOIN usual_prices ON ${HAS_OWN_USUAL_PRICE} AND NOT is_rebuilt)
  WHERE if(usual_price IS NULL, was_unusual AND had_price = ${PRICED_AS} AND ${isLookedAt(settings)}, ${isOutlier(settings)}))`;
