// Brings the tables in line with the settings: corrections, then the rules, then twins, then the counts.
import { isDeepStrictEqual } from 'node:util';
import { needsOutliers } from '../../../shared/catalogue/price-outliers';
import { duplicateKey, judgingStages, SLICE_COUNTRY } from '../../../shared/catalogue/verdict';
import type { Settings } from '../../../shared/settings/schema';
import { withStages } from '../../../shared/sql/compose';
import { sql, type Sql } from '../../../shared/sql/sql';
import type { Database } from '../database/database';
import { correct } from './correct';
import { daysOf, isOn, isStoredOn, rowsOn, type Day } from './days';
import { findTwins, twinEligibility } from './duplicates';
import type { LoadedFile } from './loaded-file';
import { clearOutliers, markOutliers, outliers } from './outliers';
import { checkPatterns } from './patterns';

/** What is known of the rows once they are checked. */
export interface Checked {
  days: Day[];
  /** The days that the latest check changed; null where it may have changed any. */
  changedDays: Day[] | null;
  /** Every readable country, with its rows. */
  countries: { country: string; rows: number }[];
}

/** Rows are counted by all that decides their fate, so a filter or a severity needs only the small table `counts`. */
const countsOf = (rows: Sql): Sql => sql`
  SELECT date, ${SLICE_COUNTRY} AS country, known_country, failures, CASE WHEN twin IS NOT NULL THEN 0 END AS twin,
    count(*) AS n, count_if(price_rounded OR quantity_rounded) AS rounded
  FROM ${rows} GROUP BY 1, 2, 3, 4, 5`;

async function count(database: Database, days: Day[], changedDays: Day[] | null): Promise<Checked> {
  await database.run(
    changedDays
      ? sql`DELETE FROM counts WHERE ${isOn(changedDays)}; INSERT INTO counts ${countsOf(rowsOn(changedDays))}`
      : sql`CREATE OR REPLACE TABLE counts AS ${countsOf(sql`rows`)}`,
  );
  const countries = await database.rows<Checked['countries'][number]>(
    sql`SELECT country, sum(n) AS rows FROM counts WHERE known_country GROUP BY country ORDER BY country`,
  );
  return { days, changedDays, countries };
}

const failed = (settings: Settings): Sql =>
  sql`SELECT place, failed FROM ${withStages(sql`(SELECT *, rowid AS place FROM rows)`, judgingStages(settings))}`;

/** For rows that were just loaded under these settings. */
export async function check(database: Database, files: readonly LoadedFile[], settings: Settings): Promise<Checked> {
  if (settings.corrections.length) await correct(database, files, settings);
  await markOutliers(database, settings);
  const days = await daysOf(database);
  await findTwins(database, settings, days);
  return count(database, days, null);
}

/** Redoes only what the change of settings touches. Null where that is nothing, as with another filter. */
export async function checkAgain(
  database: Database,
  files: readonly LoadedFile[],
  [from, to]: readonly [Settings, Settings],
  checked: Checked,
): Promise<Checked | null> {
  const differs = (sqlOf: (settings: Settings) => Sql): boolean =>
    from !== to && sqlOf(from).render('duckdb') !== sqlOf(to).render('duckdb');
  const { coversAllFields, hasDate } = duplicateKey(to);
  const [newRules, newCells] = [differs(failed), !isDeepStrictEqual(from.corrections, to.corrections)];
  const newOutliers =
    needsOutliers(from) !== needsOutliers(to) || (needsOutliers(to) && (newRules || newCells || differs(outliers)));
  const newFailures = newRules || newOutliers;
  const newTwins = differs(twinEligibility) || (newFailures && !coversAllFields) || (newCells && !hasDate);
  if (!newFailures && !newCells && !newTwins) return null;

  if (newRules) await checkPatterns(database, to);
  return database.transaction(async () => {
    if (newOutliers) await clearOutliers(database);
    if (newRules)
      await database.run(
        sql`UPDATE rows SET failures = failed FROM (${failed(to)} WHERE failures <> failed) WHERE rows.rowid = place`,
        'checking',
      );
    const dates = newCells ? await correct(database, files, to) : [];
    if (newOutliers) await markOutliers(database, to);
    const days = newCells ? await daysOf(database) : checked.days;
    // A date may have lost its last row.
    const touched = dates.map((date) => days.find((day) => day.date === date) ?? { date, rows: 0, stretches: [] });
    const searched = newTwins ? days : touched;
    await database.run(sql`UPDATE rows SET twin = NULL WHERE twin IS NOT NULL AND ${isStoredOn(searched)}`);
    await findTwins(database, to, searched);
    return count(database, days, newFailures || newTwins ? null : touched);
  });
}
