// Brings the tables in line with the settings: the rules, corrections, unusual prices, twins, and the counts.
import { isDeepStrictEqual } from 'node:util';
import { needsOutliers } from '../../../../shared/catalogue/price-outliers';
import { duplicateKey, judgingStages, SLICE_COUNTRY } from '../../../../shared/catalogue/verdict';
import type { Settings } from '../../../../shared/settings/schema';
import { withStages } from '../../../../shared/sql/compose';
import { sql, type Sql } from '../../../../shared/sql/sql';
import type { Database } from '../../database/database';
import { correct } from './correct';
import { daysOf, isOn, isStoredOn, rowsOn, type Day } from '../rows/days';
import { findTwins, twinEligibility } from './duplicates';
import { isRepair, type LoadedFile } from '../rows/loaded-file';
import { clearOutliers, markOutliers, outliers } from './outliers';
import { checkPatterns } from './patterns';
import { findRepairTwins } from './repair-duplicates';
import { keepStoredDuplicates } from './stored-verdicts';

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
  SELECT date, ${SLICE_COUNTRY} AS country, known_country, failures, CASE WHEN twin >= 0 THEN 0 ELSE twin END AS twin,
    count(*) AS n, count_if(price_rounded OR quantity_rounded) AS rounded
  FROM ${rows} GROUP BY 1, 2, 3, 4, 5`;

const failed = (settings: Settings): Sql =>
  sql`SELECT place, failed FROM ${withStages(sql`(SELECT *, rowid AS place FROM rows)`, judgingStages(settings))}`;

/** What the steps of one check share. */
interface Checking {
  database: Database;
  files: readonly LoadedFile[];
  settings: Settings;
  days: Day[];
  /** Those on which corrections have just changed a row. */
  correctedDays: Day[];
}

type StepName = 'rules' | 'corrections' | 'outliers' | 'twins' | 'counts';

interface Step {
  name: StepName;
  /** What it takes from the settings. It is redone when that changes. */
  uses: (settings: Settings) => unknown;
  /** The earlier steps that make it be redone when they are. */
  follows: (settings: Settings) => StepName[];
  redo: (checking: Checking) => Promise<void>;
  /** Where it is not redone, what it still does for corrected rows. */
  redoDays?: (checking: Checking, days: Day[]) => Promise<void>;
}

async function applyCorrections(checking: Checking): Promise<void> {
  const { database, files, settings } = checking;
  const dates = await correct(database, files, settings);
  checking.days = await daysOf(database);
  // A date may have lost its last row.
  checking.correctedDays = dates.map(
    (date) => checking.days.find((day) => day.date === date) ?? { date, rows: 0, buckets: [] },
  );
}

async function findTwinsAgain({ database, files, settings }: Checking, days: Day[]): Promise<void> {
  await database.run(sql`UPDATE rows SET twin = NULL WHERE twin IS NOT NULL AND ${isStoredOn(days)}`);
  await (isRepair(files) ? findRepairTwins : findTwins)(database, settings, days);
  await keepStoredDuplicates(database, files, settings);
}

/** In the order in which they run. */
const STEPS: readonly Step[] = [
  {
    name: 'rules',
    uses: (settings) => failed(settings).render('duckdb'),
    follows: () => [],
    redo: ({ database, settings }) =>
      database.run(
        sql`UPDATE rows SET failures = failed FROM (${failed(settings)} WHERE failures <> failed) WHERE rows.rowid = place`,
        'checking',
      ),
  },
  { name: 'corrections', uses: ({ corrections }) => corrections, follows: () => [], redo: applyCorrections },
  {
    name: 'outliers',
    uses: (settings) => needsOutliers(settings) && outliers(settings).render('duckdb'),
    follows: (settings) => (needsOutliers(settings) ? ['rules', 'corrections'] : []),
    async redo({ database, files, settings }) {
      await clearOutliers(database);
      await markOutliers(database, files, settings);
    },
  },
  {
    name: 'twins',
    uses: (settings) => twinEligibility(settings).render('duckdb'),
    follows(settings) {
      const { coversAllFields, hasDate } = duplicateKey(settings);
      return [
        ...(coversAllFields ? [] : (['rules', 'outliers'] as const)),
        ...(hasDate ? [] : (['corrections'] as const)),
      ];
    },
    redo: (checking) => findTwinsAgain(checking, checking.days),
    redoDays: findTwinsAgain,
  },
  {
    name: 'counts',
    uses: () => null,
    follows: () => ['rules', 'outliers', 'twins'],
    redo: ({ database }) => database.run(sql`CREATE OR REPLACE TABLE counts AS ${countsOf(sql`rows`)}`),
    redoDays: ({ database }, days) =>
      database.run(sql`DELETE FROM counts WHERE ${isOn(days)}; INSERT INTO counts ${countsOf(rowsOn(days))}`),
  },
];

function stepsToRedo(from: Settings, to: Settings): StepName[] {
  const due: StepName[] = [];
  for (const { name, uses, follows } of from === to ? [] : STEPS)
    if (follows(to).some((earlier) => due.includes(earlier)) || !isDeepStrictEqual(uses(from), uses(to)))
      due.push(name);
  return due;
}

async function runSteps(checking: Checking, due: readonly StepName[]): Promise<Checked> {
  for (const { name, redo, redoDays } of STEPS)
    await (due.includes(name) ? redo(checking) : redoDays?.(checking, checking.correctedDays));
  const countries = await checking.database.rows<Checked['countries'][number]>(
    sql`SELECT country, sum(n) AS rows FROM counts WHERE known_country GROUP BY country ORDER BY country`,
  );
  return { days: checking.days, changedDays: due.includes('counts') ? null : checking.correctedDays, countries };
}

/** For rows that were just loaded under these settings, which has applied the rules. */
export async function check(database: Database, files: readonly LoadedFile[], settings: Settings): Promise<Checked> {
  const due: StepName[] = ['twins', 'counts'];
  if (settings.corrections.length) due.push('corrections');
  if (needsOutliers(settings)) due.push('outliers');
  return runSteps({ database, files, settings, days: await daysOf(database), correctedDays: [] }, due);
}

/** Redoes only what the change of settings touches. Null where that is nothing, as with another filter. */
export async function checkAgain(
  database: Database,
  files: readonly LoadedFile[],
  [from, to]: readonly [Settings, Settings],
  { days }: Checked,
): Promise<Checked | null> {
  const due = stepsToRedo(from, to);
  if (!due.length) return null;
  if (due.includes('rules')) await checkPatterns(database, to);
  return database.transaction(() => runSteps({ database, files, settings: to, days, correctedDays: [] }, due));
}
