// A workbook as the reader sees it, whatever its format.
import { TamizError } from '../../../shared/errors';
import { isOverlong, MAX_COLUMNS } from '../sources/limits';
import { showNumber } from './number-text';

export interface SheetRow {
  line: number;
  cells: string[];
  /** The columns that hold a number or a date, and not text. */
  numbers: number[];
  /** The columns with a formula that adds up the rows above. */
  sums: number[];
  /** The columns with a formula that has no saved result. */
  unsaved: number[];
  /** The columns whose number has leading zeros only by its format. */
  padded: number[];
}

/** Cells of one column that are merged, from the first line to the last. */
export interface Merge {
  column: number;
  first: number;
  last: number;
}

export interface Sheet {
  name: string;
  hidden: boolean;
  /** For a table of a page: the lines of text around it, how many hidden texts were left out, and whether it lacks its end. */
  page?: { above: string[]; below: string[]; hiddenTexts: number; isCut: boolean };
  /** Its rows that hold anything, in batches, each with how far into the sheet it is. */
  rows: () => AsyncGenerator<[SheetRow[], number]>;
  merges: () => Promise<Merge[]>;
}

/** `merges` are all there once `rows` are read. */
export type HeldSheet = Omit<Sheet, 'rows' | 'merges'> & { rows: Iterable<SheetRow>; merges: Merge[] };

export interface Cell {
  text: string;
  /** Set where the cell holds a number: its format, or '' for none. */
  format?: string | undefined;
  /** See `addsUpAbove`. */
  isSum?: boolean | undefined;
  isUnsaved?: boolean;
}

const SUM = /^(?:of:)?=?[+]?(?:SUM\(|SUBTOTAL\(\d+[,;]|(?:_xlfn\.)?AGGREGATE\(\d+[,;]\d[,;])([^()]+)\)$/i;
const LOWER_A = 97;
const LOWER_CASE_BIT = 32;

/** From a reference such as `AB12`, in either letter case. */
export function columnOf(reference: string): number {
  let column = 0;
  for (let at = 0; at < reference.length; at++) {
    const letter = (reference.charCodeAt(at) | LOWER_CASE_BIT) - LOWER_A;
    if (letter >= 0 && letter < 26) column = column * 26 + letter + 1;
  }
  return column - 1;
}

/** Whether a cell's formula does nothing but add up cells above it, in its own column. */
export function addsUpAbove(formula: string | undefined, column: number, line: number): boolean {
  const references = (formula && SUM.exec(formula)?.[1]?.split(/[,;:]/)) || [];
  const isAbove = (reference: string): boolean => {
    const [, letters = '', row] = /^\s*\$?([a-z]+)\$?(\d+)\s*$/i.exec(reference) ?? [];
    return columnOf(letters) === column && Number(row) < line;
  };
  return references.length > 0 && references.every(isAbove);
}

export const newRow = (line: number): SheetRow => ({ line, cells: [], numbers: [], sums: [], unsaved: [], padded: [] });

/** Puts a cell in its row, a number as its value and a date in ISO form. */
export function addCell(row: SheetRow, column: number, cell: Cell, from1904: boolean, path: string): void {
  const { text, format, isSum, isUnsaved } = cell;
  if (!text && !isUnsaved) return;
  if (column >= MAX_COLUMNS) throw new TamizError('too_many_columns', { path, count: column + 1 });
  while (row.cells.length < column) row.cells.push('');
  const shown = format === undefined || isUnsaved ? text : showNumber(text, format, from1904);
  if (isOverlong(shown)) throw new TamizError('record_too_large', { path, line: row.line });
  row.cells[column] = shown;
  if (format !== undefined) row.numbers.push(column);
  if (format && format.includes(';') && /^0\d+$/.test(shown)) row.padded.push(column);
  if (isSum) row.sums.push(column);
  if (isUnsaved) row.unsaved.push(column);
}
