// Brings the table `rows` from one set of rules and corrections to another.
import { duplicateKey, failures } from '../../../shared/catalogue/verdict';
import type { Settings } from '../../../shared/settings/schema';
import { sql, type Sql } from '../../../shared/sql/sql';
import { correct, TOUCHED_KEYS } from './correct';
import type { Database } from './database';
import { findTwins, twinEligibility } from './duplicates';
import type { LoadedFile } from './loaded-file';

/** Which stored columns are out of date under the new settings. */
interface Change {
  from: Settings;
  to: Settings;
  failures: boolean;
  cells: boolean;
  allTwins: boolean;
}

/** Null where the rows stay as they are, as under another filter. */
export function changeBetween(from: Settings, to: Settings): Change | null {
  const differs = (sqlOf: (settings: Settings) => Sql): boolean =>
    sqlOf(from).render('duckdb') !== sqlOf(to).render('duckdb');
  if (from === to) return null;
  const stale = {
    failures: differs(failures),
    cells: JSON.stringify(from.corrections) !== JSON.stringify(to.corrections),
    allTwins: differs(twinEligibility) || (differs(failures) && !duplicateKey(to).coversAllFields),
  };
  return Object.values(stale).includes(true) ? { from, to, ...stale } : null;
}

/** Returns the dates of all changed rows, or null where any date may have some. */
export async function applyChange(
  database: Database,
  files: readonly LoadedFile[],
  change: Change,
): Promise<string[] | null> {
  const { from, to } = change;
  if (change.failures)
    await database.run(sql`UPDATE rows SET failures = ${failures(to)} WHERE failures <> ${failures(to)}`);
  if (change.cells) await correct(database, files, to, from.corrections);
  if (change.cells || change.allTwins) {
    const scope = change.allTwins ? sql`true` : TOUCHED_KEYS;
    await database.run(sql`UPDATE rows SET twin = NULL WHERE twin IS NOT NULL AND ${scope}`);
    await findTwins(database, files, to, scope);
  }
  const movesRows = [...from.corrections, ...to.corrections].some(({ column }) => column === 'fecha_proceso');
  if (change.failures || change.allTwins || movesRows) return null;
  const dates = await database.rows<{ day: string }>(
    sql`SELECT DISTINCT CAST(date AS VARCHAR) AS day FROM rows WHERE date IS NOT NULL AND ${TOUCHED_KEYS}`,
  );
  return dates.map(({ day }) => day);
}
