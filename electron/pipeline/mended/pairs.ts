// Each row of a mended sheet beside the input's row on its line.
import type { Message } from '../../../shared/messages';
import { FIELDS } from '../../../shared/parsing/fields';
import type { Row } from '../../../shared/review';
import { tableOf } from '../../../shared/sql/functions';
import { sql } from '../../../shared/sql/sql';
import { originalCells } from '../dataset/checking/correct';
import type { Dataset } from '../dataset/dataset';
import { rowId, type LoadedFile } from '../dataset/rows/loaded-file';
import { bare, type Cells } from '../read/header/saved-view';
import type { ViewRow } from '../read/view-sheet';
import { allRows, listedRows } from '../review/row-query';
import { pathEndsIn } from '../sources/names';
import { shownCells } from './shown-cells';

export interface Pair {
  sheet: ViewRow;
  row: Row;
  file: LoadedFile;
  /** The nine cells before any correction. */
  original: Cells;
  /** What the sheet showed when it was saved. Only a workbook knows, and `other_row` is for another row than this. */
  shown: Cells | 'unknown' | 'other_row';
}

export interface Refusal {
  /** The line in the sheet. */
  line: number;
  why: Message;
}

export const differs = ({ sheet, row }: Pair): boolean =>
  sheet.cells.some((cell, at) => cell !== undefined && cell !== bare(row.cells[at])) ||
  (!!sheet.raw && sheet.raw !== bare(row.raw));

/**
 * The rows whose text differs, and those that have no pair. A sheet of one input gives only its name, which several may
 * have now, so a row has a pair in each of them.
 */
export async function pairUp(
  dataset: Dataset,
  sheetRows: readonly ViewRow[],
): Promise<{ paired: Pair[][]; refused: Refusal[] }> {
  const names = new Set(sheetRows.map(({ file }) => file));
  const named = new Map([...names].map((name) => [name, dataset.files.filter((source) => pathEndsIn(source, name))]));
  const placesOf = ({ file: name, line }: ViewRow): { file: LoadedFile; id: number }[] =>
    Number.isInteger(line) && line > 0 && line < 2 ** 31
      ? (named.get(name) ?? []).map((file) => ({ file, id: rowId(file, line) }))
      : [];
  const places = sheetRows.flatMap(placesOf).map(({ id }) => ({ id }));
  const ids = sql`FROM ${tableOf(places, { id: 'BIGINT' })}`;
  const wanted = sql`(FROM rows WHERE _id IN (${ids}))`;
  const rows = await allRows(listedRows(dataset, dataset.judged(wanted), null, sql`_id`));
  const byId = new Map(rows.map((row) => [row.id, row]));
  const originals = await originalCells(dataset.database, dataset.settings, ids);

  const paired: Pair[][] = [];
  const refused: Refusal[] = [];
  for (const sheet of sheetRows) {
    const found = placesOf(sheet).flatMap(({ file, id }): Pair[] => {
      const row = byId.get(id);
      if (!row) return [];
      const original = originals.get(id) ?? row.cells.slice(0, FIELDS.length);
      return [{ sheet, row, file, original, shown: shownCells(sheet.hidden, original, row.cells) }];
    });
    const refuse = (code: Message['code']): number =>
      refused.push({ line: sheet.at, why: { code, params: { file: sheet.file, line: String(sheet.line) } } });
    if (!sheet.file || !sheet.line) refuse('mended_no_place');
    else if (!found.length) refuse(named.get(sheet.file)?.length ? 'mended_no_line' : 'mended_no_file');
    else if (found.some(differs)) paired.push(found);
  }
  return { paired, refused };
}
