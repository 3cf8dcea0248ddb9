import { ruleBit } from '../../../../shared/catalogue/all-rules';
import { computedStages } from '../../../../shared/catalogue/computed';
import { HAS_USUAL_PRICE, isOutlier, needsOutliers, usualPrices } from '../../../../shared/catalogue/price-outliers';
import { bits } from '../../../../shared/catalogue/verdict';
import type { Settings } from '../../../../shared/settings/schema';
import { withStages } from '../../../../shared/sql/compose';
import { sql, type Sql } from '../../../../shared/sql/sql';
import type { Database } from '../../database/database';
import { isFrom, isRepair, type LoadedFile } from '../rows/loaded-file';
import { addUsualPrices, repairOutliers } from './repair-outliers';

/** A median cannot spill to disk, so more rows than this are taken in several passes. */
const MOST_ROWS_IN_PASS = 2_000_000;
const BIT = bits(ruleBit('price_outlier'));

const withUnits = (rows: Sql, settings: Settings): Sql => withStages(rows, computedStages(settings));

/** The ids of the rows with an unusual price. It needs the table `usual_prices`. */
export const outliers = (settings: Settings): Sql =>
  sql`(SELECT _id FROM ${withUnits(sql`rows`, settings)} JOIN usual_prices ON ${HAS_USUAL_PRICE} WHERE ${isOutlier(settings)})`;

/** A saved view holds the odd rows of a file, so its prices are no measure of the usual ones. */
export async function findUsualPrices(
  database: Database,
  files: readonly LoadedFile[],
  settings: Settings,
): Promise<void> {
  const views = files.filter(({ isSavedView }) => isSavedView);
  const usual = views.length ? sql`(FROM rows WHERE NOT (${isFrom(views)}))` : sql`rows`;
  const passes = Math.max(1, Math.ceil((await database.count(sql`rows`)) / MOST_ROWS_IN_PASS));
  for (let pass = 0; pass < passes; pass++) {
    const rows = passes > 1 ? sql`(FROM ${usual} WHERE hash(country, material) % ${passes} = ${pass})` : usual;
    const into = pass ? sql`INSERT INTO usual_prices` : sql`CREATE OR REPLACE TABLE usual_prices AS`;
    await database.run(sql`${into} ${usualPrices(withUnits(rows, settings), settings)}`, 'checking');
  }
}

export const clearOutliers = (database: Database): Promise<void> =>
  database.run(sql`UPDATE rows SET failures = failures - ${BIT} WHERE (failures & ${BIT}) <> 0`);

export async function markOutliers(
  database: Database,
  files: readonly LoadedFile[],
  settings: Settings,
): Promise<void> {
  if (!needsOutliers(settings)) return;
  await (isRepair(files) ? addUsualPrices(database, settings) : findUsualPrices(database, files, settings));
  const ids = isRepair(files) ? repairOutliers(settings) : outliers(settings);
  await database.run(sql`UPDATE rows SET failures = failures + ${BIT} WHERE _id IN ${ids}`, 'checking');
}
