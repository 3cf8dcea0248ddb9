// Packs lines of plain cells, and refuses any other line. It decides nothing about a row: the rules run in SQL.
import { FIELDS, type Field } from '../../../shared/catalogue/fields';
import { PLAIN_AMOUNT, type DecimalMark } from '../../../shared/parsing/amounts';
import { SPARK_ZERO } from '../../../shared/parsing/cells';
import { plainTextPattern, SPARK_ZERO_MARK } from '../../../shared/parsing/plain-rows';
import { MAX_BLOCK_BYTES, MAX_RECORD_BYTES } from '../read/limits';
import type { TableShape } from '../read/row-sorter';
import { Indexer, type Entries } from './dictionary';
import { countOf, lengthShift, Missing, ROW_BYTES, someRows, Word, WORD_OF, WORDS_OF, type Rows } from './layout';

enum Scan {
  NotPlain = -1,
}

enum Byte {
  LineFeed = 0x0a,
  Return = 0x0d,
  Quote = 0x22,
  Minus = 0x2d,
  Zero = 0x30,
  Nine = 0x39,
}

enum FourBytes {
  Null = 0x4c4c554e,
  Zeros = 0x30303030,
}

const PRINTABLE = /^[ -~]*$/;
const FIRST_ROOM = 8192;

function sharedRows(count: number, earlier?: Rows): Rows {
  const rows = new Int32Array(new SharedArrayBuffer(count * ROW_BYTES));
  if (earlier) rows.set(earlier);
  return rows;
}

function isDigit(byte: number): boolean {
  return byte >= Byte.Zero && byte <= Byte.Nine;
}

/** How many of four bytes are digits or capitals, before the first that is neither. */
function simpleBytesIn(four: number): number {
  // Adding 0x80 - n to an ASCII byte sets its top bit where the byte is n or more.
  const digits = (four + 0x50505050) & ~(four + 0x46464646);
  const capitals = (four + 0x3f3f3f3f) & ~(four + 0x25252525);
  const others = (four | ~(digits | capitals)) & 0x80808080;
  return others ? (31 - Math.clz32(others & -others)) >> 3 : 4;
}

interface Column {
  kind: Field['kind'] | 'ignored';
  word: number;
  words: number;
  shift: number;
  pattern: RegExp;
}

function columnOf(field: Field | undefined): Column {
  if (!field) return { kind: 'ignored', word: 0, words: 0, shift: 0, pattern: PRINTABLE };
  const { kind, header } = field;
  const pattern = kind === 'label' || kind === 'code' ? plainTextPattern(kind) : PRINTABLE;
  return { kind, word: WORD_OF[header], words: WORDS_OF[kind], shift: lengthShift(field), pattern };
}

/** How a file writes its lines. */
export interface LineForm extends Pick<TableShape, 'headings' | 'positions'> {
  delimiter: string;
  decimal: DecimalMark;
}

export interface Scanned {
  rows: Rows;
  /** What the dictionary lacks for these rows. */
  entries: Entries;
}

/** Each private method starts at `at`, and returns where it stopped or `Scan.NotPlain`. */
export class Scanner {
  /** Cells are read four bytes at a time, so there are three more than a block can have. */
  private readonly bytes = Buffer.alloc(MAX_BLOCK_BYTES + 3);
  private readonly view = new DataView(this.bytes.buffer);
  private readonly indexer = new Indexer();
  private readonly columns: Column[];
  private readonly separator: number;
  private readonly mark: number;
  private readonly rooms: Rows[] = [];
  private blocks = 0;
  private nextId = 0;

  constructor(
    { headings, positions, delimiter, decimal }: LineForm,
    private readonly blocksInUse = 1,
  ) {
    this.columns = headings.map((_, at) => columnOf(FIELDS[positions.indexOf(at)]));
    this.separator = delimiter.charCodeAt(0);
    this.mark = (decimal === 'point' ? '.' : ',').charCodeAt(0);
  }

  /** Takes a file's next lines, each with its line end. Null unless all are plain. The rows are valid for `blocksInUse` calls. */
  scan(block: Uint8Array): Scanned | null {
    this.bytes.set(block);
    const turn = this.blocks++ % this.blocksInUse;
    let room = this.rooms[turn] ?? sharedRows(FIRST_ROOM);
    let [at, count] = [0, 0];
    while (at >= 0 && at < block.length) {
      if (count === countOf(room)) room = sharedRows(2 * count, room);
      at = this.line(at, room, count++);
    }
    this.rooms[turn] = room;
    return at < 0 ? null : { rows: someRows(room, 0, count), entries: this.indexer.take() };
  }

