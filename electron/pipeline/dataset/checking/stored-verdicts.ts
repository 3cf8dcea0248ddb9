// Where the input is an output folder, what that folder made of each row overrules the search for duplicates in two cases.
//
// A rebuilt clean row is never a duplicate, since a column that was not stored may have told it from its equals. And a
// stored duplicate stays one where the search cannot be trusted, because rows of its day are rebuilt or lack a key column.
import { computedStages, isBonus } from '../../../../shared/catalogue/computed';
import { listSubjects } from '../../../../shared/catalogue/subjects';
import { GONE_TWIN } from '../../../../shared/catalogue/verdict';
import { firstFew, type Notice } from '../../../../shared/messages';
import type { Settings } from '../../../../shared/settings/schema';
import { anyOf, withStages } from '../../../../shared/sql/compose';
import { asText } from '../../../../shared/sql/functions';
import { sql, type Sql } from '../../../../shared/sql/sql';
import type { Database } from '../../database/database';
import { asOneValue } from '../../database/pair-up';
import { isFrom, isRepair, type LoadedFile } from '../rows/loaded-file';

const NAMED_DAYS = 10;

/** A rebuilt row's place among the equal rows of its file is lost, so it gets one that no earlier correction names. */
const REBUILT_TURNS = 1_000_000_000;

/** Of a row in the old folder, and of the same row now. */
export const OWN_VALUES: Sql = asOneValue([
  sql`(country, date, transport, route, delivery_type, material, price, units)`,
]);

/** `rows` have their `_id`, and of the old folder their `own_values`, their `list_cells` and some of the row shape. */
export const makeStoredVerdicts = (rows: Sql): Sql => sql`CREATE TABLE stored_verdicts AS
  SELECT _id AS row_id, rejected AS was_rejected, rejected AND list_contains(string_split(reasons, ';'), 'duplicate') AS was_duplicate,
    coalesce(turn, if(is_rebuilt, ${REBUILT_TURNS} + row_number() OVER (), NULL)) AS stored_turn,
    own_values AS had_values, list_cells AS had_list_cells, is_bonus AS was_bonus, is_line_total AS had_line_total FROM ${rows}`;

/** `list_cells` has an entry for each column of the present lists, which is NULL where the row was stored without it. */
const hasOtherValues = (settings: Settings): Sql =>
  anyOf([
    sql`${OWN_VALUES} <> had_values`,
    sql`${isBonus(settings)} <> was_bonus`,
    sql`${settings.total_basis === 'line'} <> had_line_total`,
    ...listSubjects(settings).map(({ value }, at) => sql`coalesce(${value}, '') <> had_list_cells[${at + 1}]`),
  ]);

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
  const having = (verdict: Sql): Sql => sql`_id IN (SELECT row_id FROM stored_verdicts WHERE ${verdict})`;
  const wasClean = having(sql`NOT was_rejected`);
  if (rebuilt.length)
    await database.run(sql`UPDATE rows SET twin = NULL WHERE twin IS NOT NULL AND ${isFrom(rebuilt)} AND ${wasClean}`);
  // By units, since the row that it repeats may have been stored in those.
  const keyed = sql`(SELECT _id, twin, date, ${OWN_VALUES} AS same FROM ${withStages(sql`rows`, computedStages(settings))})`;
  await database.run(sql`UPDATE rows SET twin = coalesce(first_id, ${GONE_TWIN}) FROM (
      SELECT _id AS id, first_id FROM (FROM ${keyed} WHERE twin IS NULL AND ${having(sql`was_duplicate`)}
        AND date IN (SELECT date FROM rows WHERE ${isFrom(inDoubt)}))
      LEFT JOIN (SELECT same, min(_id) AS first_id FROM ${keyed} WHERE ${wasClean} GROUP BY same) USING (same)
    ) WHERE _id = id`);
}

interface Changes {
  /** How many rows are so now, and were not. */
  rejected: number;
  clean: number;
  /** How many clean ones have other values, and the first day of those. */
  differing: number;
  day: string;
}

/** `judged` are all rows, with their verdict and their units. */
export async function changesSinceStored(database: Database, settings: Settings, judged: Sql): Promise<Changes> {
  const [changed] = await database.rows<Changes>(sql`
    SELECT count(*) FILTER (rejected AND NOT was_rejected) AS rejected, count(*) FILTER (was_rejected AND NOT rejected) AS clean,
      count(*) FILTER (differs) AS differing, ${asText(sql`min(date) FILTER (differs)`)} AS day
    FROM (SELECT *, NOT rejected AND NOT was_rejected AND ${hasOtherValues(settings)} AS differs FROM ${judged} JOIN stored_verdicts ON row_id = _id)`);
  return changed ?? { rejected: 0, clean: 0, differing: 0, day: '' };
}

export async function storedRowNotices(
  database: Database,
  files: readonly LoadedFile[],
  settings: Settings,
  judged: Sql,
): Promise<Notice[]> {
  if (!files.some(({ stored }) => stored) || isRepair(files)) return [];
  const { rejected, clean, differing, day } = await changesSinceStored(database, settings, judged);
  const notices: Notice[] = [];
  if (rejected || clean) notices.push({ code: 'verdicts_changed', params: { rejected, clean } });
  if (differing) notices.push({ code: 'values_changed', params: { count: differing, day } });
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
