// Reading a finished result at once spares a trip to an I/O thread for every chunk.
import { JSDuckDBValueConverter, type DuckDBDataChunk, type DuckDBMaterializedResult } from '@duckdb/node-api';
import duckdb from '@duckdb/node-bindings';

const toPlain = (value: unknown): unknown => (typeof value === 'bigint' ? Number(value) : value);

const chunksOf = (result: DuckDBMaterializedResult): DuckDBDataChunk[] =>
  Array.from({ length: result.chunkCount }, (_, index) => result.getChunk(index));

export function rowsOf<Row extends object>(result: DuckDBMaterializedResult): Row[] {
  const names = result.columnNames();
  return chunksOf(result).flatMap((chunk) => {
    const rows = Array.from({ length: chunk.rowCount }, (): Record<string, unknown> => ({}));
    names.forEach((name, at) => {
      // Asking a chunk for each value's vector and type would take most of the time.
      const vector = chunk.getColumnVector(at);
      const { type } = vector;
      rows.forEach((row, index) => {
        const value = vector.getItem(index);
        row[name] = toPlain(
          typeof value === 'object' ? JSDuckDBValueConverter(value, type, JSDuckDBValueConverter) : value,
        );
      });
    });
    return rows as Row[];
  });
}

export function integersOf(result: DuckDBMaterializedResult): Int32Array {
  const values = new Int32Array(result.rowCount);
  const bytes = new Uint8Array(values.buffer);
  let at = 0;
  for (const { chunk, rowCount } of chunksOf(result)) {
    const size = rowCount * values.BYTES_PER_ELEMENT;
    bytes.set(duckdb.vector_get_data(duckdb.data_chunk_get_vector(chunk, 0), size), at);
    at += size;
  }
  return values;
}
