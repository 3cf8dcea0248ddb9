import { ruleBit } from '../../../../shared/catalogue/all-rules';
import { computedStages } from '../../../../shared/catalogue/computed';
import { HAS_USUAL_PRICE, isOutlier, needsOutliers, usualPrices } from '../../../../shared/catalogue/price-outliers';
import { bits } from '../../../../shared/catalogue/verdict';
import type { Settings } from '../../../../shared/settings/schema';
import { withStages } from '../../../../shared/sql/compose';
import { sql, type Sql } from '../../../../shared/sql/sql';
import type { Database } from '../../database/database';

/** A median cannot spill to disk, so more rows than this are taken in several passes. */
const MOST_ROWS_IN_PASS = 2_000_000;
const BIT = bits(ruleBit('price_outlier'));

const withUnits = (rows: Sql, settings: Settings): Sql => withStages(rows, computedStages(settings));

/** The ids of the rows with an unusual price. It needs the table `usual_prices`. */
export const outliers = (settings: Settings): Sql =>
  sql`(SELECT _id FROM ${withUnits(sql`rows`, settings)} JOIN usual_prices ON ${HAS_USUAL_PRICE} WHERE ${isOutlier(settings)})`;

export async function findUsualPrices(database: Database, settings: Settings): Promise<void> {
  const passes = Math.max(1, Math.ceil((await database.count(sql`rows`)) / MOST_ROWS_IN_PASS));
  for (let pass = 0; pass < passes; pass++) {
    const rows = passes > 1 ? sql`(FROM rows WHERE hash(country, material) % ${passes} = ${pass})` : sql`rows`;
    const into = pass ? sql`INSERT INTO usual_prices` : sql`CREATE OR REPLACE TABLE usual_prices AS`;
    await database.run(sql`${into} ${usualPrices(withUnits(rows, settings), settings)}`, 'checking');
  }
}

export const clearOutliers = (database: Database): Promise<void> =>
  database.run(sql`UPDATE rows SET failures = failures - ${BIT} WHERE (failures & ${BIT}) <> 0`);

export async function markOutliers(database: Database, settings: Settings): Promise<void> {
  if (!needsOutliers(settings)) return;
  await findUsualPrices(database, settings);
  await database.run(sql`UPDATE rows SET failures = failures + ${BIT} WHERE _id IN ${outliers(settings)}`, 'checking');
}
