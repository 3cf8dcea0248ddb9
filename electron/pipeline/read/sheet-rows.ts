// Gives the rows of a workbook's chosen sheets to the sorter, or to the listener where their lines are ordinary.
import { TamizError } from '../../../shared/errors';
import { FIELDS } from '../../../shared/parsing/fields';
import type { SheetRow } from '../sheets/book';
import { mergedLines, mergeFiller } from '../sheets/merges';
import { CELL_SEPARATOR, rowOfLine, type SheetLines } from '../sheets/sheet-lines';
import { isOverlong } from '../sources/limits';
import type { FileRecord } from './lines/file-record';
import { ordinaryRuns, type Sorter, type TableListener } from './table';

export interface SheetFrame {
  path: string;
  headerLine: number;
  /** Cells keep their columns in a sheet, so no row is too short or too long. */
  width: number;
}

export const aligned = (cells: readonly string[], width: number): string[] =>
  Array.from({ length: width }, (_, at) => cells[at] ?? '');

export function recordOf({ path, width }: SheetFrame, { line, cells, numbers }: SheetRow, linesBefore = 0): FileRecord {
  const raw = cells.join('\t');
  if (isOverlong(raw)) throw new TamizError('record_too_large', { path, line });
  const beyond = cells.length > width ? cells.slice(width).filter(Boolean) : undefined;
  return { line: linesBefore + line, cells: aligned(cells, width), beyond, raw, numbers };
}

export class SheetPasser {
  /** Whether a code has leading zeros only by its format. */
  hasPadded = false;
  /** Of the sheets so far. The lines of the next one follow on. */
  lastLine = 0;
  private readonly runAt: ReturnType<typeof ordinaryRuns>;

  constructor(
    private readonly frame: SheetFrame,
    private readonly sorter: Sorter,
    takersOf: TableListener['takersOf'],
  ) {
    this.runAt = ordinaryRuns(sorter, (layout) => takersOf(layout, { delimiter: CELL_SEPARATOR, isSheet: true }));
  }

  async pass(lines: SheetLines, onRead: TableListener['onRead']): Promise<void> {
    const { lastLine: linesBefore, frame, sorter } = this;
    const [isMerged, fill] = [mergedLines(lines.merges), mergeFiller(lines.merges)];
    let [filled, last] = [0, 0];
    for await (const { bytes, fraction, count, lastLine } of lines.blocks) {
      const [view, data] = [bytes.toString('latin1'), new DataView(bytes.buffer, bytes.byteOffset, bytes.length)];
      let run: ReturnType<typeof this.runAt>;
      for (let start = 0, end; start < view.length; start = end + 1) {
        end = view.indexOf('\n', start);
        const line = parseInt(view.slice(start, start + 12), 10);
        const mayBeOrdinary = linesBefore + line > frame.headerLine && !isMerged(line);
        if (!mayBeOrdinary || !run || start >= run.end) run = mayBeOrdinary ? this.runAt(view, start) : undefined;
        if (run) run.take(linesBefore + line, data, start, end);
        else this.push(rowOfLine(bytes.toString('utf8', start, end)), fill);
      }
      [filled, last] = [filled + count, lastLine];
      await onRead(fraction);
    }
    sorter.ledger.total = this.lastLine += last;
    sorter.ledger.blank += last - filled;
  }

  private push(own: SheetRow, fill: ReturnType<typeof mergeFiller>): void {
    const { sorter, frame, lastLine: linesBefore } = this;
    const line = linesBefore + own.line;
    const used = sorter.layout.positions.slice(0, FIELDS.length);
    const amounts = used.filter((_, at) => FIELDS[at]?.kind === 'amount');
    const isSum = own.sums.some((column) => amounts.includes(column));
    if (line > frame.headerLine && !isSum && own.unsaved.some((column) => used.includes(column)))
      throw new TamizError('formula_unsaved', { path: frame.path, line: own.line });
    this.hasPadded ||= own.padded.some((column) => used.includes(column));
    const { row, filled } = fill(own);
    const isFilled =
      line > frame.headerLine &&
      filled.some((column) => used.includes(column)) &&
      sorter.assumed.make('merged_cells', line);
    // An amount that several rows share would count once for each.
    if (isFilled) for (const column of filled) if (amounts.includes(column)) row.cells[column] = '';
    sorter.push({ ...recordOf(frame, isFilled ? row : own, linesBefore), isSum });
  }
}
