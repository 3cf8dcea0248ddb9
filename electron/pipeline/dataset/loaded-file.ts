import type { Notice } from '../../../shared/messages';
import type { Notation } from '../../../shared/parsing/cells';
import { join, sql, type Sql, type SqlValue } from '../../../shared/sql/sql';
import type { PackedRows } from '../packed/packed-rows';
import type { Source } from '../read/sources';

export interface LoadedFile extends Source {
  notation: Notation;
  /** Whether it was read with no repaired copy. */
  direct: boolean;
  /** The `rowid` of its first row. */
  firstRow: number;
}

export interface Loaded {
  files: LoadedFile[];
  notices: Notice[];
  rowCount: number;
  /** With these, `rows` is a view of them, and their twins are known. */
  packed: PackedRows | null;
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
export const numberedRows = (files: readonly LoadedFile[], source: Sql = sql`rows`): Sql =>
  sql`(SELECT *, rowid AS _id, coalesce(line, rowid + ${perFile(files, sql`file`, ({ firstRow }) => 2 - firstRow)}) AS source_line FROM ${source})`;

/** A row's file and line as one number, which is how `twin` points to it. */
export const POSITION: Sql = sql`CAST(file AS BIGINT) * ${LINES_PER_FILE} + source_line`;

export const twinLocation = (files: readonly LoadedFile[]): Sql =>
  sql`concat(${fileName(files, sql`twin // ${LINES_PER_FILE}`)}, ':', twin % ${LINES_PER_FILE})`;
