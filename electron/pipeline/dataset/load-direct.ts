// DuckDB reads the file while its lines are checked on another thread, so a clean file pays little for the proof.
import { FIELDS } from '../../../shared/catalogue/fields';
import { TamizError } from '../../../shared/errors';
import { typedCell } from '../../../shared/parsing/cells';
import type { Settings } from '../../../shared/settings/schema';
import { join, sql, type Sql } from '../../../shared/sql/sql';
import { cleanLineCounter, countFileLines, type LineCounter } from '../read/direct';
import { identifyingOf, kindOfAligned } from '../read/line-kinds';
import { plainLineCounter } from '../read/plain-lines';
import { mightBeHeader, type TableShape } from '../read/row-sorter';
import { DELIMITERS } from '../read/split-fields';
import type { Table } from '../read/table';
import type { Database } from './database';
import { storePlainRows } from './lean-table';
import type { LoadedFile } from './loaded-file';
import { directCells, storeRows } from './row-table';

interface DirectLoad {
  table: Table;
  shape: TableShape;
  file: LoadedFile;
  /** The file's rows, once stored. */
  rows: Sql;
  index: number;
  isOnly: boolean;
}

/** `lean` and `full` name the table that now holds the rows. `failed` spoils nothing; `wrong` adds rows that cannot be trusted. */
type Outcome = 'lean' | 'full' | 'failed' | 'wrong';

const mightBeNoRow = (nine: readonly string[]): boolean =>
  kindOfAligned(nine) !== 'delivery' || !identifyingOf(nine).length || mightBeHeader(nine);

/** Totals, repeated headers and separator-only lines have the right width, so DuckDB takes them for rows. */
async function holdsOtherLines(database: Database, rows: Sql): Promise<boolean> {
  const suspects = sql`SELECT ${join(FIELDS.map(typedCell))} FROM ${rows}
    WHERE date IS NULL OR delivery_type IS NULL OR (material IS NULL AND transport IS NULL)`;
  for await (const batch of database.textRows(suspects)) {
    if (batch.some((row) => mightBeNoRow(row.map((cell) => cell ?? '')))) return true;
  }
  return false;
}

/** The number of lines; null where the counter objects, and undefined where nothing was stored. */
async function storeWhileCounting(
  database: Database,
  { table, index }: DirectLoad,
  statement: Sql,
  counter: LineCounter,
): Promise<number | null | undefined> {
  const objection = new AbortController();
  const counting = countFileLines(table, counter, database.task).catch(() => null);
  // Only the first file's load is cut short: a later one's place in the table must be certain.
  void counting.then((lines) => lines === null && index === 0 && objection.abort());
  const [stored] = await Promise.allSettled([database.run(statement, 'reading', objection.signal), counting]);
  if (stored.status === 'fulfilled') return counting;
  if (stored.reason instanceof TamizError) throw stored.reason;
  return undefined;
}

/** Corrections need every column stored, so a run that starts with some does not try the lean table. */
const mayBePlain = ({ table, shape, file, isOnly }: DirectLoad, { corrections }: Settings): boolean =>
  isOnly &&
  !corrections.length &&
  !shape.extras.length &&
  file.notation.decimal === 'point' &&
  DELIMITERS.includes(table.delimiter ?? '');

export async function loadDirectly(database: Database, settings: Settings, load: DirectLoad): Promise<Outcome> {
  const { table, shape, file, rows, index } = load;
  const delimiter = table.delimiter ?? ',';
  const cells = directCells(shape, delimiter);
  const store = storeWhileCounting.bind(null, database, load);
  const plainLines = mayBePlain(load, settings)
    ? await store(storePlainRows(cells, settings), plainLineCounter(shape, delimiter))
    : null;
  const lines = plainLines ?? (await store(storeRows(cells, index, file.notation, settings), cleanLineCounter(table)));
  if (lines === undefined) return 'failed';
  const count = (await database.count(sql`rows`)) - file.firstRow;
  if (lines === count + 1 && !(await holdsOtherLines(database, rows))) return plainLines ? 'lean' : 'full';
  // The first file starts the table anew.
  return index ? 'wrong' : 'failed';
}
