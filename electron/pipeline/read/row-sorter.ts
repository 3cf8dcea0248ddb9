import { HEADERS } from '../../../shared/parsing/fields';
import { headerScore, matchHeader, positionsOf, type Mapping } from './header';
import { identifyingOf, isMarkedTotal, kindOfAligned, kindOfLoose, looksLikeRow, type LineKind } from './line-kinds';

/** More lines of text than any title or footer holds. */
const LONGEST_PROSE = 200;

/** One record of a file. `cells` is null where its quoting is broken. */
export interface FileRecord {
  line: number;
  cells: string[] | null;
  raw: string;
  /** In a worksheet: the indexes of the cells that hold a number, not text. They have a decimal point. */
  numbers?: number[] | undefined;
}

export interface RowLayout {
  /** See `positionsOf`. */
  positions: number[];
  /** The numbers of cells that a row may have, the usual one last. */
  widths: number[];
}

export interface TableShape extends RowLayout {
  path: string;
  headerLine: number;
  headings: string[];
  mapping: Mapping;
  extras: string[];
}

/** A cheap first test: a header is mostly words. */
const mightBeHeader = (cells: readonly string[]): boolean =>
  cells.filter((cell) => /^[^\d]*\p{L}[^\d]*$/u.test(cell.slice(0, 40))).length >= HEADERS.length - 3;

/**
 * Takes a file's records in order, and passes on its rows: with their cells in the order of HEADERS,
 * or with none when malformed. Every other line that holds text is noted.
 */
export class RowSorter {
  readonly skippedLines: number[] = [];
  readonly repeatedHeaders: number[] = [];
  /** Under the latest header. */
  layout: RowLayout;
  private prose: FileRecord[] = [];

  constructor(
    private readonly shape: TableShape,
    private readonly onRow: (row: FileRecord) => void,
  ) {
    this.layout = shape;
  }

  fits(cells: readonly string[]): boolean {
    return this.layout.widths.includes(cells.length);
  }

  push({ line, cells, raw, numbers }: FileRecord): void {
    if (line === this.shape.headerLine) return;
    const { positions } = this.layout;
    const picked = cells && this.fits(cells) ? positions.map((at) => cells[at] ?? '') : null;
    const row = { line, cells: picked, raw, numbers: numbers?.map((at) => positions.indexOf(at)) };
    // The date cell of nearly every delivery starts with a digit, and that of no header does.
    if (cells && !/^\s*\d/.test(picked?.[1] ?? '') && this.takeHeader(cells, line)) return;
    const kind = this.kindOf(row, cells ?? raw.replaceAll('"', '').split(/[,;|\t]/));
    if (kind === 'label') this.skippedLines.push(line);
    if (kind === 'prose') this.prose.push(row);
    if (kind === 'delivery' || this.prose.length > LONGEST_PROSE) this.noteDelivery();
    if (kind === 'delivery') this.onRow(row);
  }

  /** Text that stands before a delivery is no footer, so it is rejected. */
  noteDelivery(): void {
    if (this.prose.length) for (const row of this.prose.splice(0)) this.onRow(row);
  }

  finish(): void {
    this.skipProse();
    this.skippedLines.sort((a, b) => a - b);
  }

  private kindOf({ line, cells: picked }: FileRecord, cells: string[]): LineKind {
    if (line < this.shape.headerLine) {
      if (looksLikeRow(cells)) return 'delivery';
      return kindOfLoose(cells) === 'blank' || /^"?sep=/i.test(cells[0] ?? '') ? 'blank' : 'label';
    }
    const kind = picked
      ? kindOfAligned(picked.length > HEADERS.length ? picked.slice(0, HEADERS.length) : picked)
      : kindOfLoose(cells);
    if (kind === 'blank' && picked) return kindOfLoose(cells);
    if (picked && !picked[1]?.trim() && !identifyingOf(picked).length && isMarkedTotal(cells)) return 'label';
    // In a framed list, rows start with the frame and page titles do not.
    const isUnframed =
      !picked && this.shape.headings[0] === '' && this.shape.headings.at(-1) === '' && cells.length === 1;
    return kind === 'prose' && isUnframed ? 'label' : kind;
  }

  /** A joined file may bring its columns in another order. */
  private takeHeader(cells: string[], line: number): boolean {
    const { headings, mapping, extras, path } = this.shape;
    const isSame = cells.length === headings.length && cells.every((cell, at) => cell.trim() === headings[at]);
    // A file with no last line end runs into the header of the next, and that line holds a delivery.
    const isOther = (): boolean =>
      mightBeHeader(cells) && !looksLikeRow(cells) && headerScore(cells, mapping) >= HEADERS.length - 2;
    if (!isSame && !isOther()) return false;
    this.layout = isSame
      ? this.shape
      : { positions: positionsOf(matchHeader(cells, mapping), extras, `${path}:${line}`), widths: [cells.length] };
    this.repeatedHeaders.push(line);
    this.skipProse();
    return true;
  }

  private skipProse(): void {
    for (const { line } of this.prose.splice(0)) this.skippedLines.push(line);
  }
}