  private line(at: number, rows: Rows, row: number): number {
    const { columns, view } = this;
    const start = at;
    const base = row * Word.PerRow;
    rows[base + Word.Id] = this.nextId++;
    rows[base + Word.Lengths] = 0;
    for (let index = 0; index < columns.length; index++) {
      const column = columns[index];
      if (!column || (index > 0 && view.getUint8(at++) !== this.separator)) return Scan.NotPlain;
      const isQuoted = view.getUint8(at) === Byte.Quote;
      if (isQuoted) at++;
      if (column.kind === 'amount') at = this.amount(at, rows, base, column);
      else if (column.kind === 'date') at = this.date(at, rows, base + column.word);
      else at = this.simpleText(at, rows, base + column.word, column);
      if (at < 0 || (isQuoted && view.getUint8(at++) !== Byte.Quote)) return Scan.NotPlain;
    }
    if (view.getUint8(at) === Byte.Return) at++;
    return view.getUint8(at) === Byte.LineFeed && at - start < MAX_RECORD_BYTES ? at + 1 : Scan.NotPlain;
  }

  private endsCell(at: number): boolean {
    const byte = this.view.getUint8(at);
    return byte === this.separator || byte === Byte.LineFeed || byte === Byte.Return || byte === Byte.Quote;
  }

  /** Digits and capitals are plain in any text cell, which spares most cells the pattern. */
  private simpleText(at: number, rows: Rows, target: number, column: Column): number {
    const start = at;
    for (let word = 0; word < column.words; word++) {
      const four = this.view.getInt32(at, true);
      const length = simpleBytesIn(four);
      rows[target + word] = length === 4 ? four : four & ((1 << (8 * length)) - 1);
      at += length;
    }
    return this.endsCell(at) && rows[target] !== FourBytes.Null ? at : this.anyText(start, rows, target, column);
  }

  private anyText(at: number, rows: Rows, target: number, { words, pattern }: Column): number {
    const start = at;
    while (!this.endsCell(at)) at++;
    const text = this.bytes.toString('latin1', start, at);
    if (!pattern.test(text)) return Scan.NotPlain;
    const fits = text.length <= 4 * words;
    for (let word = 0; word < words; word++) {
      const length = fits ? Math.min(text.length - 4 * word, 4) : 0;
      rows[target + word] = length > 0 ? this.bytes.readIntLE(start + 4 * word, length) : 0;
    }
    if (words && !fits) rows[target] = ~this.indexer.indexOfText(text);
    return at;
  }

  private date(at: number, rows: Rows, target: number): number {
    const { view } = this;
    const start = at;
    let digits = 0;
    while (at < start + 8 && isDigit(view.getUint8(at))) digits = digits * 10 + view.getUint8(at++) - Byte.Zero;
    if (at > start && at < start + 8) return Scan.NotPlain;
    rows[target] = at > start ? this.indexer.indexOfDate(digits) : 0;
    return at;
  }

  private amount(at: number, rows: Rows, base: number, { word, shift }: Column): number {
    const { view } = this;
    const { wholeDigits, places, zeros } = PLAIN_AMOUNT;
    const start = at;
    const isNegative = view.getUint8(at) === Byte.Minus;
    const first = isNegative ? ++at : at;
    let whole = 0;
    let millionths = 0;
    while (isDigit(view.getUint8(at))) whole = whole * 10 + view.getUint8(at++) - Byte.Zero;
    const digits = at - first;
    if (digits > wholeDigits || (isNegative && !whole) || (digits > 1 && view.getUint8(first) === Byte.Zero))
      return Scan.NotPlain;
    if (digits && view.getUint8(at) === this.mark) {
      const firstPlace = ++at;
      for (let place = 0; place < places; place++)
        millionths = millionths * 10 + (isDigit(view.getUint8(at)) ? view.getUint8(at++) - Byte.Zero : 0);
      while (view.getInt32(at) === FourBytes.Zeros) at += 4;
      while (view.getUint8(at) === Byte.Zero) at++;
      if (at === firstPlace || at > firstPlace + places + zeros) return Scan.NotPlain;
    }
    let length = at - start;
    if (length === 1 && !this.endsCell(at)) {
      for (at = start; at - start < SPARK_ZERO.length; at++)
        if (view.getUint8(at) !== SPARK_ZERO.charCodeAt(at - start)) return Scan.NotPlain;
      length = SPARK_ZERO_MARK;
    }
    // The sum can pass 2^53, where numbers stop being exact, but neither part does once split at 2^32.
    const scaled = whole * (isNegative ? -1e6 : 1e6);
    const high = Math.floor(scaled / 2 ** 32);
    const low = scaled - high * 2 ** 32 + (isNegative ? -millionths : millionths);
    rows[base + word] = low;
    rows[base + word + 1] = digits ? high + Math.floor(low / 2 ** 32) : Missing.Value;
    rows[base + Word.Lengths] = (rows[base + Word.Lengths] ?? 0) | (length << shift);
    return at;
  }
}
