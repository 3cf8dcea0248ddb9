// Duplicates among rows that are judged again in their own folder.
//
// They come from many exports, each of which looked for duplicates only in its own input. A plain search over all of them
// would change rows under unchanged settings. So this one holds to what the exports found, in three ways:
// - Of equal rows, one that was stored as a repeat is not taken for the first.
// - Across exports, rows repeat each other only within a slice, and a clean row whose key has not changed stays clean.
// - A stored duplicate whose first row is no longer in the folder stays one, or that row would come back.
import { duplicateKey, GONE_TWIN, passesOtherRules, SLICE_COUNTRY } from '../../../../shared/catalogue/verdict';
import type { Settings } from '../../../../shared/settings/schema';
import { sql, type Sql } from '../../../../shared/sql/sql';
import type { Database } from '../../database/database';
import { asOneValue } from '../../database/pair-up';
import { report } from '../../system/task';
import { inGroups, isOn, isStoredOn, type Day } from '../rows/days';
import { hasRole, REPAIR_ROWS } from '../rows/repair-rows';

/** Of a row in `rows`, or of a loaded one. */
export const keyValue = (settings: Settings): Sql => asOneValue(duplicateKey(settings).columns);

/** The rows that can be or have a twin. One `is_fixed` where it cannot become a duplicate. */
function membersOn(settings: Settings, days: readonly Day[], isNear: (date: Sql) => Sql): Sql {
  const rows = sql`(SELECT _id AS row_id, date, ${SLICE_COUNTRY} AS slice_country, ${keyValue(settings)} AS key
    FROM rows WHERE ${isStoredOn(days)} AND ${passesOtherRules(settings)})`;
  return sql`(
    SELECT row_id, key, now.date, now.slice_country, origin_set, was_repeat, is_rebuilt AND NOT was_rejected AS is_fixed,
      NOT was_rejected AND NOT was_repeat AND had_key = key AS is_settled
    FROM ${rows} AS now JOIN (FROM ${REPAIR_ROWS} WHERE ${isNear(sql`day`)}) USING (row_id)
    UNION ALL
    SELECT row_id, had_key, date, slice_country, origin_set, was_repeat, true, true
    FROM ${REPAIR_ROWS} WHERE ${hasRole('stays')} AND NOT was_rejected AND ${isNear(sql`date`)})`;
}

/** The `row_id` of each repeated row, and its `first_id`. */
const twinsAmong = (members: Sql): Sql => sql`(
  WITH repeated AS MATERIALIZED (FROM ${members} QUALIFY count(*) OVER (PARTITION BY key) > 1),
  in_exports AS (
    SELECT *, first_value(row_id) OVER (PARTITION BY key, origin_set ORDER BY NOT is_fixed, was_repeat, row_id) AS in_export FROM repeated),
  in_slices AS (
    SELECT *, first_value(row_id) OVER (PARTITION BY key, date, slice_country
      ORDER BY row_id <> in_export, NOT (is_settled OR is_fixed), was_repeat, row_id) AS in_slice FROM in_exports)
  SELECT row_id, if(row_id <> in_export, in_export, in_slice) AS first_id FROM in_slices
  WHERE NOT is_fixed AND (row_id <> in_export OR (NOT is_settled AND row_id <> in_slice)))`;

/** The stored duplicates that repeat no loaded row, although they were stored under this same key. */
const orphansOn = (isNear: (date: Sql) => Sql): Sql => sql`
  SELECT row_id FROM ${REPAIR_ROWS} WHERE ${isNear(sql`date`)} AND was_rejected AND was_repeat AND is_same_key AND had_key NOT IN (
    SELECT had_key FROM ${REPAIR_ROWS} WHERE ${isNear(sql`date`)} AND NOT was_rejected AND NOT ${hasRole('leaves')})`;

/** It takes the place of `findTwins`. A key without the date needs all of the folder's rows. */
export async function findRepairTwins(database: Database, settings: Settings, days: readonly Day[]): Promise<void> {
  // A correction moves a row, and so does the end of one.
  await database.run(sql`UPDATE ${REPAIR_ROWS} SET day = moved.date FROM (
    SELECT _id, rows.date FROM rows JOIN ${REPAIR_ROWS} ON row_id = _id WHERE day IS DISTINCT FROM rows.date) AS moved WHERE row_id = moved._id`);
  const { hasDate } = duplicateKey(settings);
  const groups = inGroups(days, hasDate ? undefined : Infinity);
  let done = 0;
  await database.inLanes(groups, async (run, some) => {
    const isNear = (date: Sql): Sql => (hasDate ? isOn(some, date) : sql`true`);
    await run(sql`
      UPDATE rows SET twin = first_id FROM ${twinsAmong(membersOn(settings, some, isNear))} WHERE ${isStoredOn(some)} AND _id = row_id;
      UPDATE rows SET twin = ${GONE_TWIN} WHERE ${isStoredOn(some)} AND twin IS NULL AND _id IN (${orphansOn(isNear)})`);
    report(database.task, 'checking', ++done / groups.length);
  });
}
