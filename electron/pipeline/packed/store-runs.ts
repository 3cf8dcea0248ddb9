// Scanned blocks are gathered into runs. DuckDB tries the rules on some runs while the next is scanned and the last is stored.
import { plainDate } from '../../../shared/parsing/dates';
import type { Settings } from '../../../shared/settings/schema';
import { dateLiteral } from '../../../shared/sql/functions';
import { sql } from '../../../shared/sql/sql';
import type { Database } from '../dataset/database';
import type { Dictionary, Entries } from './dictionary';
import { Missing, newRows, Word, type Rows } from './layout';
import type { PackedRows } from './packed-rows';
import { RUN_ROWS } from './row-store';
import type { Scanned } from './scanner';
import { verdictQuery } from './stages';

/** Each holds one of Node's four I/O threads, and reading the file needs one too. */
const RUNS_AT_ONCE = 3;

async function readNewDates(database: Database, { dates, days }: Dictionary): Promise<void> {
  if (dates.length === days.length) return;
  const read = await database.integers(sql`
    SELECT CAST(coalesce(${plainDate(sql`cell`)} - ${dateLiteral('1970-01-01')}, ${Missing.Value}) AS INTEGER)
    FROM (SELECT unnest(string_split(${dates.slice(days.length).join()}, ',')) AS cell)`);
  for (const day of read) days.push(day);
}

function setVerdicts(rows: Rows, verdicts: Int32Array): void {
  for (let row = 0; row < verdicts.length; row++) rows[row * Word.PerRow + Word.Verdict] = verdicts[row] ?? 0;
}

/** Judges and stores the rows, in order. False at the first block that is not plain, or whose entries `admit` refuses. */
export async function storeRuns(
  database: Database,
  packed: PackedRows,
  settings: Settings,
  blocks: AsyncIterable<Scanned | null>,
  admit: (entries: Entries) => boolean,
): Promise<boolean> {
  const { dictionary, feed, store, decimal } = packed;
  /** Oldest first. Each gives back its rows' room once they are stored. */
  const underWay: Promise<Rows>[] = [];
  const judgeAndStore = async (rows: Rows, earlier: Promise<Rows> | undefined): Promise<Rows> => {
    const source = feed.source(() => [rows]);
    setVerdicts(rows, await database.integers(verdictQuery(source, decimal, settings)));
    await earlier;
    store.add(rows, dictionary.days);
    return rows;
  };
  const start = async (rows: Rows): Promise<void> => {
    await readNewDates(database, dictionary);
    const stored = judgeAndStore(rows, underWay.at(-1));
    // Its failure is raised where it is awaited.
    stored.catch(() => undefined);
    underWay.push(stored);
  };

  let [run, filled] = [newRows(RUN_ROWS), 0];
  try {
    for await (const block of blocks) {
      if (!block || !admit(block.entries)) return false;
      for (let at = 0; at < block.rows.length;) {
        const part = block.rows.subarray(at, (at += run.length - filled));
        run.set(part, filled);
        if ((filled += part.length) < run.length) continue;
        await start(run);
        const oldest = underWay.length === RUNS_AT_ONCE ? underWay.shift() : undefined;
        [run, filled] = [(await oldest) ?? newRows(RUN_ROWS), 0];
      }
    }
    if (filled) await start(run.subarray(0, filled));
    await Promise.all(underWay);
    return true;
  } finally {
    // No query may outlive the rows that it reads.
    await Promise.allSettled(underWay);
  }
}
