// Binary .xls, .xlsb, .ods and XML workbooks, through SheetJS.
import { read, set_cptable, type CellObject, type WorkSheet } from '@e965/xlsx';
import * as codePages from '@e965/xlsx/dist/cpexcel.full.mjs';
import { TamizError } from '../../../shared/errors';
import { escapeMarkup } from '../../../shared/escape-markup';
import { addCell, addsUpAbove, newRow, type Cell, type HeldSheet, type SheetRow } from './book';

function cellOf({ t: type, v: value, w: shown, z: format, f: formula }: CellObject): Cell {
  if (formula && value === undefined) return { text: '', isUnsaved: true };
  if (type === 'e') return { text: shown ?? '#N/A' };
  if (type === 'n') return { text: String(value), format: String(format ?? '') };
  if (value instanceof Date)
    return { text: value.toISOString().slice(0, 19).replace('T00:00:00', '').replace('T', ' '), format: '' };
  return { text: type === 'b' ? String(value).toUpperCase() : String(value ?? '') };
}

function rowsOf(sheet: WorkSheet, from1904: boolean, path: string): SheetRow[] {
  const data = (sheet['!data'] ?? []) as (CellObject | undefined)[][];
  // The arrays have holes, which these loops pass over.
  const rows = data.map((cells, at) => {
    const row = newRow(at + 1);
    cells.forEach((cell, column) => {
      if (cell) addCell(row, column, { ...cellOf(cell), isSum: addsUpAbove(cell.f, column, row.line) }, from1904, path);
    });
    return row;
  });
  return rows.filter(({ cells }) => cells.length);
}

/** SheetJS takes such a section for a tag. */
const withoutCdata = (xml: string): string =>
  xml.replace(/<!\[CDATA\[([^]*?)(?:\]\]>|$)/g, (_, text: string) => escapeMarkup(text));

/** It would lose the text of a number such as `113,25`. */
const withOddNumbersAsText = (xml: string): string =>
  xml.replace(/Type="Number"([^<>]{0,200}>)([^<]*)/g, (whole, rest: string, text: string) =>
    Number.isNaN(Number(text)) ? `Type="String"${rest}${text}` : whole,
  );

function preparedXml(xml: string, path: string): string {
  if (!/<\/(\w+:)?(Workbook|document)\s*>/.test(xml)) throw new TamizError('archive_damaged', { path });
  return withOddNumbersAsText(withoutCdata(xml));
}

export function sheetJsSheets(content: Uint8Array | string, path: string): HeldSheet[] {
  set_cptable(codePages);
  const type = typeof content === 'string' ? 'string' : 'array';
  // Without `raw`, it would guess numbers and dates from text.
  const book = read(typeof content === 'string' ? preparedXml(content, path) : content, {
    type,
    raw: true,
    dense: true,
    cellNF: true,
    cellHTML: false,
    sheetStubs: true,
    UTC: true,
  });
  return book.SheetNames.map((name, at) => {
    const sheet = book.Sheets[name] ?? {};
    return {
      name,
      hidden: !!book.Workbook?.Sheets?.[at]?.Hidden,
      rows: rowsOf(sheet, !!book.Workbook?.WBProps?.date1904, path),
      merges: (sheet['!merges'] ?? []).map(({ s, e }) => ({ column: s.c, first: s.r + 1, last: e.r + 1 })),
    };
  });
}
