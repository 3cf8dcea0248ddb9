import { HEADERS } from '../../../shared/parsing/fields';
import type { Settings } from '../../../shared/settings/schema';
import { Assumed } from './lines/assumed';
import type { FileRecord } from './lines/file-record';
import { headerScore, matchHeader, positionOfHeading, positionsOf } from './header/header';
import {
  identifyingOf,
  isMarkedTotal,
  kindOfAligned,
  kindOfLoose,
  looksLikeRow,
  isTotalLine,
  type LineKind,
} from './lines/line-kinds';
import { LineLedger } from './lines/line-ledger';
import { hasRaggedEnd } from './lines/ragged';
import { savedViewColumns, saysMarkedAsTotal, unmarked, type ViewColumns } from './header/saved-view';
import { MARK_STRENGTH, markOf } from '../../../shared/parsing/total-marks';

/** More lines of text than any title or footer holds. */
const LONGEST_PROSE = 200;
/** The columns before it say whose delivery it is. */
const MATERIAL_AT = HEADERS.indexOf('material');
const DECLARATION = /^"?sep=/i;

export interface RowLayout {
  /** Where the nine columns stand, then the extra ones, then the ignored ones; -1 for one that a later header lacks. */
  positions: number[];
  /** The numbers of cells that a row may have, the usual one last. */
  widths: number[];
  /** Without those that the file's folders give. */
  headings: string[];
}

export interface TableShape extends RowLayout {
  path: string;
  headerLine: number;
  /** The columns that the file's folders give. Their positions follow those of the file's own. */
  folderCells: [heading: string, value: string][];
  extras: string[];
  ignored: string[];
  options: Settings['input'];
}

/** A cheap first test: a header is mostly words. */
const mightBeHeader = (cells: readonly string[]): boolean =>
  cells.filter((cell) => /^[^\d]*\p{L}[^\d]*$/u.test(cell.slice(0, 40))).length >= HEADERS.length - 3;

/**
 * Takes a file's records in order, and passes on its rows: with their cells in the order of HEADERS,
 * or with none when malformed. Every other line that holds text is noted.
 */
export class RowSorter {
  readonly ledger = new LineLedger();
  /** Under the latest header. */
  layout: RowLayout;
  readonly assumed: Assumed;
  private prose: FileRecord[] = [];
  private readonly view: ViewColumns | undefined;

  constructor(
    private readonly shape: TableShape,
    private readonly onRow: (row: FileRecord) => void,
  ) {
    this.layout = shape;
    this.view = savedViewColumns(shape.headings);
    this.assumed = new Assumed(shape.options.assume);
  }

  fits(cells: readonly string[]): boolean {
    return this.layout.widths.includes(cells.length);
  }

  push({ line, cells, beyond, raw, height = 1, numbers, isSum }: FileRecord): void {
    const { ledger } = this;
    ledger.continued += height - 1;
    if (line === this.shape.headerLine) return void ledger.header++;
    const picked = cells && (this.fits(cells) || this.isRagged(cells, line)) ? this.pick(cells) : null;
    // A saved view holds a malformed row as its text, beside empty cells.
    const savedText = this.view && cells?.[this.view.raw];
    if (savedText && picked?.slice(0, HEADERS.length).every((cell) => !cell))
      return this.onRow({ line, cells: null, raw: unmarked(savedText) });
    const row = { line, cells: picked, raw, numbers: numbers?.map((at) => this.layout.positions.indexOf(at)) };
    // A worksheet's date is its day in the nine columns. Other columns keep their time.
    for (const at of row.numbers ?? [])
      if (at < HEADERS.length && picked?.[at]?.[10] === ' ') picked[at] = picked[at].slice(0, 10);
    // The date cell of nearly every delivery starts with a digit, and that of no header does.
    const hasDate = /^\s*\d/.test(cells?.[this.layout.positions[1] ?? 0] ?? '') && picked;
    if (cells && !hasDate && this.takeHeader(cells, line)) return ledger.skip(line, 'header', raw);
    const loose = (beyond ? cells?.concat(beyond) : cells) ?? raw.replaceAll('"', '').split(/[,;|\t]/);
    const kind = this.kindOf(row, loose);
    if (kind === 'blank' || kind === 'label') return this.noteNoRow(row, kind, loose);
    const hasSubtotals = this.assumed.allows('subtotals');
    if (isSum && hasSubtotals) return ledger.skip(line, 'subtotal', raw);
    if (kind === 'prose') this.prose.push(row);
    if (kind === 'delivery' || this.prose.length > LONGEST_PROSE) this.noteDelivery();
    if (kind === 'delivery')
      this.onRow({ ...row, totalMark: picked && hasSubtotals ? this.totalMarkOf(picked, loose) : 0 });
  }

