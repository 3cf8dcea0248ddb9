import { setImmediate as nextTurn } from 'node:timers/promises';
import type { DecimalMark } from '../../../shared/parsing/amounts';
import type { Settings } from '../../../shared/settings/schema';
import { sql } from '../../../shared/sql/sql';
import type { Database } from '../dataset/database';
import { rowBlocks } from '../read/row-blocks';
import type { TableShape } from '../read/row-sorter';
import type { Table } from '../read/table';
import { report } from '../task';
import type { Entries } from './dictionary';
import { countOf, newRows, ROW_BYTES, someRows, type Rows } from './layout';
import { PackedRows } from './packed-rows';
import type { Scan } from './scan-blocks';
import { storeRuns } from './store-runs';
import { markTwins, tagGroups } from './twins';

/** Of `engine.memory_limit_mb`: for stored rows, and again for one date's rows or the dictionary. */
const MEMORY_SHARE = 1 / 4;
/** Every run holds a position for each different date cell. */
const MOST_DATES = 20_000;
const MOST_GROUPS = 500_000;
/** How many rows are searched for twins between two looks at the cancel signal. */
const ROWS_PER_TURN = 100_000;

/** Finds the twins, and fills `row_groups`. False where the groups are too many to help. */
async function groupRows(database: Database, packed: PackedRows): Promise<boolean> {
  const { store, groupDates } = packed;
  const room = newRows(Math.max(...store.sizes));
  const groups: Rows[] = [];
  let [done, reported] = [0, 0];
  for (const [date, size] of store.sizes.entries()) {
    if (!size) continue;
    const rows = someRows(room, 0, size);
    store.copy(date, rows, 'out');
    markTwins(rows);
    const own = tagGroups(rows, groupDates.length);
    store.copy(date, rows, 'back');
    groups.push(own);
    for (let group = 0; group < countOf(own); group++) groupDates.push(date);
    if (groupDates.length > MOST_GROUPS) return false;
    if ((done += size) - reported < ROWS_PER_TURN) continue;
    await nextTurn();
    report(database.task, 'checking', (reported = done) / store.count);
  }
  const all = newRows(groupDates.length);
  groups.reduce((at, own) => (all.set(own, at), at + own.length), 0);
  await database.run(sql`CREATE OR REPLACE TABLE row_groups AS
    SELECT tag, rowid AS n, date, country, known_country, doubtful, failures, twin, price_rounded, quantity_rounded
    FROM ${packed.source(() => [all])}`);
  return true;
}

/** The file's rows, judged and with their twins. Null where a line is not plain, or they would not fit the memory. */
export async function packFile(
  database: Database,
  settings: Settings,
  table: Table,
  shape: TableShape,
  decimal: DecimalMark,
  scan: Scan,
): Promise<PackedRows | null> {
  const mostBytes = settings.engine.memory_limit_mb * 1e6 * MEMORY_SHARE;
  const packed = new PackedRows(database, decimal, mostBytes);
  const { dictionary, store } = packed;
  const { headings, positions } = shape;
  const blocks = scan(
    (nextRoom) => rowBlocks(table, settings.input, nextRoom, (fraction) => report(database.task, 'reading', fraction)),
    { headings, positions, delimiter: table.delimiter ?? ',', decimal },
  );
  const fits = (): boolean =>
    dictionary.dates.length <= MOST_DATES && dictionary.bytes + Math.max(0, ...store.sizes) * ROW_BYTES <= mostBytes;
  const admit = (entries: Entries): boolean => (dictionary.add(entries), fits());
  let isPacked = false;
  try {
    const isPlain = await storeRuns(database, packed, settings, blocks, admit);
    isPacked = isPlain && fits() && (await groupRows(database, packed));
    return isPacked ? packed : null;
  } finally {
    if (!isPacked) store.close();
  }
}
