import type { Notation } from '../../../shared/parsing/cells';
import { join, sql, type Sql, type SqlValue } from '../../../shared/sql/sql';
import type { Source } from '../read/sources';

export interface LoadedFile extends Source {
  notation: Notation;
  /** Whether DuckDB read the file itself, with no repair. */
  direct: boolean;
  /** Whether its rows are in the lean table. */
  lean: boolean;
  /** The `rowid` of its first row. */
  firstRow: number;
}

const LINES_PER_FILE = 2 ** 32;

const perFile = (files: readonly LoadedFile[], index: Sql, valueOf: (file: LoadedFile) => SqlValue): Sql =>
  files.length === 1 ? join(files.map(valueOf)) : sql`[${join(files.map(valueOf))}][${index} + 1]`;

export const fileName = (files: readonly LoadedFile[], index: Sql = sql`file`): Sql =>
  perFile(files, index, ({ name }) => name);

/**
 * The table `rows`, with each row's `_id` and `source_line`. A directly read file stores no lines,
 * since numbering them would hold the scan to one thread; there each row is one line, after the header.
 */
export const numberedRows = (files: readonly LoadedFile[]): Sql =>
  sql`(SELECT *, rowid AS _id, coalesce(line, rowid + ${perFile(files, sql`file`, ({ firstRow }) => 2 - firstRow)}) AS source_line FROM rows)`;

/** A row's file and line as one number, which is how `twin` points to it. */
export const POSITION: Sql = sql`CAST(file AS BIGINT) * ${LINES_PER_FILE} + source_line`;

export const twinLocation = (files: readonly LoadedFile[]): Sql =>
  sql`concat(${fileName(files, sql`twin // ${LINES_PER_FILE}`)}, ':', twin % ${LINES_PER_FILE})`;
