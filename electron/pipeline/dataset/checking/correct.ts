// A corrected row takes the place of the one that was read. The table `originals` keeps its cells as the file had them.
import {
  correctedRows,
  correctionIndex,
  holdsOldValue,
  originalCell,
  placeTable,
  type RowPlace,
} from '../../../../shared/catalogue/corrections';
import { cleanTypedCell, readingStages, typedCell } from '../../../../shared/parsing/cells';
import { FIELD, FIELDS } from '../../../../shared/parsing/fields';
import type { Correction, Settings } from '../../../../shared/settings/schema';
import { cleanCell } from '../../../../shared/parsing/text';
import { anyOf, when } from '../../../../shared/sql/compose';
import { asText } from '../../../../shared/sql/functions';
import { join, name, sql, type Sql } from '../../../../shared/sql/sql';
import type { Database } from '../../database/database';
import { byNotation, isFrom, locationIn, type LoadedFile } from '../rows/loaded-file';
import { CARRIED, insertRows } from '../rows/row-table';

const ORIGINALS = join(FIELDS.map(originalCell));
const FIXES = join(FIELDS.map(correctionIndex));

const CREATE_ORIGINALS: Sql = sql`CREATE TABLE IF NOT EXISTS originals (_id BIGINT,
  ${join(FIELDS.map((field) => sql`${originalCell(field)} VARCHAR`))}, ${join(FIELDS.map((field) => sql`${correctionIndex(field)} INTEGER`))})`;

/** A cheap test that every row at one of these places passes, unless it is corrected. */
function hasTransportOf(places: readonly RowPlace[]): Sql {
  const transports = placeTable(places.map(({ row }) => ({ row: row?.slice(2, 3) })));
  return sql`coalesce(${typedCell(FIELD.transporte)}, '') IN (SELECT row_key FROM ${transports})`;
}

/** A cheap test that every row which a correction applies to passes. */
function mayApply(corrections: readonly Correction[]): Sql {
  const ofCells = corrections.filter(({ row }) => row);
  return anyOf([
    ...corrections
      .filter(({ row }) => !row)
      .flatMap((one) => {
        const field = FIELD[one.column];
        const typed = name(`${field.column}_typed`);
        return [
          holdsOldValue(one, cleanTypedCell(field)),
          when(sql`${typed} IS NOT NULL`, holdsOldValue(one, cleanCell(field, typed)), false),
        ];
      }),
    ...(ofCells.length ? [hasTransportOf(ofCells)] : []),
  ]);
}

/** The corrected rows, and the others that pass `test`, with their cells as the file has them. */
const candidates = (test: Sql): Sql => sql`
  SELECT ${CARRIED}, ${ORIGINALS}, true AS was_corrected FROM originals JOIN rows USING (_id)
  UNION ALL
  SELECT ${CARRIED}, ${join(FIELDS.map(typedCell))}, false FROM rows
  WHERE _id IN (SELECT _id FROM rows WHERE raw_record IS NULL AND ${test} EXCEPT SELECT _id FROM originals)`;

/** A query for some rows with their cells as the file has them, among them all that have the cells of these places. */
export async function rowsAround(database: Database, places: readonly RowPlace[]): Promise<Sql> {
  await database.run(CREATE_ORIGINALS);
  return sql`(${candidates(hasTransportOf(places))})`;
}

/** Makes the corrections of `settings`, and takes back all others. Returns the dates of the changed rows, before and after. */
export async function correct(
  database: Database,
  files: readonly LoadedFile[],
  settings: Settings,
): Promise<(string | null)[]> {
  const { corrections } = settings;
  const groups = byNotation(files);
  // A correction's `nth` counts through all files.
  const corrected = groups.map(
    ([notation, own]) =>
      sql`FROM ${correctedRows(sql`candidates`, settings, notation, locationIn(files))} WHERE ${isFrom(own)}`,
  );
  const isChanged = sql`_id IN (SELECT _id FROM corrected)`;
  const datesNow = (): Promise<{ date: string | null }[]> =>
    database.rows(sql`SELECT DISTINCT ${asText(sql`date`)} AS date FROM rows WHERE ${isChanged}`);

  await database.run(
    sql`${CREATE_ORIGINALS};
    CREATE TABLE candidates AS ${candidates(mayApply(corrections))};
    CREATE TABLE corrected AS FROM (${join(corrected, sql` UNION ALL `)}) WHERE was_corrected OR coalesce(${FIXES}) IS NOT NULL`,
    'checking',
  );
  const before = await datesNow();
  await database.run(sql`DELETE FROM rows WHERE ${isChanged}`);
  for (const [notation, own] of groups) {
    const cells = sql`(FROM corrected WHERE ${isFrom(own)} ORDER BY bucket)`;
    await database.run(insertRows(cells, readingStages(notation), settings), 'checking');
  }
  const after = await datesNow();
  await database.run(sql`
    CREATE OR REPLACE TABLE originals AS SELECT _id, ${ORIGINALS}, ${FIXES} FROM corrected WHERE coalesce(${FIXES}) IS NOT NULL;
    DROP TABLE candidates; DROP TABLE corrected`);
  return [...new Set([...before, ...after].map(({ date }) => date))];
}

/** For each corrected row among those that the query `ids` gives, the nine cells as the file has them. */
export async function originalCells(
  database: Database,
  { corrections }: Settings,
  ids: Sql,
): Promise<Map<number, (string | null)[]>> {
  if (!corrections.length) return new Map();
  const found = await database.rows<{ id: number; cells: (string | null)[] }>(
    sql`SELECT _id AS id, [${ORIGINALS}] AS cells FROM originals WHERE _id IN (${ids})`,
  );
  return new Map(found.map(({ id, cells }) => [id, cells]));
}

/** How many cells each correction changed. */
export async function correctionUses(database: Database, { corrections }: Settings): Promise<number[]> {
  if (!corrections.length) return [];
  const uses = await database.rows<{ fix: number | null; n: number }>(
    sql`SELECT fix, count(*) AS n FROM (SELECT unnest([${FIXES}]) AS fix FROM originals) GROUP BY fix`,
  );
  const cells = new Map(uses.map(({ fix, n }) => [fix, n]));
  return corrections.map((_, index) => cells.get(index) ?? 0);
}
