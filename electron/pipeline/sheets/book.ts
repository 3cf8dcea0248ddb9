// A workbook as the reader sees it, whatever its format.
import { TamizError } from '../../../shared/errors';
import { isOverlong, MAX_COLUMNS } from '../sources/limits';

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

const DAY_MS = 86_400_000;
const SUM = /^(?:of:)?=?[+]?(?:SUM\(|SUBTOTAL\(\d+[,;]|(?:_xlfn\.)?AGGREGATE\(\d+[,;]\d[,;])([^()]+)\)$/i;
/** Below this, a number in a format for times is a length of time, and not a moment. */
const FIRST_MOMENT = 1000;

/** From a reference such as `AB12`, in either letter case. */
export const columnOf = (reference: string): number =>
  [...reference.replace(/[^a-z]/gi, '').toUpperCase()].reduce(
    (index, letter) => index * 26 + letter.charCodeAt(0) - 64,
    0,
  ) - 1;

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

/** A format's section for positive numbers, without its literal text, colours and padding. */
const bareFormat = (format: string): string => format.replace(/"[^"]*"|\[[^\]]*\]|[\\_*]./g, '').split(';')[0] ?? '';

function showDuration(ms: number): string {
  const clock = new Date(ms % DAY_MS).toISOString().slice(13, 23).replace('.000', '');
  return String(Math.floor(ms / 3_600_000)).padStart(2, '0') + clock;
}

/** Undefined unless the format is one for dates or times. A date has its time unless that is midnight. */
function showMoment(serial: number, format: string, from1904: boolean): string | undefined {
  const hasDate = /[dy]|mmm/i.test(format);
  if (serial < 0 || /^(general|est[aá]ndar)$/i.test(format) || !(hasDate || /[h:]/i.test(format))) return undefined;
  const unit = /s\.0/i.test(format) ? 1 : 1000;
  const ms = Math.round((serial * DAY_MS) / unit) * unit;
  if (serial < (hasDate ? 1 : FIRST_MOMENT)) return hasDate && !ms ? undefined : showDuration(ms);
  // The 1900 system counts a 29 February that never was.
  const epoch = from1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, serial < 60 ? 31 : 30);
  const days = Math.floor(serial + 1e-8);
  const date = new Date(epoch + days * DAY_MS);
  // Rounding must not carry the last moment of a day into the next.
  const time = Math.min(ms - days * DAY_MS, DAY_MS - unit);
  if (!(date.getUTCFullYear() <= 9999)) return undefined;
  return date.toISOString().slice(0, 10) + (time > 0 ? ` ${showDuration(time)}` : '');
}

function showNumber(value: string, format: string, from1904: boolean): string {
  const number = Number(value);
  if (!Number.isFinite(number)) return value;
  const moment = format && showMoment(number, format, from1904);
  if (moment) return moment;
  // Excel keeps 15 digits: more are noise in an amount, and lost from a code.
  if (Math.abs(number) >= 1e15) return number.toExponential().toUpperCase();
  const shown = String(Number(number.toPrecision(15)));
  return /^#*0+$/.test(format) && /^\d+$/.test(shown) ? shown.padStart(format.replaceAll('#', '').length, '0') : shown;
}

/** Puts a cell in its row, a number as its value and a date in ISO form. */
export function addCell(row: SheetRow, column: number, cell: Cell, from1904: boolean, path: string): void {
  const { text, format, isSum, isUnsaved } = cell;
  if (!text && !isUnsaved) return;
  if (column >= MAX_COLUMNS) throw new TamizError('too_many_columns', { path, count: column + 1 });
  while (row.cells.length < column) row.cells.push('');
  const shown = format === undefined || isUnsaved ? text : showNumber(text, bareFormat(format), from1904);
  if (isOverlong(shown)) throw new TamizError('record_too_large', { path, line: row.line });
  row.cells[column] = shown;
  if (format !== undefined) row.numbers.push(column);
  if (format?.includes(';') && /^0\d+$/.test(shown)) row.padded.push(column);
  if (isSum) row.sums.push(column);
  if (isUnsaved) row.unsaved.push(column);
}
