// DuckDB fills a table from the feed on one thread, so each lane inserts a part. Rows get their `rowid` at the commit.
import type { Settings } from '../../../shared/settings/schema';
import { sql } from '../../../shared/sql/sql';
import type { PackedRows } from '../packed/packed-rows';
import type { Database } from './database';
import { tableRows } from './row-table';

/** Puts a table in the place of the view `rows`. A failure or cancel leaves the view. */
export async function unpack(database: Database, packed: PackedRows, settings: Settings): Promise<void> {
  let done = 0;
  const parts = packed.parts(database.threads, (rows) =>
    database.task.onProgress?.({ phase: 'checking', fraction: (done += rows) / packed.store.count }),
  );
  let earlier: Promise<void> = Promise.resolve();
  await database.run(sql`CREATE OR REPLACE TABLE unpacked AS ${tableRows(sql`rows`, settings)} LIMIT 0`);
  await database.inLanes(parts, (lane) => (part) => {
    const inserted = lane.run(sql`BEGIN; INSERT INTO unpacked ${tableRows(part, settings)}`);
    // The insert must end before its lane closes, even when an earlier one fails.
    const before = earlier;
    return (earlier = inserted.then(() => before).then(() => lane.run(sql`COMMIT`)));
  });
  await database.always(sql`DROP VIEW rows; ALTER TABLE unpacked RENAME TO rows`);
}
