// A whole view as one file, whatever its rows come from.
import Papa from 'papaparse';
import { FORMULA_TEXT } from '../../../shared/catalogue/column-types';
import type { Row, ShownColumn, View } from '../../../shared/review';
import { identifier, join, sql } from '../../../shared/sql/sql';
import { databasePath } from '../database/paths';
import { copyOptions } from '../folder/layout/data-files';
import { saveFile, saveThrough } from '../system/save-file';
import type { Listing } from './listing';
import { wholeView } from './views';
import { xlsxBytes, type WrittenSheet, type WrittenColumn, type WrittenRow } from './xlsx-writer';

export interface SavedColumn extends WrittenColumn {
  text: (row: Row) => string | null;
  isMarked?: (row: Row) => boolean;
}

/** Those that are shown, or else all of the listing's. */
export function savedColumns({ columns }: Listing, shown?: readonly ShownColumn[]): SavedColumn[] {
  return (shown ?? columns.map(({ id }) => ({ id, title: id }))).flatMap(({ id, title }): SavedColumn[] => {
    const at = columns.findIndex((column) => column.id === id);
    const text: SavedColumn['text'] = ({ cells }) => cells[at] ?? null;
    const isMarked: SavedColumn['isMarked'] = ({ differing }) => !!differing?.includes(id);
    return at < 0 ? [] : [{ name: title, type: columns[at]?.cell ?? 'text', text, isMarked }];
  });
}

/** A text that a spreadsheet would run gets a leading apostrophe. */
export const csvLines = (rows: (string | null)[][], newline: string): string =>
  rows.length ? Papa.unparse(rows, { escapeFormulae: FORMULA_TEXT, newline }) + newline : '';

async function* csvText({ columns, batches }: WrittenSheet): AsyncGenerator<string> {
  // Without the byte-order mark Excel garbles accents.
  yield `\ufeff${csvLines([columns.map(({ name }) => name)], '\r\n')}`;
  for await (const batch of batches)
    yield csvLines(
      batch.map(({ cells }) => cells),
      '\r\n',
    );
}

export const isWorkbookName = (path: string): boolean => /\.xlsx$/i.test(path);

/** As a workbook, or else as CSV, which has no place for `notes`. */
export async function saveSheet(
  listing: Listing,
  view: View,
  path: string,
  columns: SavedColumn[],
  notes?: WrittenSheet['notes'],
): Promise<void> {
  const { batches } = await wholeView(listing, view);
  async function* sheetRows(): AsyncGenerator<WrittenRow[]> {
    for await (const batch of batches) {
      yield batch.map((row) => ({
        cells: columns.map(({ text }) => text(row)),
        marked: columns.flatMap(({ isMarked }, at) => (isMarked?.(row) ? [at] : [])),
      }));
    }
  }
  await saveFile(path, (isWorkbookName(path) ? xlsxBytes : csvText)({ columns, batches: sheetRows(), notes }));
}

export async function saveParquet(listing: Listing, view: View, path: string): Promise<void> {
  const { rows } = await wholeView(listing, view);
  const columns = join(listing.columns.map(({ id, typed }) => sql`${typed} AS ${identifier(id)}`));
  const query = sql`SELECT ${columns} FROM ${listing.prepared(rows)} AS shown ORDER BY shown._place`;
  await saveThrough(path, (partial) =>
    listing.database.run(sql`COPY (${query}) TO ${databasePath(partial)} (${copyOptions('parquet')})`, 'writing'),
  );
}
