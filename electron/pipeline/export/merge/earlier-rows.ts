// What some of the input's rows were when an earlier export may have stored them: before a correction, or before an edit in a saved view.
import { correctionIndex, originalCell } from '../../../../shared/catalogue/corrections';
import { withLists } from '../../../../shared/catalogue/lists';
import { rawCell, readingStages } from '../../../../shared/parsing/cells';
import { FIELD, FIELDS, type Field } from '../../../../shared/parsing/fields';
import { anyOf, withStages } from '../../../../shared/sql/compose';
import { tableOf } from '../../../../shared/sql/functions';
import { join, name, sql, type Sql } from '../../../../shared/sql/sql';
import { makeTable, type MadeTable } from '../../database/made-table';
import type { Dataset } from '../../dataset/dataset';
import { turnsOf } from '../../dataset/follow-rows';
import { byNotation, isFrom, rowId } from '../../dataset/rows/loaded-file';
import { textList, UNREAD, VALUE_NAMES, VALUES_TYPE } from '../../folder/source-rows/row-shape';
import { editedCells, isFromFolder, savedCellsIn } from '../../read/header/saved-view';
import { openView, readSheet } from '../../read/view-sheet';

export type EarlierRows = MadeTable<'earlier_rows'>;

/**
 * - `earlier_cells` and `original`: its cells and its values as they were, where those are known.
 * - `is_corrected`: its file has those cells. Otherwise they are what a saved workbook showed.
 * - `turn`: its place among equal rows, where a correction names that.
 * - `is_moved`: a one-cell correction gave it its date or its country.
 * - A row that `is_in_view` has its `view_line` in the original, says whether it `is_from_folder`, and in a workbook is
 *   known to be `left_alone` or not. One from a folder says whether it `was_duplicate`.
 */
const COLUMNS = sql`(_id BIGINT, earlier_cells VARCHAR[], original ${VALUES_TYPE}, is_corrected BOOLEAN DEFAULT false,
  is_moved BOOLEAN DEFAULT false, is_in_view BOOLEAN DEFAULT false, view_line BIGINT, is_from_folder BOOLEAN, left_alone BOOLEAN,
  was_duplicate BOOLEAN, turn BIGINT)`;

const VIEW_ROW = {
  _id: 'BIGINT',
  view_line: 'BIGINT',
  is_from_folder: 'BOOLEAN',
  left_alone: 'BOOLEAN',
  was_duplicate: 'BOOLEAN',
  earlier_cells: 'VARCHAR[]',
};

async function addViewRows({ database, settings, files }: Dataset, table: EarlierRows): Promise<void> {
  for (const file of files.filter(({ isSavedView }) => isSavedView)) {
    const view = await openView(file, settings);
    const fromFolder = isFromFolder(view.header.headings);
    await readSheet(view, settings, (rows) => {
      const own = rows.map(({ at, line, cells, hidden, reasons }) => {
        const saved = savedCellsIn(hidden);
        const isLeftAlone = !!saved && !editedCells(saved, cells).length;
        return {
          _id: rowId(file, at),
          view_line: line,
          is_from_folder: fromFolder,
          left_alone: isLeftAlone,
          was_duplicate: reasons.split(';').includes('duplicate'),
          earlier_cells: saved?.shown,
        };
      });
      return database.run(
        sql`INSERT INTO ${table} BY NAME SELECT *, true AS is_in_view FROM ${tableOf(own, VIEW_ROW)}`,
      );
    });
  }
}

async function addCorrectedRows(dataset: Dataset, table: EarlierRows): Promise<void> {
  const { database, settings } = dataset;
  const turns = await turnsOf(dataset);
  const ofOneCell = settings.corrections.flatMap(({ row }, fix) => (row ? [{ fix }] : []));
  const isOfOneCell = (field: Field): Sql =>
    sql`coalesce(${correctionIndex(field)} IN (FROM ${tableOf(ofOneCell, { fix: 'INTEGER' })}), false)`;
  await database.run(sql`
    INSERT INTO ${table} BY NAME SELECT _id FROM (SELECT _id FROM originals UNION SELECT _id FROM ${turns}) ANTI JOIN ${table} USING (_id);
    UPDATE ${table} SET turn = found.turn FROM ${turns} AS found WHERE found._id = ${table}._id;
    UPDATE ${table} SET earlier_cells = coalesce(earlier_cells, ${textList(FIELDS.map(originalCell))}),
      is_corrected = earlier_cells IS NULL, left_alone = false, is_moved = ${anyOf([FIELD.pais, FIELD.fecha_proceso].map(isOfOneCell))}
    FROM originals WHERE originals._id = ${table}._id`);
}

async function readEarlierCells(dataset: Dataset, table: EarlierRows): Promise<void> {
  const { database, settings, files } = dataset;
  const cells = FIELDS.map((field, at) => sql`nullif(earlier_cells[${at + 1}], '') AS ${rawCell(field)}`);
  const values = VALUE_NAMES.map((value) => sql`${name(value)} := ${value === 'unread' ? UNREAD : name(value)}`);
  for (const [notation, own] of byNotation(files)) {
    const rows = sql`(SELECT _id, extra_key, raw_record, ${join(cells)} FROM ${table} JOIN rows USING (_id)
      WHERE earlier_cells IS NOT NULL AND ${isFrom(own)})`;
    if (!(await database.count(rows))) continue;
    const read = dataset.computed(withLists(withStages(rows, readingStages(notation)), settings));
    await database.run(sql`UPDATE ${table} SET original = found.original
      FROM (SELECT _id, struct_pack(${join(values)}) AS original FROM ${read}) AS found WHERE found._id = ${table}._id`);
  }
  // A correction may only respell a date or a country, and then moves nothing.
  await database.run(sql`UPDATE ${table} SET is_moved = false FROM rows WHERE is_moved AND rows._id = ${table}._id
    AND original.date IS NOT DISTINCT FROM rows.date AND original.country IS NOT DISTINCT FROM rows.country`);
}

export async function earlierRowsOf(dataset: Dataset): Promise<EarlierRows> {
  const { database, settings } = dataset;
  const table = await makeTable(database, 'earlier_rows', COLUMNS);
  await addViewRows(dataset, table);
  if (settings.corrections.length) await addCorrectedRows(dataset, table);
  if (await database.count(table)) await readEarlierCells(dataset, table);
  return table;
}
