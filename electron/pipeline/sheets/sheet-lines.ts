// A sheet's rows as lines of text, which take the way of a text file's lines from here.
import { newRow, type Merge, type Sheet, type SheetRow } from './book';

/** The ASCII unit separator, which almost no cell holds. */
export const CELL_SEPARATOR = '\x1f';
/** Before its cells, a line has its row's number, and a letter for each cell: `n` for a number, and `t` for any other. */
export const LEADING_CELLS = 2;
export const NUMBER_MARK = 'n';

const BLOCK_BYTES = 2 ** 17;
const MOST_PIECES = 32;
// eslint-disable-next-line no-control-regex -- the separator is one
const NEEDS_JSON = /["\r\n\x1f]/;

/** Whole lines in UTF-8, with how far into the sheet they end. */
export interface LineBlock {
  bytes: Buffer;
  fraction: number;
  /** How many there are, and the number of the last row so far. */
  count: number;
  lastLine: number;
}

export interface SheetLines {
  merges: Merge[];
  blocks: AsyncIterable<LineBlock>;
}

/** A row with more to it than its cells and their kinds is written as JSON. */
function lineOf(row: SheetRow, width: number): string {
  const { line, cells, numbers, sums, unsaved, padded } = row;
  if (sums.length || unsaved.length || padded.length || !Number.isSafeInteger(line)) return JSON.stringify(row);
  let marks = '';
  let found = 0;
  for (let at = 0; at < width || at < cells.length; at++) {
    const isNumber = numbers[found] === at;
    if (isNumber) found++;
    marks += isNumber ? NUMBER_MARK : 't';
  }
  if (found < numbers.length || cells.some((cell) => NEEDS_JSON.test(cell))) return JSON.stringify(row);
  const lacking = CELL_SEPARATOR.repeat(marks.length - cells.length);
  return line + CELL_SEPARATOR + marks + CELL_SEPARATOR + cells.join(CELL_SEPARATOR) + lacking;
}

export function rowOfLine(text: string): SheetRow {
  if (text.startsWith('{')) return JSON.parse(text) as SheetRow;
  const [line, marks = '', ...cells] = text.split(CELL_SEPARATOR);
  while (cells.at(-1) === '') cells.pop();
  const numbers = [...marks].flatMap((mark, at) => (mark === NUMBER_MARK ? at : []));
  return { ...newRow(Number(line)), cells, numbers };
}

async function* blocksOf(sheet: Sheet, width: number): AsyncGenerator<LineBlock> {
  const pieces: Buffer[] = [];
  let [size, count, lastLine] = [0, 0, 0];
  for await (const [rows, fraction] of sheet.rows()) {
    const piece = Buffer.from(rows.map((row) => `${lineOf(row, width)}\n`).join(''));
    pieces.push(piece);
    [size, count, lastLine] = [size + piece.length, count + rows.length, rows.at(-1)?.line ?? lastLine];
    // Millions of empty rows must not keep progress and cancelling waiting.
    if (size < BLOCK_BYTES && pieces.length < MOST_PIECES) continue;
    yield { bytes: Buffer.concat(pieces.splice(0)), fraction, count, lastLine };
    [size, count] = [0, 0];
  }
  yield { bytes: Buffer.concat(pieces), fraction: 1, count, lastLine };
}

/** Each line has at least `width` cells. */
export const linesOf = async (sheet: Sheet, width: number): Promise<SheetLines> => ({
  merges: await sheet.merges(),
  blocks: blocksOf(sheet, width),
});
