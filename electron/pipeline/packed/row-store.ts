// Packed rows in runs. Each run is sorted by date, so one date's rows are a slice of every run, still in file order.
import { closeSync, openSync, readSync, writeSync } from 'node:fs';
import { explained } from '../system-errors';
import { copyRow, countOf, Missing, newRows, ROW_BYTES, someRows, Word, WORD_OF, type Rows } from './layout';

export const RUN_ROWS = 2 ** 17;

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

/** A date is its index in the dictionary. All rows without a readable date are under 0. */
export class RowStore {
  count = 0;
  /** What it holds in memory. */
  bytes = 0;
  /** The number of rows of each date. */
  readonly sizes: number[] = [];
  private readonly runs: Run[] = [];
  private spill: number | undefined;
  private spilled = 0;

  constructor(
    private readonly spillPath: string,
    private readonly mostBytes: number,
  ) {}

  /** Takes a copy of the file's next rows. */
  add(rows: Rows, days: readonly number[]): void {
    const count = countOf(rows);
    const dateOf = Int32Array.from(days, (day, date) => (day === Missing.Value ? 0 : date));
    const starts = new Int32Array(days.length + 1);
    countDates(rows, dateOf, starts);
    for (let date = 0; date < days.length; date++) {
      const size = starts[date + 1] ?? 0;
      this.sizes[date] = (this.sizes[date] ?? 0) + size;
      starts[date + 1] = (starts[date] ?? 0) + size;
    }
    const sorted = newRows(count);
    placeByDate(rows, dateOf, starts.slice(), sorted);
    const fits = this.bytes + sorted.byteLength <= this.mostBytes;
    this.runs.push({ firstId: this.count, count, starts, place: fits ? sorted : this.spilled });
    if (!fits) this.transfer(writeSync, sorted, this.spilled);
    this[fits ? 'bytes' : 'spilled'] += sorted.byteLength;
    this.count += count;
  }

  /** A date's rows in file order. Each slice is valid until the next. */
  *slices(date: number): Generator<Rows> {
    for (const run of this.runs) yield this.read(run, run.starts[date] ?? 0, run.starts[date + 1] ?? 0);
  }

  /** Puts back all of a date's rows. */
  replace(date: number, rows: Rows): void {
    let done = 0;
    for (const { starts, place } of this.runs) {
      const start = starts[date] ?? 0;
      const slice = someRows(rows, done, (done += Math.max((starts[date + 1] ?? 0) - start, 0)));
      if (typeof place === 'number') this.transfer(writeSync, slice, place + start * ROW_BYTES);
      else place.set(slice, start * Word.PerRow);
    }
  }

  /** The rows of one of some equal parts of the file, in file order. Each batch is valid until the next. */
  *inOrder(part: number, parts: number): Generator<Rows> {
    const edge = (at: number): number => Math.round((this.runs.length * at) / parts);
    const ordered = newRows(Math.min(RUN_ROWS, this.count));
    for (const run of this.runs.slice(edge(part), edge(part + 1))) {
      const rows = this.read(run, 0, run.count);
      for (let row = 0; row < run.count; row++)
        copyRow(rows, row, ordered, (rows[row * Word.PerRow + Word.Id] ?? 0) - run.firstId);
      yield someRows(ordered, 0, run.count);
    }
  }

  close(): void {
    if (this.spill !== undefined) closeSync(this.spill);
    [this.spill, this.runs.length] = [undefined, 0];
  }

  private read({ place }: Run, start: number, end: number): Rows {
    if (typeof place !== 'number') return someRows(place, start, Math.max(start, end));
    const rows = newRows(Math.max(end - start, 0));
    this.transfer(readSync, rows, place + start * ROW_BYTES);
    return rows;
  }

  /** It blocks, since DuckDB asks for rows in a call that cannot wait. */
  private transfer(
    call: (file: number, data: Rows, offset: number, length: number, position: number) => number,
    rows: Rows,
    position: number,
  ): void {
    try {
      this.spill ??= openSync(this.spillPath, 'w+');
      for (let done = 0; done < rows.byteLength;) {
        const moved = call(this.spill, rows, done, rows.byteLength - done, position + done);
        if (!moved) throw new Error('The file was cut short');
        done += moved;
      }
    } catch (error) {
      throw explained(error, 'temp_unwritable', this.spillPath);
    }
  }
}
