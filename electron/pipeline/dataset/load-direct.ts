// DuckDB reads the file while its lines are checked on another thread, so a clean file pays little for the proof.
import { TamizError } from '../../../shared/errors';
import type { Settings } from '../../../shared/settings/schema';
import { sql, type Sql } from '../../../shared/sql/sql';
import { countFileLines } from '../read/direct';
import type { TableShape } from '../read/row-sorter';
import type { Table } from '../read/table';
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
  { table, index }: DirectLoad,
  statement: Sql,
): Promise<number | null | undefined> {
  const objection = new AbortController();
  const counting = countFileLines(table, database.task).catch(() => null);
  // Only the first file's load is cut short: a later one's place in the table must be certain.
  void counting.then((lines) => lines === null && index === 0 && objection.abort());
  const [stored] = await Promise.allSettled([database.run(statement, 'reading', objection.signal), counting]);
  if (stored.status === 'fulfilled') return counting;
  if (stored.reason instanceof TamizError) throw stored.reason;
  return undefined;
}

export async function loadDirectly(database: Database, settings: Settings, load: DirectLoad): Promise<Outcome> {
  const { table, shape, file, rows, index } = load;
  const cells = directCells(shape, table.delimiter ?? ',');
  const lines = await storeWhileCounting(database, load, storeRows(cells, index, file.notation, settings));
  if (lines === undefined) return 'failed';
  const count = (await database.count(sql`rows`)) - file.firstRow;
  if (lines === count + 1 && !(await holdsOtherLines(database, rows))) return 'stored';
  // The first file starts the table anew.
  return index ? 'wrong' : 'failed';
}
