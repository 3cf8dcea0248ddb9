// The source rows that a withdrawal merges again, and the slices that they are of.
//
// The replay starts from the rows that were stored before some run, and then takes each later export's rows. The first
// are those which are stored still, or which a run since has listed as removed. A row that a person or another program
// deleted is in neither, so it does not come back.
//
// It covers the withdrawn export's slices, and every slice that a row of those has been in or has been paired with. A slice
// that was left out would keep a row that has moved, or lose it.
import { TamizError } from '../../../shared/errors';
import { oneOf } from '../../../shared/sql/compose';
import { asText } from '../../../shared/sql/functions';
import { join, sql, type Sql } from '../../../shared/sql/sql';
import type { Database } from '../database/database';
import { makeTable, type MadeTable } from '../database/made-table';
import { isAmong } from '../database/pair-up';
import { isOn } from '../dataset/rows/days';
import { hasSlice, isInSlices } from '../folder/data/stored-groups';
import type { Run } from '../folder/history/runs';
import { sliceKey, type Partition } from '../folder/layout/layout';
import { DISPLACED_FILE, displacedIn } from '../folder/source-rows/displaced';
import { namingDamaged } from '../folder/source-rows/entries';
import {
  entriesIn,
  isMonthFile,
  monthFile,
  monthOf,
  SOURCE_FILE,
  type RowIndex,
} from '../folder/source-rows/row-index';
import { asRead, NO_ROWS, ROW_COLUMNS } from '../folder/source-rows/row-shape';
import { isRebuiltSet, originIn, readKeptFiles, runIn, setFile, timeOfSet } from '../folder/source-rows/source-sets';
import { exists } from '../system/files';

/** A run that has a set, with the files of that. */
export type KeptRun = Run & { parts: string[] };

/** A folder's past, from the run at which the replay starts. */
export interface Past {
  index: RowIndex;
  start: number;
  /** From that one on, oldest first. */
  runs: KeptRun[];
  /** The export to withdraw. */
  own: KeptRun;
  /** The numbers of those that are withdrawn already. */
  withdrawn: number[];
}

/** Of anything that names a source row: its origin, and its id there. */
export const SOURCE_ROW: Sql[] = [originIn(sql`source_set`), sql`source_id`];
export const isSourceRowOf = (rows: Sql): Sql => isAmong(SOURCE_ROW, SOURCE_ROW, rows);

/** A recalculation is left out, since the rows that it removes stay in the folder with other values. */
export const displacedSince = ({ index, runs }: Past): Sql =>
  displacedIn(
    index.root,
    runs.filter(({ kind, parts }) => kind !== 'recalculation' && parts.includes(DISPLACED_FILE)).map(({ set }) => set),
  );

/** Every row that is stored, or was since the start. `left_at` is the run that removed it, and NULL while it is stored. */
export const everStored = (past: Past): Sql => sql`(
  SELECT date, slice_country, source_set, source_export, source_id, NULL::INTEGER AS left_at FROM ${entriesIn(past.index)}
  UNION ALL SELECT date, slice_country, source_set, source_export, source_id, run FROM ${displacedSince(past)} WHERE was_stored)`;

/** Rows without a date are always in it. */
export const isInScope = (scope: readonly Partition[]): Sql => sql`(date IS NULL OR ${isInSlices(scope)})`;

export const datesOf = (scope: readonly Partition[]): (string | null)[] => [
  ...new Set([null, ...scope.map(({ date }) => date)]),
];

/**
 * In the row shape, after a `serial` in the order in which they were stored, and their `source_set`. A row `is_input` of
 * the export at which it `enters`. Any other is stored just before that run.
 */
export type ReplayRows = MadeTable<'replay_rows'>;

interface MonthOfSet {
  set: string;
  file: string;
}

