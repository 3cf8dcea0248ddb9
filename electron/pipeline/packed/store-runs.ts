// Scanned blocks are gathered into runs. DuckDB tries the rules on some runs while the next is scanned.
import { plainDate } from '../../../shared/parsing/dates';
import type { Settings } from '../../../shared/settings/schema';
import { dateLiteral } from '../../../shared/sql/functions';
import { sql } from '../../../shared/sql/sql';
import type { Database } from '../dataset/database';
import type { Dictionary, Entries } from './dictionary';
import { judgeRows } from './judge-rows';
import { Missing, type Rows } from './layout';
import type { PackedRows } from './packed-rows';
import { BLOCKS_KEPT } from './scan-blocks';
import type { Scanned } from './scanner';

/** Each holds one of Node's four I/O threads, and reading the file needs one too. */
const RUNS_AT_ONCE = 3;

async function readNewDates(database: Database, { dates, days }: Dictionary): Promise<void> {
  if (dates.length === days.length) return;
  const read = await database.integers(sql`
    SELECT CAST(coalesce(${plainDate(sql`cell`)} - ${dateLiteral('1970-01-01')}, ${Missing.Value}) AS INTEGER)
    FROM (SELECT unnest(string_split(${dates.slice(days.length).join()}, ',')) AS cell)`);
  for (const day of read) days.push(day);
}

/** Judges and stores the rows, in order. False at the first block that is not plain, or whose entries `admit` refuses. */
export async function storeRuns(
  database: Database,
  packed: PackedRows,
  settings: Settings,
  blocks: AsyncIterable<Scanned | null>,
  admit: (entries: Entries) => boolean,
): Promise<boolean> {
  const { dictionary, store } = packed;
  const run: Rows[] = [];
  const underWay: Promise<void>[] = [];
  const start = async (): Promise<void> => {
    await readNewDates(database, dictionary);
    await underWay.at(-RUNS_AT_ONCE);
    const stored = store.add(run.splice(0), dictionary.days, (rows) => judgeRows(database, packed, settings, rows));
    // Its failure is raised where it is awaited.
    stored.catch(() => undefined);
    underWay.push(stored);
  };

  try {
    for await (const block of blocks) {
      if (!block || !admit(block.entries)) return false;
      if (run.push(block.rows) === BLOCKS_KEPT) await start();
    }
    if (run.length) await start();
    await Promise.all(underWay);
    return true;
  } finally {
    // No query may outlive the rows that it reads.
    await Promise.allSettled(underWay);
  }
}
