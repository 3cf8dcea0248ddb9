// Loads a folder's own rows as the dataset of a recalculation or a withdrawal. See `repair-rows.ts` for their roles.
//
// It must load every stored row of the dates that it touches. A correction can move a row to any date, and that is known
// only once the rows are judged. So the rows are loaded again, with those dates too, where that happens. The same goes for
// the dates of an export's other rows, which a usual price may need.
import { NO_FILTERS } from '../../../shared/catalogue/choices';
import { needsOutliers } from '../../../shared/catalogue/price-outliers';
import { duplicateKey, duplicateKeyText } from '../../../shared/catalogue/verdict';
import type { Notice } from '../../../shared/messages';
import type { Settings } from '../../../shared/settings/schema';
import { selectList, when } from '../../../shared/sql/compose';
import { join, name, sql, type Sql } from '../../../shared/sql/sql';
import type { Database } from '../database/database';
import { makeTable } from '../database/made-table';
import { checkPatterns } from '../dataset/checking/patterns';
import { keyValue } from '../dataset/checking/repair-duplicates';
import { MEASURED_AS, PRICED_AS } from '../dataset/checking/repair-outliers';
import { Dataset } from '../dataset/dataset';
import { loadLists } from '../dataset/lists/lists';
import type { Loaded } from '../dataset/loading/load';
import { hasRole, REPAIR_ROWS, type Repair, type Role } from '../dataset/rows/repair-rows';
import { REJECTED_CELLS } from '../export/merge/known-pairs';
import { matchId } from '../export/merge/matcher';
import { markOf } from '../folder/data/stored-files';
import type { Identity } from '../folder/identify';
import { SIDES } from '../folder/layout/layout';
import { datesIn } from '../folder/source-rows/of-stored-rows';
import { hasReason } from '../folder/source-rows/rebuild';
import { monthFile, monthOf } from '../folder/source-rows/row-index';
import { ROW_COLUMNS } from '../folder/source-rows/row-shape';
import { originIn } from '../folder/source-rows/source-sets';
import { wholeFolder } from '../from-folder/folder-input';
import { droppedColumns, fillRows } from '../from-folder/load-folder';
import { sortIntoFiles } from '../from-folder/original-files';
import { copySourceRows, filesOf, originsIn, type SourceRows } from '../from-folder/read-source-rows';
import { readingFolder } from '../show/contents';
import type { Task } from '../system/task';
import { DELIVERY_VALUE } from './repair-notices';
import { loadUsualPrices } from './usual-prices';

type Dates = (string | null)[];

/** Which rows a repair is about. */
export interface Choice {
  /** The dates to load. */
  dates: Dates;
  /** Once their rows are in `table`, it may add rows that come back. It gives each row's `Role`, over the row shape. */
  cast: (table: SourceRows['table']) => Promise<{ role: Sql; notices: Notice[] }>;
}

export interface RepairRequest extends Pick<Repair, 'kind' | 'withdraws' | 'filters'> {
  /** It runs while the folder is locked, and gets the dates that have stored rows. */
  choose: (database: Database, identity: Identity, stored: Dates) => Promise<Choice>;
}

/** What `repair_rows` has of a row, besides its place. */
const factsOf = (settings: Settings, role: Sql): Record<string, Sql> => ({
  role,
  stored_id: matchId(sql`_id`, sql`rejected`),
  entry: sql`entry`,
  slice_country: sql`slice_country`,
  origin_set: originIn(sql`source_set`),
  origin_id: when(sql`source_set IS NULL`, matchId(sql`_id`, sql`rejected`), sql`source_id`),
  origin_export: sql`source_export`,
  was_repeat: sql`coalesce(${hasReason('duplicate')}, false)`,
  was_unusual: sql`coalesce(${hasReason('price_outlier')}, false)`,
  had_key: keyValue(settings),
  had_cells: REJECTED_CELLS,
  had_price: when(hasReason('price_outlier'), PRICED_AS),
  had_measure: MEASURED_AS,
  had_units: sql`coalesce(first_units, units)`,
  had_delivery: when(sql`NOT rejected`, DELIVERY_VALUE),
  is_same_key: sql`duplicate_key IS NOT DISTINCT FROM ${duplicateKeyText(settings)}`,
  had_key_names: sql`key_names`,
  had_key_cells: sql`key_cells`,
});