/** All on the scope's dates, in any of their countries. */
async function rowsOnDates(database: Database, past: Past, scope: readonly Partition[]): Promise<ReplayRows> {
  const { index, runs, start, withdrawn } = past;
  const dates = datesOf(scope);
  const isOnDates = isOn(dates.map((date) => ({ date })));
  const months = new Set(dates.map((date) => monthFile(monthOf(date))));
  const inputs = runs
    .filter(({ kind, number }) => !kind && !withdrawn.includes(number))
    .flatMap(({ set, parts }) => parts.filter((file) => months.has(file)).map((file) => ({ set, file })));

  const origin = originIn(sql`source_set`);
  const isEarlier = sql`${isRebuiltSet(origin)} OR (${runIn(origin)} < ${start} AND NOT ${oneOf(runIn(origin), withdrawn)})`;
  // A row that has left and come back has had several values. The latest count.
  const earlier = await makeTable(
    database,
    'replay_earlier',
    sql`AS SELECT source_set, source_id, date FROM ${everStored(past)} WHERE ${isOnDates} AND (${isEarlier})
      QUALIFY row_number() OVER (PARTITION BY ${join(SOURCE_ROW)} ORDER BY source_set DESC) = 1`,
  );
  const named = await database.rows<{ set: string; month: string | null }>(
    sql`SELECT DISTINCT source_set AS "set", ${asText(sql`CAST(date_trunc('month', date) AS DATE)`)} AS month FROM ${earlier}`,
  );
  const stored = named
    .filter(({ set }) => timeOfSet(set))
    .map(({ set, month }) => ({ set, file: monthFile(monthOf(month)) }));

  const pathOf = ({ set, file }: MonthOfSet): string => setFile(index.root, set, file);
  const paths = [...inputs, ...stored].map(pathOf);
  for (const path of paths) if (!(await exists(path))) throw new TamizError('withdraw_rows_lost', { path });
  const rowsIn = (files: readonly MonthOfSet[]): Sql => {
    const parts = files.map(
      (one) => sql`SELECT ${one.set}, ${ROW_COLUMNS} FROM ${asRead(readKeptFiles([pathOf(one)]))} WHERE ${isOnDates}`,
    );
    return sql`(${join([sql`SELECT NULL::VARCHAR AS source_set, * FROM ${NO_ROWS}`, ...parts], sql` UNION ALL `)})`;
  };
  const making = makeTable(
    database,
    'replay_rows',
    sql`AS SELECT row_number() OVER (ORDER BY ${runIn(origin)}, NOT ${isRebuiltSet(origin)}, source_id) AS serial, * FROM (
      SELECT true AS is_input, ${runIn(origin)} AS enters, * FROM ${rowsIn(inputs)}
      UNION ALL SELECT false, greatest(${runIn(origin)}, ${start}), * FROM ${rowsIn(stored)} SEMI JOIN ${earlier} USING (source_set, source_id))`,
  );
  return namingDamaged(database, paths, making);
}

/** `slices` is a query for a date and a country. */
const slicesIn = (database: Database, slices: Sql): Promise<Partition[]> =>
  database.rows(sql`SELECT DISTINCT ${asText(sql`day`)} AS date, code AS country FROM (${slices}) AS found(day, code)`);

/** Those that the export had rows of, or removed any from. */
export function ownSlices(database: Database, past: Past): Promise<Partition[]> {
  const { index, own } = past;
  const paths = own.parts.filter(isMonthFile).map((file) => setFile(index.root, own.set, file));
  const rows = paths.length ? readKeptFiles(paths) : NO_ROWS;
  return slicesIn(
    database,
    sql`SELECT date, slice_country FROM ${rows} UNION SELECT date, slice_country FROM ${displacedSince(past)} WHERE run = ${own.number}`,
  );
}

/** The slices that the rows of the scope are tied to. */
function neighboursOf(past: Past, rows: ReplayRows, scope: readonly Partition[]): Sql {
  const inScope = sql`(FROM ${rows} WHERE ${isInScope(scope)})`;
  const asTyped = sql`(SELECT original.date, original.country AS slice_country, date AS now, slice_country AS now_country
    FROM ${rows} WHERE original IS NOT NULL)`;
  const paired = sql`(SELECT pair_date AS date, pair_country AS slice_country, date AS now, slice_country AS now_country FROM ${displacedSince(past)})`;
  const moved = sql`(SELECT moved_from[1], slice_country, date, slice_country FROM ${entriesIn(past.index)} WHERE moved_from IS NOT NULL)`;
  const ties = sql`(FROM ${asTyped} UNION FROM ${paired} UNION FROM ${moved})`;
  const bothWays = sql`(FROM ${ties} UNION SELECT now, now_country, date, slice_country FROM ${ties})`;
  const filesInScope = sql`SELECT ${SOURCE_FILE} FROM ${inScope} WHERE ${hasSlice()}`;
  return sql`SELECT now, now_country FROM ${bothWays} WHERE ${isInScope(scope)}
    UNION SELECT date, slice_country FROM ${everStored(past)} WHERE ${isSourceRowOf(inScope)}
    UNION SELECT date, slice_country FROM ${everStored(past)} WHERE slice_country IS NULL AND ${SOURCE_FILE} IN (${filesInScope})`;
}

/** Widens these slices until no row ties them to another. */
export async function scopeAround(database: Database, past: Past, own: readonly Partition[]): Promise<Partition[]> {
  const scope = [...own];
  for (;;) {
    const known = new Set(scope.map(sliceKey));
    const found = await slicesIn(database, neighboursOf(past, await rowsOnDates(database, past, scope), scope));
    const more = found.filter((slice) => slice.date && !known.has(sliceKey(slice)));
    if (!more.length) return scope;
    scope.push(...more);
  }
}

export async function replayRowsOf(database: Database, past: Past, scope: readonly Partition[]): Promise<ReplayRows> {
  const rows = await rowsOnDates(database, past, scope);
  await database.run(sql`DELETE FROM ${rows} WHERE NOT ${isInScope(scope)}`);
  return rows;
}
