// Reading a finished result at once spares a trip to an I/O thread for every chunk.
import { JSDuckDBValueConverter, type DuckDBDataChunk, type DuckDBMaterializedResult } from '@duckdb/node-api';

const toPlain = (value: unknown): unknown => (typeof value === 'bigint' ? Number(value) : value);

const chunksOf = (result: DuckDBMaterializedResult): DuckDBDataChunk[] =>
  Array.from({ length: result.chunkCount }, (_, index) => result.getChunk(index));

export function rowsOf<Row extends object>(result: DuckDBMaterializedResult): Row[] {
  const names = result.columnNames();
  return chunksOf(result).flatMap((chunk) => {
    // By column, since converting by row asks for each value's vector and type.
    const columns = names.map((_, at) => chunk.convertColumnValues(at, JSDuckDBValueConverter));
    return Array.from(
      { length: chunk.rowCount },
      (_, row) => Object.fromEntries(names.map((name, at) => [name, toPlain(columns[at]?.[row])])) as Row,
    );
  });
}
