// New rows against the stored clean rows of the same slices: as whole rows, with repeats counted.
import { join } from 'node:path';
import { sqlType, type OutputColumn } from '../../../shared/catalogue/column-types';
import { tableOf } from '../../../shared/sql/functions';
import { identifier, join as joinSql, name, sql, type Sql } from '../../../shared/sql/sql';
import type { Dataset } from '../dataset/dataset';
import { inGroups } from '../dataset/days';
import { readDataFiles } from './data-files';
import { folderOf, type Layout, type Part, type Partition } from './layout';
import { newRowsOf } from './new-rows';
import type { StoredFile } from './stored-files';
import { groupColumns, splitsBy } from './stored-groups';
import type { Target } from './target';

/** A slice that the input has rows of. */
export interface TouchedSlice extends Partition {
  /** Those that hold its stored clean rows. */
  files: StoredFile[];
  /** Its new clean rows. */
  rows: number;
}

export const sliceKey = ({ date, country }: Partition): string => `${date ?? '~'} ${country ?? '~'}`;

export const comparedColumns = ({ columns }: Layout): OutputColumn[] => columns.filter(({ isOfRun }) => !isOfRun);
export const comparedValue = (at: number): Sql => name(`value_${at}`);

/** Slices that share files are compared together, so that each file is read once. */
export function inBatches(layout: Layout, slices: readonly TouchedSlice[]): TouchedSlice[][] {
  const byFolder = new Map<string, TouchedSlice[]>();
  for (const slice of slices)
    byFolder.set(folderOf(layout, slice), [...(byFolder.get(folderOf(layout, slice)) ?? []), slice]);
  const partitions = [...byFolder.values()].map((own) => ({ own, rows: own.reduce((sum, { rows }) => sum + rows, 0) }));
  return inGroups(partitions).map((group) => group.flatMap(({ own }) => own));
}

function storedRows({ root, layouts: { clean: layout } }: Target, files: readonly StoredFile[]): Sql {
  const paths = files.map(({ path }) => join(root, path));
  const place = sql`list_position([${joinSql(paths.map((path) => path.replaceAll('\\', '/')))}], replace(_file, '\\', '/'))`;
  const partOf = (part: Part): Sql =>
    splitsBy(layout, part)
      ? sql`[${joinSql(files.map(({ partition }) => partition[part]))}][${place}]`
      : groupColumns(layout)[part];
  return sql`(SELECT *, CAST(${partOf('date')} AS DATE) AS _day, ${partOf('country')} AS _land, NULL::BIGINT AS _id
    FROM ${readDataFiles(layout, paths)})`;
}

/** The stored rows of these slices and their rows in `newRows`. Only a new row has an `_id`. */
function bothSides(target: Target, slices: readonly TouchedSlice[], newRows: Sql): Sql {
  const columns = comparedColumns(target.layouts.clean);
  const files = [...new Set(slices.flatMap((slice) => slice.files))];
  // Reading CSV by type is slow, and only the old job spells a value in another way.
  const isByType = files.some(({ hasOldSpelling }) => hasOldSpelling);
  const values = columns.map((column, at) => {
    const cell = identifier(column.name);
    return sql`${isByType ? sql`TRY_CAST(${cell} AS ${sqlType(column.type)})` : cell} AS ${comparedValue(at)}`;
  });
  const sides = [newRows, ...(files.length ? [storedRows(target, files)] : [])].map(
    (rows) => sql`SELECT _day AS date, _land AS country, _id, ${joinSql(values)} FROM ${rows}`,
  );
  const wanted = tableOf(
    slices.map(({ date, country }) => ({ date, country })),
    { date: 'DATE', country: 'STRING' },
  );
  return sql`(FROM (${joinSql(sides, sql` UNION ALL `)}) SEMI JOIN ${wanted} USING (date, country))`;
}

const wholeRow = ({ layouts }: Target): Sql =>
  sql`date, country, ${joinSql(comparedColumns(layouts.clean).map((_, at) => comparedValue(at)))}`;

const newRowsIn = (dataset: Dataset, { layouts: { clean } }: Target, slices: readonly TouchedSlice[]): Sql =>
  sql`(${newRowsOf(dataset, clean, slices)})`;

/** Both sides, and whether each row has an equal on the other. The earlier of equal new rows get them. */
export const matchedRows = (dataset: Dataset, target: Target, slices: readonly TouchedSlice[]): Sql => sql`(
  SELECT *, row_number() OVER (PARTITION BY ${wholeRow(target)}, _id IS NULL ORDER BY _id)
    <= least(count(_id) OVER equal, count(*) OVER equal - count(_id) OVER equal) AS is_matched
  FROM ${bothSides(target, slices, newRowsIn(dataset, target, slices))} WINDOW equal AS (PARTITION BY ${wholeRow(target)}))`;

/** How many new rows each slice holds already, by `sliceKey`. */
export type Matches = ReadonlyMap<string, number>;

/** `work` runs the statements of `matchCounting`. */
export async function gatherMatches({ database }: Dataset, work: () => Promise<void>): Promise<Matches> {
  await database.run(sql`CREATE OR REPLACE TABLE matches (date VARCHAR, country VARCHAR, n BIGINT)`);
  await work();
  const counted = await database.rows<Partition & { n: number }>(sql`FROM matches`);
  return new Map(counted.map((slice) => [sliceKey(slice), slice.n]));
}

export const matchCounting = (target: Target, slices: readonly TouchedSlice[], newRows: Sql): Sql => sql`
  INSERT INTO matches SELECT date, country, sum(n) FROM (
    SELECT date, country, least(count(_id), count(*) - count(_id)) AS n
    FROM ${bothSides(target, slices, newRows)} GROUP BY ${wholeRow(target)}
  ) GROUP BY date, country`;

export const countMatches = (dataset: Dataset, target: Target, slices: readonly TouchedSlice[]): Promise<Matches> =>
  gatherMatches(dataset, () =>
    dataset.database.inLanes(inBatches(target.layouts.clean, slices), (run, batch) =>
      run(matchCounting(target, batch, newRowsIn(dataset, target, batch))),
    ),
  );

/** Also fills the table `stored_already` with the ids of the new rows that adding would repeat. */
export async function listMatches(dataset: Dataset, target: Target, slices: readonly TouchedSlice[]): Promise<Matches> {
  const { database } = dataset;
  await database.run(sql`CREATE OR REPLACE TABLE stored_already (date DATE, country VARCHAR, _id BIGINT)`);
  await database.inLanes(inBatches(target.layouts.clean, slices), (run, batch) =>
    run(
      sql`INSERT INTO stored_already SELECT date, country, _id FROM ${matchedRows(dataset, target, batch)} WHERE is_matched AND _id IS NOT NULL`,
    ),
  );
  return gatherMatches(dataset, () =>
    database.run(sql`INSERT INTO matches SELECT date, country, count(*) FROM stored_already GROUP BY ALL`),
  );
}
