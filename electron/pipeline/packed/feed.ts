// A table function through which DuckDB reads packed rows, so that all SQL runs on them with no table to fill.
import { DuckDBTableFunction, INTEGER } from '@duckdb/node-api';
import duckdb, { type DataChunk } from '@duckdb/node-bindings';
import { name, sql, type Sql } from '../../../shared/sql/sql';
import type { Database } from '../dataset/database';
import type { Dictionary } from './dictionary';
import { FEED_COLUMNS, TEXT_WIDTH, type Draft } from './feed-columns';
import { countOf, newRows, someRows, type Rows } from './layout';

export const CHUNK_ROWS: number = duckdb.vector_size();

/** Called each time a query reads the source. No chunk that DuckDB gets holds rows of two batches. */
export type Batches = () => Iterable<Rows>;

interface Scan {
  chunks: Iterator<Rows, void>;
  columns: number[];
}

function* inChunks(batches: Iterable<Rows>): Generator<Rows, void> {
  for (const rows of batches)
    for (let start = 0; start < countOf(rows); start += CHUNK_ROWS) yield someRows(rows, start, start + CHUNK_ROWS);
}

let feeds = 0;

export class Feed {
  /** DuckDB cannot drop a function, and one database may see several attempts at a file. */
  private readonly name = `packed_rows_${feeds++}`;
  private readonly sources: Batches[] = [];
  private readonly draft: Draft = {
    data: new Int32Array(CHUNK_ROWS * TEXT_WIDTH),
    valid: new Int32Array(CHUNK_ROWS / 32),
    texts: new Map(),
  };

  constructor(
    database: Database,
    private readonly dictionary: Dictionary,
  ) {
    database.register(
      DuckDBTableFunction.create({
        name: this.name,
        parameterTypes: [INTEGER],
        supportsProjectionPushdown: true,
        bindFunction: (info) => {
          for (const column of FEED_COLUMNS) info.addResultColumn(column.name, column.type);
          info.setBindData({ batches: this.sources[Number(info.getParameter(0))] });
        },
        initFunction: (info) => {
          const { batches } = info.bindData as { batches: Batches };
          info.setInitData({ chunks: inChunks(batches()), columns: info.getColumnIndexes() } satisfies Scan);
        },
        mainFunction: (info, { chunk }) => {
          const { chunks, columns } = info.initData as Scan;
          this.fill(chunk, chunks.next().value ?? newRows(0), columns);
        },
      }),
    );
  }

  /** What a query reads these rows from, with `FEED_COLUMNS`. */
  source(batches: Batches): Sql {
    return sql`${name(this.name)}(${this.sources.push(batches) - 1})`;
  }

  /** A source for one query, after which the feed lets go of the rows. */
  async during<T>(rows: Rows, query: (source: Sql) => Promise<T>): Promise<T> {
    const batches = [rows];
    try {
      return await query(this.source(() => batches));
    } finally {
      batches.pop();
    }
  }

  private fill(chunk: DataChunk, rows: Rows, columns: readonly number[]): void {
    const { draft } = this;
    const { data, valid, texts } = draft;
    const count = countOf(rows);
    duckdb.data_chunk_set_size(chunk, count);
    if (!count) return;
    columns.forEach((index, at) => {
      const column = FEED_COLUMNS[index];
      if (!column) return;
      valid.fill(-1);
      column.fill(rows, draft, this.dictionary);
      const vector = duckdb.data_chunk_get_vector(chunk, at);
      duckdb.copy_data_to_vector(vector, 0, data.buffer, 0, 4 * column.width * count);
      for (const [row, text] of texts) duckdb.vector_assign_string_element(vector, row, text);
      if (texts.size) texts.clear();
      if (valid.every((bits) => bits === -1)) return;
      duckdb.vector_ensure_validity_writable(vector);
      duckdb.copy_data_to_vector_validity(vector, 0, valid.buffer, 0, valid.byteLength);
    });
  }
}
