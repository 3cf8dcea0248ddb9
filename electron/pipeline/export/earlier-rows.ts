// A saved view as the input: where each of its rows came from, and in a workbook what it showed before it was edited.
import { originalCell } from '../../../shared/catalogue/corrections';
import { FIELDS } from '../../../shared/parsing/fields';
import { tableOf } from '../../../shared/sql/functions';
import { join, sql, type Sql } from '../../../shared/sql/sql';
import type { Dataset } from '../dataset/dataset';
import { rowId } from '../dataset/loaded-file';
import { savedCellsIn } from '../read/saved-view';
import { openView, readSheet } from '../read/view-sheet';

export interface ViewRows {
  /** Each row's `_id`, its `source_line` in the original, and where it `has_earlier` cells, each `originalCell`. */
  table: Sql;
}

/** The table is empty where no input is a saved view. */
export async function viewRowsOf({ database, settings, files }: Dataset): Promise<ViewRows> {
  const rowsFrom = (rows: readonly object[]): Sql => {
    const cells = FIELDS.map((field, at) => sql`shown[${at + 1}] AS ${originalCell(field)}`);
    return sql`SELECT _id, source_line, shown IS NOT NULL AS has_earlier, ${join(cells)}
      FROM ${tableOf(rows, { _id: 'BIGINT', source_line: 'BIGINT', shown: 'VARCHAR[]' })}`;
  };
  await database.run(sql`CREATE OR REPLACE TABLE view_rows AS ${rowsFrom([])}`);
  for (const file of files.filter(({ isSavedView }) => isSavedView)) {
    await readSheet(await openView(file, settings), settings, (rows) => {
      const own = rows.map(({ at, line, hidden }) => ({
        _id: rowId(file, at),
        source_line: line,
        shown: savedCellsIn(hidden)?.shown,
      }));
      return database.run(sql`INSERT INTO view_rows ${rowsFrom(own)}`);
    });
  }
  return { table: sql`view_rows` };
}
