// Writes small .xlsx files part by part, so that a test can hold the forms that Excel writes.
import { readFileSync, writeFileSync } from 'node:fs';
import * as XLSX from '@e965/xlsx';
import { strToU8, zipSync } from 'fflate';
import { escapeMarkup } from '../../shared/escape-markup';

/** Text goes to the shared table. An object is a cell's own attributes and XML. */
export type SheetCell = string | number | null | { attributes: string; xml: string };

export const dateCell = (serial: number): SheetCell => ({ attributes: 's="1"', xml: `<v>${serial}</v>` });
/** A number shown with the format `0000000`. */
export const paddedCell = (value: number): SheetCell => ({ attributes: 's="2"', xml: `<v>${value}</v>` });

export const timeCell = (serial: number): SheetCell => ({ attributes: 's="3"', xml: `<v>${serial}</v>` });

export const zipOf = (parts: Record<string, string>) =>
  zipSync(Object.fromEntries(Object.entries(parts).map(([name, text]) => [name, strToU8(text)])));

export function workbook(
  sheets: Record<string, SheetCell[][]>,
  { from1904 = false, hidden = '', letters = 'ABCDEFGHIJKLMNOPQRSTUVWXYZ' } = {},
) {
  const texts: string[] = [];
  const cellXml = (cell: SheetCell, place: string) => {
    if (cell === null || cell === '') return '';
    if (typeof cell === 'object') return `<c r="${place}" ${cell.attributes}>${cell.xml}</c>`;
    if (typeof cell === 'number') return `<c r="${place}"><v>${cell}</v></c>`;
    return `<c r="${place}" t="s"><v>${texts.push(cell) - 1}</v></c>`;
  };
  const rowXml = (cells: SheetCell[], at: number) =>
    `<row r="${at + 1}">${cells.map((cell, column) => cellXml(cell, `${letters[column]}${at + 1}`)).join('')}</row>`;
  const each = (xml: (name: string, at: number) => string) => Object.keys(sheets).map(xml).join('');
  const parts = Object.values(sheets).map((rows, at) => [
    `xl/worksheets/sheet${at}.xml`,
    `<worksheet><sheetData>${rows.map(rowXml).join('')}</sheetData></worksheet>`,
  ]);
  const list = each((name, at) => `<sheet name="${name}" ${name === hidden ? 'state="hidden"' : ''} r:id="r${at}"/>`);
  return zipOf({
    ...Object.fromEntries(parts),
    'xl/workbook.xml': `<workbook><workbookPr date1904="${from1904}"/><sheets>${list}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${each((_, at) => `<Relationship Id="r${at}" Target="worksheets/sheet${at}.xml"/>`)}</Relationships>`,
    'xl/sharedStrings.xml': `<sst>${texts.map((text) => `<si><t>${escapeMarkup(text)}</t></si>`).join('')}</sst>`,
    'xl/styles.xml': `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="0000000"/></numFmts>
      <cellXfs><xf numFmtId="0"/><xf numFmtId="14"/><xf numFmtId="164"/><xf numFmtId="20"/></cellXfs></styleSheet>`,
  });
}

/** One sheet, as SheetJS writes it in another of the formats that pass for a workbook. */
export function savedAs(bookType: XLSX.BookType, rows: unknown[][]): Buffer {
  const book = XLSX.utils.book_new(XLSX.utils.aoa_to_sheet(rows, { dateNF: 'dd/mm/yyyy' }), 'Hoja1');
  return XLSX.write(book, { bookType, type: 'buffer' });
}

export type EditedRow = Record<string, string | number | Date>;

/** Edits a saved view as a spreadsheet would, and saves it in the same format. */
export function editSheet(path: string, rewrite: (rows: EditedRow[]) => EditedRow[], to = path, separator = ',') {
  const isCsv = path.endsWith('.csv');
  const book = XLSX.read(readFileSync(path), { raw: true });
  const rows = XLSX.utils.sheet_to_json<EditedRow>(book.Sheets[book.SheetNames[0]!]!, { defval: '' });
  const sheet = XLSX.utils.json_to_sheet(rewrite(rows));
  writeFileSync(
    to,
    isCsv
      ? XLSX.utils.sheet_to_csv(sheet, { FS: separator })
      : XLSX.write(XLSX.utils.book_new(sheet), { type: 'buffer' }),
  );
  return to;
}
