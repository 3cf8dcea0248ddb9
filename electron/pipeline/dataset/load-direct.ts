// DuckDB reads the file while its lines are checked on another thread, so a clean file pays little for the proof.
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { TamizError } from '../../../shared/errors';
import type { Settings } from '../../../shared/settings/schema';
import { sql, type Sql } from '../../../shared/sql/sql';
import { countFileLines } from '../read/direct';
import { UTF8 } from '../read/encoding';
import type { TableShape } from '../read/row-sorter';
import type { Table } from '../read/table';
import { copyAsUtf8 } from '../read/utf8-copy';
import type { Database } from './database';
import type { LoadedFile } from './loaded-file';
import { holdsOtherLines } from './other-lines';
import { directCells, storeRows } from './row-table';

interface DirectLoad {
  table: Table;
  shape: TableShape;
  file: LoadedFile;
  /** The file's rows, once stored. */
  rows: Sql;
  index: number;
}

/** `failed` spoils nothing; `wrong` adds rows that cannot be trusted. */
type Outcome = 'stored' | 'failed' | 'wrong';

/** The number of lines; null where one is in doubt, and undefined where nothing was stored. */
async function storeWhileCounting(
  database: Database,
  { table, shape, index }: DirectLoad,
  statement: Sql,
): Promise<number | null | undefined> {
  const objection = new AbortController();
  const counting = countFileLines(shape.path, table, database.task).catch(() => null);
  // Only the first file's load is cut short: a later one's place in the table must be certain.
  void counting.then((lines) => lines === null && index === 0 && objection.abort());
  const [stored] = await Promise.allSettled([database.run(statement, 'reading', objection.signal), counting]);
  if (stored.status === 'fulfilled') return counting;
  if (stored.reason instanceof TamizError) throw stored.reason;
  return undefined;
}

/** Reads the UTF-8 text at the shape's `path`. */
async function loadUtf8(database: Database, settings: Settings, load: DirectLoad): Promise<Outcome> {
  const { table, shape, file, rows, index } = load;
  const cells = directCells(shape, table.delimiter ?? ',');
  const lines = await storeWhileCounting(database, load, storeRows(cells, index, file.notation, settings));
  if (lines === undefined) return 'failed';
  const count = (await database.count(sql`rows`)) - file.firstRow;
  if (lines === count + 1 && !(await holdsOtherLines(database, rows))) return 'stored';
  // The first file starts the table anew.
  return index ? 'wrong' : 'failed';
}

export async function loadDirectly(database: Database, settings: Settings, load: DirectLoad): Promise<Outcome> {
  if (load.table.encoding === UTF8) return loadUtf8(database, settings, load);
  const path = join(database.scratch, 'utf8.txt');
  try {
    const isCopied = await copyAsUtf8(load.table, settings.input, path, database.task);
    return isCopied ? await loadUtf8(database, settings, { ...load, shape: { ...load.shape, path } }) : 'failed';
  } finally {
    await rm(path, { force: true });
  }
}
