// New rows against the stored rows of the same slices: as whole rows, by their values, with repeats counted.
import { sqlType } from '../../../../shared/catalogue/column-types';
import type { CleanColumn } from '../../../../shared/catalogue/output-columns';
import { FIELDS } from '../../../../shared/parsing/fields';
import { allOf } from '../../../../shared/sql/compose';
import { tableOf, TEXT } from '../../../../shared/sql/functions';
import { identifier, join, name, sql, type Sql } from '../../../../shared/sql/sql';
import { makeTable, type MadeTable } from '../../database/made-table';
import type { Dataset } from '../../dataset/dataset';
import { inGroups } from '../../dataset/rows/days';
import { folderOf, type Layout, type Partition } from '../../folder/layout/layout';
import { newRowsOf } from './new-rows';
import type { CountedFile } from '../../folder/data/stored-groups';
import { storedRows } from '../../folder/data/stored-rows';

/** One side of a slice that the input has rows of. */
export interface TouchedSlice extends Partition {
  /** Those that hold its stored rows. */
  files: CountedFile[];
  /** Its new rows. */
  rows: number;
}

/** A clean row without what tells of the run. A rejected row is the cells of its input, wherever and why it was rejected. */
export const comparedColumns = ({ side, columns }: Layout): CleanColumn[] =>
  side === 'clean'
    ? columns.filter(({ isOfRun }) => !isOfRun)
    : columns.filter((column, at) => at < FIELDS.length || column.name === 'raw_record');

export const comparedValue = (at: number): Sql => name(`value_${at}`);

export const filesOf = (slices: readonly TouchedSlice[]): CountedFile[] => [
  ...new Set(slices.flatMap((slice) => slice.files)),
];

/** A table of their `date` and `country`. */
export const sliceTable = (slices: readonly Partition[]): Sql =>
  tableOf(
    slices.map(({ date, country }) => ({ date, country })),
    { date: 'DATE', country: 'STRING' },
  );

/** Slices that share files are compared together, so that each file is read once. */
export function inBatches(layout: Layout, slices: readonly TouchedSlice[]): TouchedSlice[][] {
  const byFolder = new Map<string, TouchedSlice[]>();
  for (const slice of slices)
    byFolder.set(folderOf(layout, slice), [...(byFolder.get(folderOf(layout, slice)) ?? []), slice]);
  const partitions = [...byFolder.values()].map((own) => ({ own, rows: own.reduce((sum, { rows }) => sum + rows, 0) }));
  return inGroups(partitions).map((group) => group.flatMap(({ own }) => own));
}

const agreeOn = (columns: readonly Sql[], one: Sql, other: Sql): Sql =>
  allOf(columns.map((column) => sql`${one}.${column} IS NOT DISTINCT FROM ${other}.${column}`));

const SLICE = [sql`date`, sql`country`];

/** The stored rows of these slices, each with its `_stored`, and their rows in `newRows`, each with its `_id`. */
export function bothSides(root: string, layout: Layout, slices: readonly TouchedSlice[], newRows: Sql): Sql {
  const files = filesOf(slices);
  // Reading CSV by type is slow, and only the old job spells a value in another way.
  const isByType = files.some(({ hasOldSpelling }) => hasOldSpelling);
  const values = comparedColumns(layout).map((column, at) => {
    const cell = identifier(column.name);
    return sql`${isByType ? sql`TRY_CAST(${cell} AS ${sqlType(column.type)})` : cell} AS ${comparedValue(at)}`;
  });
  const side = (rows: Sql, id: Sql | null, stored: Sql | null): Sql =>
    sql`SELECT _slice_date AS date, _slice_country AS country, ${id}::BIGINT AS _id, ${stored}::BIGINT AS _stored, ${join(values)} FROM ${rows}`;
  const sides = [
    side(newRows, sql`_id`, null),
    ...(files.length ? [side(storedRows(root, layout, files), null, sql`_stored`)] : []),
  ];
  return sql`(FROM (${join(sides, sql` UNION ALL `)}) AS found
    SEMI JOIN ${sliceTable(slices)} AS wanted ON ${agreeOn(SLICE, sql`found`, sql`wanted`)})`;
}

/**
 * Of a row of `bothSides`: its slice and values as one value, which only equal rows share. A sort key is no hash, since it
 * holds every value whole. DuckDB groups by it in half the time that it needs for the columns.
 */
export function wholeRow(layout: Layout): Sql {
  const columns = [...SLICE, ...comparedColumns(layout).map((_, at) => comparedValue(at))];
  return sql`create_sort_key(${join(columns.map((column) => sql`${column}, 'ASC NULLS LAST'`))})`;
}

/** In a group of equal rows of `bothSides`. */
export const EQUAL_PAIRS: Sql = sql`least(count(_id), count(*) - count(_id))`;

/** The rows of some slices that have no equal on the other side. Of equal rows, the earlier ones get the equals. */
export interface Unmatched {
  slices: readonly TouchedSlice[];
  /** With the columns of `bothSides`. */
  table: MadeTable<'unmatched'>;
}

/** It takes the place of the one that was found before. */
export async function findUnmatched(
  dataset: Dataset,
  root: string,
  layout: Layout,
  slices: readonly TouchedSlice[],
): Promise<Unmatched> {
  const { database } = dataset;
  const columns = comparedColumns(layout).map(
    ({ type }, at) => sql`${comparedValue(at)} ${layout.format === 'csv' ? TEXT : sqlType(type)}`,
  );
  const table = await makeTable(
    database,
    'unmatched',
    sql`(date DATE, country VARCHAR, _id BIGINT, _stored BIGINT, ${join(columns)})`,
  );
  await database.inLanes(inBatches(layout, slices), (run, batch) =>
    run(sql`INSERT INTO ${table}
      WITH sides AS MATERIALIZED (SELECT *, ${wholeRow(layout)} AS whole
        FROM ${bothSides(root, layout, batch, sql`(${newRowsOf(dataset, layout, batch)})`)}),
      uneven AS (SELECT whole, ${EQUAL_PAIRS} AS pairs FROM sides GROUP BY whole HAVING 2 * count(_id) <> count(*))
      SELECT sides.* EXCLUDE (whole) FROM sides JOIN uneven USING (whole)
      QUALIFY row_number() OVER (PARTITION BY whole, _id IS NULL ORDER BY _id, _stored) > pairs`),
  );
  return { slices, table };
}

/** Of a clean row of the input: whether the folder lacks it. */
export const isLacking = ({ slices, table }: Unmatched): Sql =>
  sql`((date, country) NOT IN (SELECT (date, country) FROM ${sliceTable(slices)}) OR _id IN (SELECT _id FROM ${table} WHERE _id IS NOT NULL))`;
