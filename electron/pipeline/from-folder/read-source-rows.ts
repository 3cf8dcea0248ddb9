// Copies the source rows of all that an output folder stores into the table `folder_rows`, while the folder is locked.
import { NO_FILTERS } from '../../../shared/catalogue/choices';
import { TamizError } from '../../../shared/errors';
import type { Notice } from '../../../shared/messages';
import type { Settings } from '../../../shared/settings/schema';
import { sql } from '../../../shared/sql/sql';
import type { Database } from '../database/database';
import { makeTable, type MadeTable } from '../database/made-table';
import { inGroups } from '../dataset/rows/days';
import { originsOnDemand } from '../folder/history/origins';
import { bySide, SIDES } from '../folder/layout/layout';
import { namingDamagedEntries, openEntries } from '../folder/source-rows/entries';
import { datesIn, sourceRowsOf } from '../folder/source-rows/of-stored-rows';
import { openIndex } from '../folder/source-rows/row-index';
import { NO_ROWS } from '../folder/source-rows/row-shape';
import { readAboutSet, type AboutSet } from '../folder/source-rows/source-sets';
import { contentsOf, countedFiles, readingFolder } from '../show/contents';
import { otherDataNotices } from '../show/other-data';
import { report } from '../system/task';
import { wholeFolder } from './folder-input';

/** How many rows fit in memory beside the work on them. */
const ROWS_PER_MB = 700;

export interface SourceRows {
  /** In the row shape, after each stored row's `_id` and its `source_set`. */
  table: MadeTable<'folder_rows'>;
  count: number;
  /** Of the sets that still say how their files were written. */
  sets: Map<string, AboutSet>;
  notices: Notice[];
}

function readEnvironment(database: Database, root: string, settings: Settings, isOwn: boolean): Promise<SourceRows> {
  const request = wholeFolder(root, isOwn ? { environment: settings.environment } : {});
  return readingFolder(database, request, async (identity) => {
    const sides = await bySide((side) => contentsOf(database, identity, side, NO_FILTERS));
    const files = await bySide((side) => countedFiles(sides[side]));
    const all = SIDES.flatMap((side) => files[side]);
    const count = all.reduce((sum, { rows }) => sum + rows, 0);
    const shape = sql`AS SELECT NULL::BIGINT AS _id, NULL::VARCHAR AS source_set, * FROM ${NO_ROWS}`;
    const table = await makeTable(database, 'folder_rows', shape);
    if (count > settings.engine.memory_limit_mb * ROWS_PER_MB) await database.moveToDisk(table);

    const entries = await openEntries(database, await openIndex(identity.target), datesIn(all));
    const origins = originsOnDemand(root);
    const batches = SIDES.flatMap((side) => inGroups(files[side]).map((own) => ({ side: sides[side], files: own })));
    let done = 0;
    const copying = database.inLanes(batches, async (run, batch, countRows) => {
      await run(
        sql`INSERT INTO ${table} FROM ${await sourceRowsOf({ run, count: countRows }, { ...batch, entries, origins })}`,
      );
      report(database.task, 'reading', ++done / batches.length / 2);
    });
    await namingDamagedEntries(database, entries, copying);

    const sets = new Map<string, AboutSet>();
    for (const set of new Set(entries.files.map((file) => file.set))) {
      const about = await readAboutSet(root, set);
      if (about) sets.set(set, about);
    }
    // Every run has an environment, which does not show that its user knows of the others.
    const others = await otherDataNotices(identity, false);
    const told = identity.notices.filter(({ code }) => code !== 'other_data');
    return { table, count, sets, notices: [...told, ...others, ...SIDES.flatMap((side) => sides[side].notices)] };
  });
}

/** Those of the run's environment, or else of the one that the folder's latest export had. */
export async function readSourceRows(database: Database, root: string, settings: Settings): Promise<SourceRows> {
  const own = await readEnvironment(database, root, settings, true).catch((error: unknown) => {
    if (error instanceof TamizError && error.code === 'folder_holds_nothing') return undefined;
    throw error;
  });
  const found = own?.count ? own : await readEnvironment(database, root, settings, false);
  if (!found.count) throw new TamizError('folder_holds_nothing', { path: root });
  return found;
}
