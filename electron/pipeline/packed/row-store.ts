// Packed rows in runs. Each run is sorted by date, so one date's rows are a slice of every run, still in file order.
import { closeSync, openSync, readSync, writeSync } from 'node:fs';
import { explained } from '../system-errors';
import { copyRow, free, Missing, newRows, ROW_BYTES, someRows, Word, WORD_OF, type Rows } from './layout';

interface Run {
  firstId: number;
  count: number;
  /** Where each date's rows start, and last where the run ends. */
  starts: Int32Array;
  /** The rows, or their position in the spill file. */
  place: Rows | number;
}

/** Counts each date's rows in the place after its own. */
function countDates(rows: Rows, dateOf: Int32Array, counts: Int32Array): void {
  for (let at = WORD_OF.fecha_proceso; at < rows.length; at += Word.PerRow) {
    const place = (dateOf[rows[at] ?? 0] ?? 0) + 1;
    counts[place] = (counts[place] ?? 0) + 1;
  }
}

function placeByDate(rows: Rows, dateOf: Int32Array, nextPlaces: Int32Array, sorted: Rows): void {
  for (let row = 0, at = WORD_OF.fecha_proceso; at < rows.length; row++, at += Word.PerRow) {
    const date = dateOf[rows[at] ?? 0] ?? 0;
    const place = nextPlaces[date] ?? 0;
    nextPlaces[date] = place + 1;
    copyRow(rows, row, sorted, place);
  }
}

function placeById(rows: Rows, firstId: number, ordered: Rows): void {
  for (let row = 0, at = Word.Id; at < rows.length; row++, at += Word.PerRow)
    copyRow(rows, row, ordered, (rows[at] ?? 0) - firstId);
}

/** A run knows nothing of the dates that came after it. */
const boundsOf = (starts: Int32Array, date: number): [start: number, end: number] =>
  date + 1 < starts.length ? [starts[date] ?? 0, starts[date + 1] ?? 0] : [0, 0];

/** Rows in the memory of earlier ones, if that is large enough. Much garbage of this size keeps the collector busy. */
function inRoom(earlier: Rows | undefined, count: number): Rows {
  const fits = earlier && earlier.buffer.byteLength >= count * ROW_BYTES;
  return new Int32Array((fits ? earlier : newRows(Math.ceil(1.25 * count))).buffer, 0, count * Word.PerRow);
}

/** A date is its index in the dictionary. All rows without a readable date are under 0. */
export class RowStore {
  count = 0;
  /** What it holds in memory. */
  bytes = 0;
  /** The number of rows of each date. */
  readonly sizes: number[] = [];
  private readonly runs: Run[] = [];
  private readonly spareRooms: Rows[] = [];
  private spill: number | undefined;
  private spilled = 0;

  constructor(
    private readonly spillPath: string,
    private readonly mostBytes: number,
  ) {}

  /** Takes a copy of the file's next rows at once. `complete` may change that copy before it is put away. */
  async add(blocks: readonly Rows[], days: readonly number[], complete: (rows: Rows) => Promise<void>): Promise<void> {
    const dateOf = Int32Array.from(days, (day, date) => (day === Missing.Value ? 0 : date));
    const starts = new Int32Array(days.length + 1);
    for (const rows of blocks) countDates(rows, dateOf, starts);
    for (let date = 0; date < days.length; date++) {
      const size = starts[date + 1] ?? 0;
      this.sizes[date] = (this.sizes[date] ?? 0) + size;
      starts[date + 1] = (starts[date] ?? 0) + size;
    }
    const count = starts[days.length] ?? 0;
    const fits = this.bytes + count * ROW_BYTES <= this.mostBytes;
    const sorted = fits ? newRows(count) : inRoom(this.spareRooms.pop(), count);
    const nextPlaces = starts.slice();
    for (const rows of blocks) placeByDate(rows, dateOf, nextPlaces, sorted);
    const place = fits ? sorted : this.spilled;
    this.runs.push({ firstId: this.count, count, starts, place });
    this[fits ? 'bytes' : 'spilled'] += sorted.byteLength;
    this.count += count;
    await complete(sorted);
    if (typeof place !== 'number') return;
    this.transfer(writeSync, sorted, place);
    this.spareRooms.push(sorted);
  }

  /** A date's rows in file order. Each slice is valid until the next. */
  *slices(date: number): Generator<Rows> {
    let read: Rows | undefined;
    for (const { starts, place } of this.runs) {
      const [start, end] = boundsOf(starts, date);
      if (typeof place !== 'number') yield someRows(place, start, end);
      else yield this.transfer(readSync, (read = inRoom(read, end - start)), place + start * ROW_BYTES);
    }
  }

  /** Copies all of a date's rows out to `rows`, or back from there. */
  copy(date: number, rows: Rows, way: 'out' | 'back'): void {
    let done = 0;
    for (const { starts, place } of this.runs) {
      const [start, end] = boundsOf(starts, date);
      const slice = someRows(rows, done, (done += end - start));
      if (typeof place === 'number')
        this.transfer(way === 'out' ? readSync : writeSync, slice, place + start * ROW_BYTES);
      else if (way === 'out') slice.set(someRows(place, start, end));
      else place.set(slice, start * Word.PerRow);
    }
  }

  /** The rows of one of some equal parts of the file, in file order. Each batch is valid until the next. */
  *inOrder(part: number, parts: number): Generator<Rows> {
    const edge = (at: number): number => Math.round((this.runs.length * at) / parts);
    let read: Rows | undefined;
    let ordered: Rows | undefined;
    for (const { firstId, count, place } of this.runs.slice(edge(part), edge(part + 1))) {
      const rows = typeof place === 'number' ? this.transfer(readSync, (read = inRoom(read, count)), place) : place;
      placeById(rows, firstId, (ordered = inRoom(ordered, count)));
      yield ordered;
    }
  }

  close(): void {
    if (this.spill !== undefined) closeSync(this.spill);
    this.spill = undefined;
    const held = this.runs.splice(0).flatMap(({ place }) => (typeof place === 'number' ? [] : [place]));
    free([...held, ...this.spareRooms.splice(0)]);
  }

  /** It blocks, since DuckDB asks for rows in a call that cannot wait. */
  private transfer(
    call: (file: number, data: Rows, offset: number, length: number, position: number) => number,
    rows: Rows,
    position: number,
  ): Rows {
    try {
      this.spill ??= openSync(this.spillPath, 'w+');
      for (let done = 0; done < rows.byteLength;) {
        const moved = call(this.spill, rows, done, rows.byteLength - done, position + done);
        if (!moved) throw new Error('The file was cut short');
        done += moved;
      }
      return rows;
    } catch (error) {
      throw explained(error, 'temp_unwritable', this.spillPath);
    }
  }
}
