import { join } from 'node:path';
import type { DecimalMark } from '../../../shared/parsing/amounts';
import type { Sql } from '../../../shared/sql/sql';
import type { Database } from '../dataset/database';
import { Dictionary } from './dictionary';
import { CHUNK_ROWS, Feed, type Batches } from './feed';
import { copyRow, countOf, newRows, someRows, Word, type Rows } from './layout';
import { RowStore } from './row-store';
import { unpackedRows } from './stages';

const FULL_ENOUGH = CHUNK_ROWS - 16;

/** Adds rows to the `count` that `chunk` holds, and returns how many it then has. */
function copyChosen(rows: Rows, isChosen: Uint8Array, chunk: Rows, count: number): number {
  for (let row = 0, at = Word.Tag; at < rows.length; row++, at += Word.PerRow)
    if (isChosen[rows[at] ?? 0]) copyRow(rows, row, chunk, count++);
  return count;
}

/** The rows of one plain file, outside DuckDB. The table `row_groups` counts them by all that decides their fate. */
export class PackedRows {
  readonly dictionary = new Dictionary();
  readonly store: RowStore;
  readonly feed: Feed;
  /** Of each group. */
  readonly groupDates: number[] = [];

  constructor(
    database: Database,
    readonly decimal: DecimalMark,
    mostBytes: number,
  ) {
    this.store = new RowStore(join(database.scratch, 'packed-rows'), mostBytes);
    this.feed = new Feed(database, this.dictionary);
  }

  /** These rows with the columns of the table `rows`, their `rowid` and their `tag`. */
  source(batches: Batches): Sql {
    return unpackedRows(this.feed.source(batches), this.decimal);
  }

  /** Every row, in file order. */
  all(): Sql {
    return this.source(() => this.store.inOrder(0, 1));
  }

  /** The same in consecutive parts. `onRead` hears how many more rows a query has read. */
  parts(count: number, onRead: (rows: number) => void): Sql[] {
    const { store } = this;
    return Array.from({ length: count }, (_, part) =>
      this.source(function* () {
        for (const rows of store.inOrder(part, count)) {
          yield rows;
          onRead(countOf(rows));
        }
      }),
    );
  }

  /** The rows of the groups that are chosen when a query starts: date by date, and in file order within each. */
  ofGroups(chosen: () => Iterable<number>): Sql {
    const chunk = newRows(CHUNK_ROWS);
    return this.source(() => this.select(new Set(chosen()), chunk));
  }

  private *select(groups: Set<number>, chunk: Rows): Generator<Rows> {
    const isChosen = new Uint8Array(this.groupDates.length);
    for (const group of groups) isChosen[group] = 1;
    let count = 0;
    for (const date of new Set([...groups].map((group) => this.groupDates[group] ?? 0))) {
      for (const rows of this.store.slices(date)) {
        // A slice is taken in parts that the chunk has room for, whichever rows are chosen.
        for (let row = 0; row < countOf(rows);) {
          const part = someRows(rows, row, (row += CHUNK_ROWS - count));
          count = copyChosen(part, isChosen, chunk, count);
          if (count < FULL_ENOUGH) continue;
          yield someRows(chunk, 0, count);
          count = 0;
        }
      }
    }
    yield someRows(chunk, 0, count);
  }
}
