// JavaScript scans each run of lines while DuckDB tries the rules on the run before.
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { DecimalMark } from '../../../shared/parsing/amounts';
import { plainDate } from '../../../shared/parsing/dates';
import type { Settings } from '../../../shared/settings/schema';
import { dateLiteral } from '../../../shared/sql/functions';
import { sql } from '../../../shared/sql/sql';
import type { Database } from '../dataset/database';
import { rowBlocks } from '../read/row-blocks';
import type { TableShape } from '../read/row-sorter';
import type { Table } from '../read/table';
import { report } from '../task';
import type { Entries } from './dictionary';
import { countOf, Missing, newRows, ROW_BYTES, someRows, Word, type Rows } from './layout';
import { PackedRows } from './packed-rows';
import { RUN_ROWS } from './row-store';
import { scanBlocks } from './scan-blocks';
import type { Scanned } from './scanner';
import { verdictQuery } from './stages';
import { markTwins, tagGroups } from './twins';

/** Of `engine.memory_limit_mb`: for stored rows, and again for one date's rows or the dictionary. */
const MEMORY_SHARE = 1 / 4;
/** Every run holds a position for each different date cell. */
const MOST_DATES = 20_000;
const MOST_GROUPS = 500_000;
/** How many rows are searched for twins between two looks at the cancel signal. */
const ROWS_PER_TURN = 100_000;

async function storeRun(database: Database, packed: PackedRows, settings: Settings, rows: Rows): Promise<void> {
  const { dates, days } = packed.dictionary;
  if (dates.length > days.length) {
    const read = await database.integers(sql`
      SELECT CAST(coalesce(${plainDate(sql`cell`)} - ${dateLiteral('1970-01-01')}, ${Missing.Value}) AS INTEGER)
      FROM (SELECT unnest(string_split(${dates.slice(days.length).join()}, ',')) AS cell)`);
    for (const day of read) days.push(day);
  }
  const source = packed.feed.source(() => [rows]);
  const verdicts = await database.integers(verdictQuery(source, packed.decimal, settings));
  for (let row = 0; row < verdicts.length; row++) rows[row * Word.PerRow + Word.Verdict] = verdicts[row] ?? 0;
  packed.store.add(rows, days);
}

/** False at the first block that is not plain, or whose entries `admit` refuses. */
async function gatherRuns(
  blocks: AsyncIterable<Scanned | null>,
  admit: (entries: Entries) => boolean,
  onRun: (rows: Rows) => Promise<void>,
): Promise<boolean> {
  let [run, spare] = [newRows(RUN_ROWS), newRows(RUN_ROWS)];
  let filled = 0;
  let storing = Promise.resolve();
  try {
    for await (const block of blocks) {
      if (!block || !admit(block.entries)) return false;
      for (let at = 0; at < block.rows.length;) {
        const part = block.rows.subarray(at, (at += run.length - filled));
        run.set(part, filled);
        if ((filled += part.length) < run.length) continue;
        await storing;
        storing = onRun(run);
        // Its failure is raised where it is awaited.
        storing.catch(() => undefined);
        [run, spare, filled] = [spare, run, 0];
      }
    }
  } finally {
    await storing;
  }
  if (filled) await onRun(run.subarray(0, filled));
  return true;
}

/** Finds the twins, and fills `row_groups`. False where the groups are too many to help. */
async function groupRows(database: Database, packed: PackedRows): Promise<boolean> {
  const { store, groupDates } = packed;
  const room = newRows(Math.max(...store.sizes));
  const groups: Rows[] = [];
  let [done, reported] = [0, 0];
  for (const [date, size] of store.sizes.entries()) {
    let filled = 0;
    for (const slice of size ? store.slices(date) : []) room.set(slice, (filled += slice.length) - slice.length);
    const rows = someRows(room, 0, size);
    markTwins(rows);
    const own = tagGroups(rows, groupDates.length);
    if (size) store.replace(date, rows);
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
): Promise<PackedRows | null> {
  const mostBytes = settings.engine.memory_limit_mb * 1e6 * MEMORY_SHARE;
  const packed = new PackedRows(database, decimal, mostBytes);
  const { dictionary, store } = packed;
  const { headings, positions } = shape;
  const blocks = scanBlocks(
    rowBlocks(table, settings.input, (fraction) => report(database.task, 'reading', fraction)),
    { headings, positions, delimiter: table.delimiter ?? ',', decimal },
    table.source.size,
  );
  let largestDate = 0;
  const fits = (): boolean =>
    dictionary.dates.length <= MOST_DATES && dictionary.bytes + largestDate * ROW_BYTES <= mostBytes;
  const admit = (entries: Entries): boolean => (dictionary.add(entries), fits());
  let isPacked = false;
  try {
    const isPlain = await gatherRuns(blocks, admit, async (rows) => {
      await storeRun(database, packed, settings, rows);
      largestDate = Math.max(...store.sizes);
    });
    isPacked = isPlain && fits() && (await groupRows(database, packed));
    return isPacked ? packed : null;
  } finally {
    if (!isPacked) store.close();
  }
}