interface LoadedRepair extends Loaded {
  repair: Repair;
  /** The dates that have stored rows. */
  stored: Dates;
  /** Those of them that the judged rows' exports may have rows on, where unusual prices are sought. */
  wanted: Dates;
}

async function loadRepair(
  database: Database,
  settings: Settings,
  { choose, ...marks }: RepairRequest,
  further: Dates,
): Promise<LoadedRepair> {
  await checkPatterns(database, settings);
  const request = wholeFolder(settings.paths.output, { environment: settings.environment });
  const { root } = request;
  const loaded = await readingFolder(database, request, async (identity) => {
    const folder = await filesOf(database, identity);
    const all = SIDES.flatMap((side) => folder[side].files);
    const stored = datesIn(all);
    const choice = await choose(database, identity, stored);
    // Such a key finds duplicates across dates.
    const dates = [...new Set([...choice.dates, ...(duplicateKey(settings).hasDate ? further : stored)])];
    const copied = await copySourceRows(database, identity, folder, settings, dates);
    const { table } = copied;
    const { role, notices } = await choice.cast(table);
    const source = { ...copied, sets: await originsIn(database, root, table) };
    const facts = factsOf(settings, role);
    const { files, cells, numbered } = await sortIntoFiles(database, settings, root, source, selectList(facts));
    const judged = sql`(FROM ${table} WHERE (${role}) = ${'judged' satisfies Role})`;
    if (needsOutliers(settings))
      await loadUsualPrices(database, settings, root, source, sql`(${role}) = ${'stays' satisfies Role}`);
    const months = new Set(
      needsOutliers(settings)
        ? [...(await originsIn(database, root, judged)).values()].flatMap(({ parts }) => parts)
        : [],
    );
    const wanted = stored.filter((date) => months.has(monthFile(monthOf(date))));
    const rebuilt = await makeTable(
      database,
      'rebuilt',
      sql`AS SELECT ${matchId(sql`_id`, sql`rejected`)} AS id, ${ROW_COLUMNS} FROM ${table} WHERE source_set IS NULL`,
    );
    const ofColumns = await droppedColumns(database, judged, root, settings);
    await database.run(sql`DROP TABLE ${table}; CREATE OR REPLACE TABLE ${REPAIR_ROWS} AS
      SELECT _id AS row_id, date, date AS day, rejected AS was_rejected, is_rebuilt, ${join(Object.keys(facts).map(name))} FROM ${numbered}`);
    return {
      ...{ files, cells, numbered, stored, wanted },
      repair: { ...marks, dates, mark: markOf(all), rebuilt },
      notices: [...identity.notices, ...copied.notices, ...notices, ...ofColumns],
    };
  });
  const { files, cells, numbered, stored, wanted, repair } = loaded;
  const lists = await loadLists(database, settings);
  await fillRows(database, settings, sql`(FROM ${numbered} WHERE ${hasRole('judged')})`, files);
  await database.run(sql`DROP TABLE ${cells}`);
  const notices = [...loaded.notices, ...lists.flatMap((list) => list.notices)];
  return { files, lists, notices, rowCount: await database.count(sql`rows`), ignored: [], repair, stored, wanted };
}

export async function openRepair(given: Settings, request: RepairRequest, task: Task): Promise<Dataset> {
  const settings = { ...given, filters: { ...NO_FILTERS, selections: null } };
  const further: Dates = [];
  for (;;) {
    const unloaded = new Set<string | null>();
    const wanted: Dates = [];
    const dataset = await Dataset.openWith(settings, task, async (database) => {
      const loaded = await loadRepair(database, settings, request, further);
      for (const date of loaded.stored) unloaded.add(date);
      for (const date of loaded.repair.dates) unloaded.delete(date);
      wanted.push(...loaded.wanted);
      return loaded;
    });
    const reached = [...wanted, ...dataset.checked.days.map(({ date }) => date)].filter((date) => unloaded.has(date));
    if (!reached.length) return dataset;
    further.push(...reached);
    await dataset.close();
  }
}
