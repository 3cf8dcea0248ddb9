import { TamizError } from '../../../../shared/errors';
import { MAX_RECORD_BYTES } from '../../sources/limits';
import { looksLikeRow } from './line-kinds';
import type { FileRecord } from './file-record';
import { fieldSplitter, type Split } from './split-fields';

interface Options {
  path: string;
  delimiter: string;
  /** Whether this many cells make a row. */
  fits: (cells: readonly string[]) => boolean;
  /** The cells of a line that is no ordinary CSV, if there is a way to read it. */
  rescue: (text: string, line: number, isRow: boolean) => string[] | undefined;
  onRecord: (record: FileRecord) => void;
}

/**
 * Joins lines into records. A quoted cell may span lines, but only if it closes into a record of the right
 * width without swallowing another row. Otherwise its first line alone is broken, and the rest are read again.
 */
export class RecordJoiner {
  private readonly split: (record: string) => Split;
  private open: string[] = [];
  private openBytes = 0;
  /** The number of the line on which the next record starts. Whoever takes a line past the joiner counts it here. */
  nextLine = 1;

  constructor(private readonly options: Options) {
    this.split = fieldSplitter(options.delimiter);
  }

  /** Whether a quoted cell is still open, so that the next line may belong to it. */
  get isOpen(): boolean {
    return this.open.length > 0;
  }

  push(text: string): void {
    const returned = this.take(text);
    if (returned) this.replay(returned);
  }

  finish(): void {
    while (this.open.length) this.replay(this.giveUp());
  }

  private replay(lines: string[]): void {
    const stack = lines.reverse();
    for (let text = stack.pop(); text !== undefined; text = stack.pop()) {
      for (const returned of this.take(text)?.reverse() ?? []) stack.push(returned);
    }
  }

  /** Returns the lines that must be read again, if any. */
  private take(text: string): string[] | undefined {
    if (this.open.length) return this.continueOpen(text);
    const asCsv = this.split(text);
    const cells =
      this.options.rescue(text, this.nextLine, typeof asCsv !== 'string' && this.options.fits(asCsv)) ?? asCsv;
    if (cells === 'open') [this.open, this.openBytes] = [[text], Buffer.byteLength(text)];
    else this.emit(cells === 'broken' ? null : this.unwrap(cells), text, 1);
    return undefined;
  }

  private continueOpen(text: string): string[] | undefined {
    const { delimiter, fits, path } = this.options;
    const [first = ''] = this.open;
    this.open.push(text);
    this.openBytes += Buffer.byteLength(text) + 1;
    const state = this.split(`"${text}`);
    const isRowItself = looksLikeRow(text.split(delimiter)) && (state === 'open' || this.areTwoRows(first, text));
    if (state === 'broken' || isRowItself) return this.giveUp();
    if (this.openBytes > MAX_RECORD_BYTES) throw new TamizError('record_too_large', { path, line: this.nextLine });
    if (state === 'open') return undefined;
    const raw = this.open.join('\n');
    const cells = this.split(raw);
    if (typeof cells === 'string' || (!fits(cells) && cells.filter(Boolean).length > 1)) return this.giveUp();
    this.emit(cells, raw, this.open.splice(0).length);
    return undefined;
  }

  /** A stray quote in each of two rows makes them one record of the right width. The halves of a real one are narrower. */
  private areTwoRows(first: string, last: string): boolean {
    const { delimiter, fits } = this.options;
    const readings = [first.split(delimiter), last.split(delimiter), this.split(last)];
    return looksLikeRow(first.split(delimiter)) && readings.some((cells) => typeof cells !== 'string' && fits(cells));
  }

  private giveUp(): string[] {
    const [first = '', ...rest] = this.open.splice(0);
    this.emit(null, first, 1);
    return rest;
  }

  /** Excel, set to another separator, saves a whole row as one quoted cell. */
  private unwrap(cells: string[]): string[] {
    const inner = cells.length === 1 && cells[0]?.includes(this.options.delimiter) ? this.split(cells[0]) : cells;
    return typeof inner === 'string' ? cells : inner;
  }

  private emit(cells: string[] | null, raw: string, lineCount: number): void {
    const line = this.nextLine;
    this.nextLine += lineCount;
    this.options.onRecord({ line, cells, raw, height: lineCount });
  }
}
