// Where the input is an output folder, what that folder made of each row overrules the search for duplicates in two cases.
//
// A rebuilt clean row is never a duplicate, since a column that was not stored may have told it from its equals. And a
// stored duplicate stays one where the search cannot be trusted, because rows of its day are rebuilt or lack a key column.
import { computedStages } from '../../../../shared/catalogue/computed';
import { GONE_TWIN } from '../../../../shared/catalogue/verdict';
import { firstFew, type Notice } from '../../../../shared/messages';
import type { Settings } from '../../../../shared/settings/schema';
import { withStages } from '../../../../shared/sql/compose';
import { asText } from '../../../../shared/sql/functions';
import { sql, type Sql } from '../../../../shared/sql/sql';
import type { Database } from '../../database/database';
import { asOneValue } from '../../database/pair-up';
import { isFrom, type LoadedFile } from '../rows/loaded-file';

const NAMED_DAYS = 10;

/** `rows` have their `_id`, and the old folder's `rejected` and `reasons`. */
export const makeStoredVerdicts = (rows: Sql): Sql => sql`CREATE TABLE stored_verdicts AS
  SELECT _id, rejected AS was_rejected, rejected AND list_contains(string_split(reasons, ';'), 'duplicate') AS was_duplicate FROM ${rows}`;

const rebuiltAmong = (files: readonly LoadedFile[]): LoadedFile[] => files.filter(({ stored }) => stored?.isRebuilt);

/** After the search for twins. */
export async function keepStoredDuplicates(
  database: Database,
  files: readonly LoadedFile[],
  settings: Settings,
): Promise<void> {
  const rebuilt = rebuiltAmong(files);
  const inDoubt = files.filter(({ stored }) => stored?.isRebuilt || stored?.lackedKeys.length);
  if (!inDoubt.length) return;
  const having = (verdict: Sql): Sql => sql`_id IN (SELECT _id FROM stored_verdicts WHERE ${verdict})`;
  const wasClean = having(sql`NOT was_rejected`);
  if (rebuilt.length)
    await database.run(sql`UPDATE rows SET twin = NULL WHERE twin IS NOT NULL AND ${isFrom(rebuilt)} AND ${wasClean}`);
  // By units, since the row that it repeats may have been stored in those.
  const key = asOneValue([sql`(country, date, transport, route, delivery_type, material, price, units)`]);
  const keyed = sql`(SELECT _id, twin, date, ${key} AS same FROM ${withStages(sql`rows`, computedStages(settings))})`;
  await database.run(sql`UPDATE rows SET twin = coalesce(first_id, ${GONE_TWIN}) FROM (
      SELECT _id AS id, first_id FROM (FROM ${keyed} WHERE twin IS NULL AND ${having(sql`was_duplicate`)}
        AND date IN (SELECT date FROM rows WHERE ${isFrom(inDoubt)}))
      LEFT JOIN (SELECT same, min(_id) AS first_id FROM ${keyed} WHERE ${wasClean} GROUP BY same) USING (same)
    ) WHERE _id = id`);
}

/** `judged` are all rows, with their verdict. */
export async function storedRowNotices(
  database: Database,
  files: readonly LoadedFile[],
  judged: Sql,
): Promise<Notice[]> {
  if (!files.some(({ stored }) => stored)) return [];
  const [changed] = await database.rows<{ rejected: number; clean: number }>(sql`
    SELECT count(*) FILTER (rejected) AS rejected, count(*) FILTER (NOT rejected) AS clean
    FROM ${judged} JOIN stored_verdicts USING (_id) WHERE rejected <> was_rejected`);
  const notices: Notice[] = changed?.rejected || changed?.clean ? [{ code: 'verdicts_changed', params: changed }] : [];
  const rebuilt = rebuiltAmong(files);
  if (!rebuilt.length) return notices;
  const days = await database.rows<{ day: string }>(
    sql`SELECT DISTINCT ${asText(sql`date`)} AS day FROM rows WHERE date IS NOT NULL AND ${isFrom(rebuilt)} ORDER BY 1`,
  );
  const count = rebuilt.reduce((sum, { rows }) => sum + rows, 0);
  const params = {
    count,
    days:
      firstFew(
        days.map(({ day }) => day),
        NAMED_DAYS,
      ) || '—',
  };
  return [...notices, { code: 'source_rows_rebuilt', params }];
}
