// The table `rows`: every row of the input, in order, with its values, its failed rules and its twin.
import { FIELDS } from '../../../shared/catalogue/fields';
import { duplicateKey, failures } from '../../../shared/catalogue/verdict';
import { readingStages, STORED_COLUMNS, type Notation } from '../../../shared/parsing/cells';
import { cleanText } from '../../../shared/parsing/text';
import type { Settings } from '../../../shared/settings/schema';
import { selectList, withStages } from '../../../shared/sql/compose';
import { join, name, sql, type Sql } from '../../../shared/sql/sql';
import { MAX_RECORD_BYTES } from '../read/limits';
import { REPAIRED_DELIMITER } from '../read/repair';
import type { TableShape } from '../read/row-sorter';
import { literalPath } from './database';

/** Doubled quotes and decoding can make a repaired line several times as long as its record. */
const MAX_LINE_BYTES = 4 * MAX_RECORD_BYTES;

export const CSV_DIALECT: Sql = sql`auto_detect = false, quote = '"', escape = '"', compression = 'none',
  hive_partitioning = false, max_line_size = ${MAX_LINE_BYTES}, buffer_size = ${2 * MAX_LINE_BYTES}`;

/** Left to itself, DuckDB takes the first line break that it meets for the line end, even inside quotes. */
const REPAIRED_FORM = sql`header = false, new_line = '\\n'`;

export const textColumns = (names: readonly string[]): Sql =>
  sql`{${join(names.map((column) => sql`${column}: 'VARCHAR'`))}}`;

function readCsv(path: string, delimiter: string, width: number, options: Sql): Sql {
  const columns = textColumns(Array.from({ length: width }, (_, at) => `c${at}`));
  return sql`read_csv(${literalPath(path)}, delim = ${delimiter}, ${options}, columns = ${columns}, ${CSV_DIALECT})`;
}

function cellsAt(positions: readonly number[]): Sql {
  const cells = positions.map((at) => name(`c${at}`));
  const extras = cells.slice(FIELDS.length).map(cleanText);
  return selectList({
    ...Object.fromEntries(FIELDS.map(({ header }, at) => [`raw_${header}`, sql`${cells[at] ?? null}`])),
    extra_key: sql`CAST(${extras.length ? sql`json_array(${join(extras)})` : null} AS VARCHAR)`,
  });
}

export const directCells = ({ path, positions, headings }: TableShape, delimiter: string): Sql =>
  sql`(SELECT NULL::INTEGER AS line, NULL::VARCHAR AS raw_record, ${cellsAt(positions)} FROM ${readCsv(path, delimiter, headings.length, sql`header = true`)})`;

export const repairedCells = (path: string, { positions }: TableShape): Sql =>
  sql`(SELECT CAST(c0 AS INTEGER) AS line, c1 AS raw_record, ${cellsAt(positions.map((_, at) => at + 2))}
    FROM ${readCsv(path, REPAIRED_DELIMITER, positions.length + 2, REPAIRED_FORM)})`;

/** A hash only narrows the search for twins, and these values narrow it nearly as well as all nine. */
const TELLING_VALUES = sql`date, transport, material, price_short, quantity`;

const keyHash = (settings: Settings): Sql =>
  sql`hash(${duplicateKey(settings).coversAllFields ? TELLING_VALUES : join(duplicateKey(settings).columns)})`;

const CELL_COLUMNS = sql`line, raw_record, extra_key, ${join(STORED_COLUMNS.map(name))}`;

/** Adds to rows of cells all that follows from them. */
export const derivedRows = (cells: Sql, notation: Notation, settings: Settings): Sql =>
  withStages(cells, [...readingStages(notation), { failures: failures(settings), key_hash: keyHash(settings) }]);

export function storeRows(cells: Sql, file: number, notation: Notation, settings: Settings): Sql {
  const target = file === 0 ? sql`CREATE OR REPLACE TABLE rows AS` : sql`INSERT INTO rows`;
  return sql`${target} SELECT ${file} AS file, ${CELL_COLUMNS},
    failures, key_hash, NULL::BIGINT AS twin FROM ${derivedRows(cells, notation, settings)}`;
}

/** The table's columns, from packed rows. */
export const tableRows = (packed: Sql, settings: Settings): Sql =>
  sql`SELECT file, ${CELL_COLUMNS}, failures, ${keyHash(settings)} AS key_hash, twin FROM ${packed}`;
