// A workbook as the reader sees it, whatever its format.
import { TamizError } from '../../../shared/errors';
import { isOverlong, MAX_COLUMNS } from '../sources/limits';

export interface SheetRow {
  line: number;
  cells: string[];
  /** The columns that hold a number or a date, and not text. */
  numbers: number[];
  /** The columns with a formula that adds up other rows. */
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
  /** Its rows that hold anything, in batches, each with how far into the sheet it is. */
  rows: () => AsyncGenerator<[SheetRow[], number]>;
  merges: () => Promise<Merge[]>;
}

export interface Cell {
  text: string;
  /** Set where the cell holds a number: its format, or '' for none. */
  format?: string | undefined;
  formula?: string | undefined;
  isUnsaved?: boolean;
}

const DAY_MS = 86_400_000;
const SUM = /\b(?:SUBTOTAL|AGGREGATE)\(|^(?:of:)?=?[+]?SUM\(\$?([A-Z]+)\$?\d+:\$?\1\$?\d+\)$/i;

export const newRow = (line: number): SheetRow => ({ line, cells: [], numbers: [], sums: [], unsaved: [], padded: [] });

/** A format's section for positive numbers, without its literal text, colours and padding. */
const bareFormat = (format: string): string => format.replace(/"[^"]*"|\[[^\]]*\]|[\\_*]./g, '').split(';')[0] ?? '';

function showDate(serial: number, from1904: boolean): string | undefined {
  // The 1900 system counts a 29 February that never was.
  const epoch = from1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, serial < 60 ? 31 : 30);
  const date = new Date(epoch + Math.floor(serial + 1e-8) * DAY_MS);
  return serial >= 1 && date.getUTCFullYear() <= 9999 ? date.toISOString().slice(0, 10) : undefined;
}

function showNumber(value: string, format: string, from1904: boolean): string {
  const number = Number(value);
  if (!Number.isFinite(number)) return value;
  const date =
    /[dy]|mmm/i.test(format) && !/^(general|est[aá]ndar)$/i.test(format) ? showDate(number, from1904) : undefined;
  if (date) return date;
  // Excel keeps 15 digits: more are noise in an amount, and lost from a code.
  if (Math.abs(number) >= 1e15) return number.toExponential().toUpperCase();
  const shown = String(Number(number.toPrecision(15)));
  return /^#*0+$/.test(format) && /^\d+$/.test(shown) ? shown.padStart(format.replaceAll('#', '').length, '0') : shown;
}

/** Puts a cell in its row, a number as its value and a date in ISO form. */
export function addCell(row: SheetRow, column: number, cell: Cell, from1904: boolean, path: string): void {
  const { text, format, formula, isUnsaved } = cell;
  if (!text && !isUnsaved) return;
  if (column >= MAX_COLUMNS) throw new TamizError('too_many_columns', { path, count: column + 1 });
  while (row.cells.length < column) row.cells.push('');
  const shown = format === undefined || isUnsaved ? text : showNumber(text, bareFormat(format), from1904);
  if (isOverlong(shown)) throw new TamizError('record_too_large', { path, line: row.line });
  row.cells[column] = shown;
  if (format !== undefined) row.numbers.push(column);
  if (format?.includes(';') && /^0\d+$/.test(shown)) row.padded.push(column);
  if (formula && SUM.test(formula)) row.sums.push(column);
  if (isUnsaved) row.unsaved.push(column);
}
