import { duplicateKey, passesOtherRules } from '../../../../shared/catalogue/verdict';
import type { Settings } from '../../../../shared/settings/schema';
import { join, sql, type Sql } from '../../../../shared/sql/sql';
import type { Database } from '../../database/database';
import { report } from '../../system/task';
import { inGroups, isStoredOn, type Day } from '../rows/days';

/** Lists of ids cannot spill to disk, so a search of more rows than this is made in several passes. */
const MOST_ROWS_IN_PASS = 500_000;

/** The rows that can be, or have, a twin. With the full key that does not depend on the rules, so it outlasts their changes. */
export const twinEligibility = (settings: Settings): Sql =>
  duplicateKey(settings).coversAllFields ? sql`date IS NOT NULL` : passesOtherRules(settings);

/** Points each repeated row of these days to the first with its key. A key without the date needs all days. */
export async function findTwins(database: Database, settings: Settings, days: readonly Day[]): Promise<void> {
  const { columns, hasDate } = duplicateKey(settings);
  const key = join(columns);
  const searches = (hasDate ? inGroups(days) : [days]).flatMap((group) => {
    const passes = Math.ceil(group.reduce((sum, { rows }) => sum + rows, 0) / MOST_ROWS_IN_PASS);
    return Array.from({ length: passes }, (_, pass) => ({
      scope: isStoredOn(group),
      share: passes > 1 ? sql`hash(${key}) % ${passes} = ${pass}` : true,
    }));
  });
  let done = 0;
  await database.inLanes(searches, async (run, { scope, share }) => {
    await run(sql`
      UPDATE rows SET twin = first_id FROM (
        SELECT unnest(list(_id)) AS id, min(_id) AS first_id FROM rows WHERE ${scope} AND ${share} AND ${twinEligibility(settings)}
        GROUP BY ${key} HAVING count(*) > 1
      ) WHERE ${scope} AND _id = id AND id <> first_id`);
    report(database.task, 'checking', ++done / searches.length);
  });
}
