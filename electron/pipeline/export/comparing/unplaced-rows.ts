// A saved view's rows were in an earlier export, as a rule. These are the ones that take the place of no stored row.
import type { Notice } from '../../../../shared/messages';
import { sql, type Sql } from '../../../../shared/sql/sql';
import type { Dataset } from '../../dataset/dataset';
import { isFrom, lineOf } from '../../dataset/rows/loaded-file';
import { linesNotice } from '../../read/lines/line-ledger';
import { isLacking, sliceTable } from './compare';
import type { Partition } from '../../folder/layout/layout';
import type { Compared } from './same-delivery';

export interface UnplacedRows {
  /** The `_id`, `date` and `country` of those that are not written, and whether each is `rejected`. */
  outdated: Sql;
  notices: Notice[];
}

/**
 * One that nobody edited, of a slice that is stored without it, has been overtaken by a later export. So has a rejected
 * one that was saved from the folder, or else it is still there as it was. Any other is added.
 * `placed` is a query for the `_id` of the rows that did find their place, and `stored` are the folder's slices.
 */
export async function unplacedRows(
  dataset: Dataset,
  { unmatched, earlier }: Compared,
  placed: Sql,
  stored: readonly Partition[],
): Promise<UnplacedRows> {
  const { database, files } = dataset;
  const isStoredSlice = sql`(date IS NULL OR slice_country IS NULL OR (date, slice_country) IN (SELECT (date, country) FROM ${sliceTable(stored.filter(({ date, country }) => date && country))}))`;
  await database.run(sql`CREATE OR REPLACE TABLE unplaced AS
    SELECT _id, date, slice_country AS country, rejected,
      (left_alone OR (rejected AND is_from_folder)) AND ${isStoredSlice} AS is_outdated
    FROM ${dataset.judged()} JOIN ${earlier.table} USING (_id)
    WHERE is_in_view AND selected AND (rejected OR ${isLacking(unmatched)}) AND _id NOT IN (${placed})`);
  const notices: Notice[] = [];
  for (const file of files.filter(({ isSavedView }) => isSavedView)) {
    for (const [code, which] of [
      ['view_rows_added', sql`NOT is_outdated AND NOT rejected`],
      ['view_rows_outdated', sql`is_outdated`],
    ] as const) {
      const rows = await database.rows<{ line: number }>(
        sql`SELECT ${lineOf()} AS line FROM unplaced WHERE ${isFrom([file])} AND ${which} ORDER BY _id`,
      );
      const lines = rows.map(({ line }) => line);
      notices.push(...linesNotice(code, file.name, lines));
    }
  }
  return { outdated: sql`(FROM unplaced WHERE is_outdated)`, notices };
}
