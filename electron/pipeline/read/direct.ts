// Reading with no repair is right only where each line is exactly one row.
import { isAscii, isUtf8 } from 'node:buffer';
import { open } from 'node:fs/promises';
import { stopIfCancelled, type Task } from '../task';
import { looksGarbled } from './encoding';
import { MAX_RECORD_BYTES } from './limits';
import type { FileRecord, TableShape } from './row-sorter';
import { fieldSplitter } from './split-fields';
import type { Table } from './table';

const [LF, CR, QUOTE, SPACE] = [10, 13, 34, 32];
const MARKS = [0x00, 0x0c, 0x1a];

/** Whether the top of the file is a header and then nothing but whole rows. */
export function startsClean(table: Table, shape: TableShape, rows: FileRecord[]): boolean {
  return (
    table.container === 'text' &&
    table.headerLine === 1 &&
    !table.isPadded &&
    shape.widths.length === 1 &&
    rows.length > 0 &&
    rows.length === table.head.findLastIndex(({ raw }) => raw) &&
    rows.every(({ line, cells }, at) => cells && line === at + 2)
  );
}

/** The lines of a block that ends with a line end; null where DuckDB might read one otherwise than the repair does. */
function countLines(block: Buffer, delimiter: string, width: number): number | null {
  if (MARKS.some((mark) => block.includes(mark))) return null;
  if (!isAscii(block) && (!isUtf8(block) || block.includes('\ufeff', 1) || looksGarbled(block.toString()))) return null;
  const separator = delimiter.charCodeAt(0);
  const split = fieldSplitter(delimiter);
  const hasQuotes = block.includes(QUOTE);
  let lines = 0;
  for (let start = 0, nextReturn = block.indexOf(CR); start < block.length; lines++) {
    const lineEnd = block.indexOf(LF, start);
    const end = block[lineEnd - 1] === CR ? lineEnd - 1 : lineEnd;
    if (end - start > MAX_RECORD_BYTES || (nextReturn >= 0 && nextReturn < end)) return null;
    if (nextReturn === end) nextReturn = block.indexOf(CR, lineEnd);
    // DuckDB drops empty fields past the last column.
    const last = block[end - 1];
    if (last === separator || (last === QUOTE && block[end - 2] === QUOTE)) {
      const cells = split(block.toString('latin1', start, end));
      if (typeof cells === 'string' || cells.length !== width) return null;
    }
    start = lineEnd + 1;
  }
  // The two readers differ on spaces around a quoted field.
  for (
    let at = hasQuotes && block.includes(SPACE) ? block.indexOf(QUOTE) : -1;
    at >= 0;
    at = block.indexOf(QUOTE, at + 1)
  ) {
    for (const step of [-1, 1]) {
      let next = at + step;
      while (block[next] === SPACE) next += step;
      if (next !== at + step && [separator, LF, CR, undefined].includes(block[next])) return null;
    }
  }
  return lines;
}

/** The number of lines, without blank ones at the end; null where one is in doubt. */
export async function countFileLines(path: string, table: Table, task: Task): Promise<number | null> {
  const file = await open(path);
  const buffer = Buffer.allocUnsafe(4 * MAX_RECORD_BYTES + 1);
  let lines = 0;
  try {
    for (let held = 0; ;) {
      stopIfCancelled(task);
      const { bytesRead } = await file.read(buffer, held, buffer.length - 1 - held);
      const filled = held + bytesRead;
      let textEnd = filled;
      while (buffer[textEnd - 1] === LF || buffer[textEnd - 1] === CR) textEnd--;
      // The last line with text is held back, so that blank lines count only once more text follows.
      const blockEnd = bytesRead ? buffer.subarray(0, textEnd).lastIndexOf(LF) + 1 : buffer.writeUInt8(LF, textEnd);
      const counted = countLines(buffer.subarray(0, blockEnd), table.delimiter ?? ',', table.header.headings.length);
      if (counted === null || filled - blockEnd > 2 * MAX_RECORD_BYTES) return null;
      lines += counted;
      if (!bytesRead) return lines;
      held = buffer.copy(buffer, 0, blockEnd, filled);
    }
  } finally {
    await file.close();
  }
}
