import { duplicateKey, passesOtherRules } from '../../../shared/catalogue/verdict';
import type { Settings } from '../../../shared/settings/schema';
import { join, sql, type Sql } from '../../../shared/sql/sql';
import type { Database } from './database';
import { numberedRows, POSITION, type LoadedFile } from './loaded-file';

/** Lists of row ids cannot spill to disk, so their number is held to what the memory limit allows. */
const CANDIDATES_PER_MB = 4200;

/** The rows that can be, or have, a twin. With the full key that does not depend on the rules, so it outlasts their changes. */
export const twinEligibility = (settings: Settings): Sql =>
  duplicateKey(settings).coversAllFields ? sql`raw_record IS NULL` : passesOtherRules(settings);

/**
 * Points each row in `scope` to the first earlier row with the same key. Hashes only narrow the
 * search: the values themselves are compared. `scope` must hold all rows of a hash or none.
 */
export async function findTwins(
  database: Database,
  files: readonly LoadedFile[],
  settings: Settings,
  scope: Sql,
): Promise<void> {
  const eligible = sql`${twinEligibility(settings)} AND ${scope}`;
  await database.run(
    sql`CREATE OR REPLACE TABLE repeated AS
    SELECT key_hash, count(*) AS n FROM rows WHERE ${eligible} GROUP BY key_hash HAVING n > 1`,
    'checking',
  );
  const [total] = await database.rows<{ n: number }>(sql`SELECT coalesce(sum(n), 0) AS n FROM repeated`);
  const passes = Math.ceil((total?.n ?? 0) / (settings.engine.memory_limit_mb * CANDIDATES_PER_MB));
  for (let pass = 0; pass < passes; pass++) {
    await database.run(
      sql`
      UPDATE rows SET twin = twins.position FROM (
        SELECT unnest(ids) AS id, first_id, position FROM (
          SELECT list(_id) AS ids, min(_id) AS first_id, min(${POSITION}) AS position
          FROM ${numberedRows(files)} SEMI JOIN (FROM repeated WHERE key_hash % ${passes} = ${pass}) USING (key_hash)
          WHERE ${twinEligibility(settings)} GROUP BY ${join(duplicateKey(settings).columns)})
      ) AS twins WHERE rows.rowid = twins.id AND twins.id <> twins.first_id`,
      'checking',
    );
  }
  await database.run(sql`DROP TABLE repeated`);
}