  /** Text that stands before a delivery is no footer, so it is rejected. */
  noteDelivery(): void {
    if (this.prose.length) for (const row of this.prose.splice(0)) this.onRow(row);
  }

  finish(): void {
    this.skipProse();
  }

  private noteNoRow({ line, raw }: FileRecord, kind: 'blank' | 'label', cells: readonly string[]): void {
    const { ledger } = this;
    if (cells.every((cell) => !cell.trim())) ledger.blank++;
    else if (kind === 'blank') ledger.skip(line, DECLARATION.test(cells[0] ?? '') ? 'separator' : 'ruled', raw);
    else if (line < this.shape.headerLine) ledger.skip(line, 'title', raw);
    else ledger.skip(line, isTotalLine(cells) ? 'total' : 'remark', raw);
  }

  private pick(cells: readonly string[]): string[] {
    const { positions, headings } = this.layout;
    return positions.map(
      (at) => (at < headings.length ? cells[at] : this.shape.folderCells[at - headings.length]?.[1]) ?? '',
    );
  }

  private isRagged(cells: readonly string[], line: number): boolean {
    const { positions, headings } = this.layout;
    const used = positions.slice(0, HEADERS.length + this.shape.extras.length).filter((at) => at < headings.length);
    const isSound = hasRaggedEnd(cells, headings.length, (reading) => this.pick(reading), Math.max(...used));
    return isSound && this.assumed.make('ragged_rows', line);
  }

  private totalMarkOf(picked: readonly string[], cells: readonly string[]): number {
    const { headings, positions } = this.layout;
    // A saved view has lost the column of marks, but its reasons tell of them.
    if (saysMarkedAsTotal(cells[this.view?.reasons ?? -1])) return MARK_STRENGTH.strong;
    const nine = positions.slice(0, HEADERS.length);
    const [labels, notes] = [picked.slice(0, MATERIAL_AT), [] as string[]];
    for (const [at, cell] of cells.entries())
      if (cell && !nine.includes(at)) (headings[at] ? notes : labels).push(cell);
    return markOf(picked[MATERIAL_AT] ?? '', labels, notes);
  }

  private kindOf({ line, cells: picked }: FileRecord, cells: string[]): LineKind {
    if (line < this.shape.headerLine) {
      if (looksLikeRow(cells)) return 'delivery';
      return kindOfLoose(cells) === 'blank' || DECLARATION.test(cells[0] ?? '') ? 'blank' : 'label';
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
    const { headings, options, extras, ignored, folderCells, path } = this.shape;
    const mapping = options.columns;
    const isSame = cells.length === headings.length && cells.every((cell, at) => cell.trim() === headings[at]);
    // A file with no last line end runs into the header of the next, and that line holds a delivery.
    const isOther = (): boolean =>
      mightBeHeader(cells) && !looksLikeRow(cells) && headerScore(cells, mapping) >= HEADERS.length - 2;
    if (!isSame && !isOther()) return false;
    const match = matchHeader([...cells, ...folderCells.map(([heading]) => heading)], mapping);
    const positions = (): number[] => [
      ...positionsOf(match, extras, `${path}:${line}`),
      ...ignored.map((heading) => positionOfHeading(match.headings, heading)),
    ];
    this.layout = isSame
      ? this.shape
      : { positions: positions(), widths: [cells.length], headings: match.headings.slice(0, cells.length) };
    this.skipProse();
    return true;
  }

  private skipProse(): void {
    for (const { line, raw } of this.prose.splice(0)) this.ledger.skip(line, 'footer', raw);
  }
}
