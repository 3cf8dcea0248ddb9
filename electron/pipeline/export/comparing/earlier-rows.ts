// What some of the input's rows were when an earlier export may have stored them: before a correction, or before an edit in a saved view.
import { originalCell } from '../../../../shared/catalogue/corrections';
import { FIELDS } from '../../../../shared/parsing/fields';
import { tableOf } from '../../../../shared/sql/functions';
import { join, sql, type Sql } from '../../../../shared/sql/sql';
import { makeTable, type MadeTable } from '../../database/made-table';
import type { Dataset } from '../../dataset/dataset';
import { rowId } from '../../dataset/rows/loaded-file';
import { editedCells, isFromFolder, savedCellsIn } from '../../read/header/saved-view';
import { openView, readSheet } from '../../read/view-sheet';

export interface EarlierRows {
  /**
   * Each row's `_id`, and where it `has_earlier` cells, each `originalCell`. A row that `is_in_view` has its `source_line`
   * in the original, says whether it `is_from_folder`, and in a workbook is known to be `left_alone` or not.
   */
  table: MadeTable<'earlier_rows'>;
}

const VIEW_ROW = {
  _id: 'BIGINT',
  source_line: 'BIGINT',
  is_from_folder: 'BOOLEAN',
  left_alone: 'BOOLEAN',
  shown: 'VARCHAR[]',
};

function viewRows(rows: readonly object[]): Sql {
  const cells = FIELDS.map((field, at) => sql`shown[${at + 1}] AS ${originalCell(field)}`);
  return sql`SELECT _id, true AS is_in_view, source_line, is_from_folder, left_alone, shown IS NOT NULL AS has_earlier, ${join(cells)}
    FROM ${tableOf(rows, VIEW_ROW)}`;
}

export async function earlierRowsOf({ database, settings, files }: Dataset): Promise<EarlierRows> {
  const table = await makeTable(database, 'earlier_rows', sql`AS ${viewRows([])}`);
  for (const file of files.filter(({ isSavedView }) => isSavedView)) {
    const view = await openView(file, settings);
    const fromFolder = isFromFolder(view.header.headings);
    await readSheet(view, settings, (rows) => {
      const own = rows.map(({ at, line, cells, hidden }) => {
        const saved = savedCellsIn(hidden);
        const isLeftAlone = !!saved && !editedCells(saved, cells).length;
        return {
          _id: rowId(file, at),
          source_line: line,
          is_from_folder: fromFolder,
          left_alone: isLeftAlone,
          shown: saved?.shown,
        };
      });
      return database.run(sql`INSERT INTO ${table} ${viewRows(own)}`);
    });
  }
  if (settings.corrections.length) {
    await database.run(sql`
      UPDATE ${table} SET left_alone = false WHERE _id IN (SELECT _id FROM originals);
      INSERT INTO ${table} SELECT _id, false, NULL, false, false, true, ${join(FIELDS.map(originalCell))}
      FROM originals ANTI JOIN ${table} USING (_id)`);
  }
  return { table };
}
