// Whether an export's settings would give the folder's stored rows another result. It finds out by planning a recalculation,
// which reads those rows. So it first asks whether anything has changed that could reach them.
import { isDeepStrictEqual } from 'node:util';
import { resolve } from 'node:path';
import { NO_FILTERS } from '../../../shared/catalogue/choices';
import { TamizError } from '../../../shared/errors';
import { dateIn } from '../../../shared/parsing/cells';
import { DATE_ORDERS } from '../../../shared/parsing/dates';
import { HEADERS } from '../../../shared/parsing/fields';
import { correctionsOnlyIn, differencesOf } from '../../../shared/settings/differences';
import type { Correction, Settings } from '../../../shared/settings/schema';
import { asText, tableOf } from '../../../shared/sql/functions';
import { join, sql } from '../../../shared/sql/sql';
import type { Dataset } from '../dataset/dataset';
import { followingRows } from '../dataset/follow-rows';
import { previewPlan } from '../export/export';
import { IS_REMOVED } from '../export/merge/decisions';
import { countBySlice, type BySlice } from '../folder/data/stored-groups';
import { readRecorded, withListPaths, type Recorded } from '../folder/history/recorded-settings';
import { activeRuns } from '../folder/history/runs';
import { readStanding } from '../folder/history/standing';
import { changeMark } from '../folder/reading';
import type { Job } from '../settings/resolve';
import { errorCode } from '../system/system-errors';
import { openRepair, type RepairRequest } from './load-repair';
import { recalculation } from './recalculate';

const NONE: BySlice = new Map();

/** No stored row's result depends on these. A column that comes or goes leaves the stored rows what they have of it. */
const IS_BESIDE_THE_ROWS = /^(profile|environment|filters|quality|input|output|history|keep_columns|corrections)\b/;

const DATE_AT = HEADERS.indexOf('fecha_proceso');
const isOfDate = ({ column }: Correction): boolean => column === 'fecha_proceso';

/** Every date on which the rows of these one-cell corrections may be stored, however their files were read. */
async function datesOf(
  { database }: Dataset,
  changed: readonly Correction[],
  all: readonly Correction[],
): Promise<Set<string | null>> {
  const rows = new Set(changed.map(({ row }) => JSON.stringify(row)));
  const given = all.filter((one) => isOfDate(one) && (!one.row || rows.has(JSON.stringify(one.row))));
  const cells = [...changed.map(({ row }) => row?.[DATE_AT]), ...given.map(({ to }) => to)].map((cell) => ({ cell }));
  const readings = DATE_ORDERS.map((dateOrder) => asText(dateIn(sql`trim(cell)`, { dateOrder, dayNumbers: true })));
  const found = await database.rows<{ day: string | null }>(
    sql`SELECT DISTINCT unnest([${join(readings)}]) AS day FROM ${tableOf(cells, { cell: 'STRING' })}`,
  );
  const swapped = found.map(({ day }) => day?.replace(/-(..)-(..)$/, '-$2-$1') ?? null);
  return new Set([null, ...found.map(({ day }) => day), ...swapped]);
}

/** A recalculation of the rows that the changes since the folder's last run can reach. Undefined where they reach none. */
async function requestFor(
  dataset: Dataset,
  settings: Settings,
  { job, lists }: Recorded,
): Promise<RepairRequest | undefined> {
  const [before, now] = [job.settings.corrections, settings.corrections];
  const changed = [...correctionsOnlyIn(before, now), ...correctionsOnlyIn(now, before)];
  const hasOtherEntries = !isDeepStrictEqual(
    lists.map(({ sha256 }) => sha256),
    dataset.lists.map(({ file }) => file.sha256),
  );
  const differences = differencesOf(
    job.settings,
    withListPaths(settings, (path) => resolve(path)),
  );
  const whole = recalculation(settings, NO_FILTERS);
  if (
    hasOtherEntries ||
    changed.some(({ row }) => !row) ||
    differences.some(({ key }) => !IS_BESIDE_THE_ROWS.test(key))
  )
    return whole;
  if (!changed.length) return undefined;
  const dates = await datesOf(dataset, changed, [...before, ...now]);
  return {
    ...whole,
    choose: (database, identity, stored) =>
      whole.choose(
        database,
        identity,
        stored.filter((date) => dates.has(date)),
      ),
  };
}

async function countOutdated(dataset: Dataset, job: Job, root: string): Promise<BySlice> {
  const recorded = await readStanding(root);
  if (!recorded) return NONE;
  const corrections = await followingRows(dataset, dataset.settings.corrections);
  const output = { ...job.settings.output, existing: 'update', columns: 'extend' } as const;
  const settings = { ...job.settings, corrections, output };
  // A repair may have applied new entries of a list to only some rows.
  const latestExport = recorded.entry.kind && (await activeRuns(root)).findLast(({ kind }) => !kind);
  const { lists } = latestExport ? await readRecorded(root, latestExport.id) : recorded;
  const request = await requestFor(dataset, settings, { ...recorded, lists });
  if (!request) return NONE;
  const stored = await openRepair(settings, request, dataset.database.task);
  try {
    const { decisions } = (await previewPlan(stored, { ...job, settings })).merge;
    return await countBySlice(stored.database, sql`(FROM ${decisions} WHERE ${IS_REMOVED})`);
  } finally {
    await stored.close();
  }
}

/** How many stored rows of each slice. It takes the folder's lock, and so must come before the export does. */
export async function outdatedRows(dataset: Dataset, job: Job): Promise<BySlice> {
  const root = resolve(job.settings.paths.output);
  try {
    // The window asks again for each choice in its plan.
    const key = JSON.stringify([await changeMark(root), { ...dataset.settings, filters: null, output: null }, root]);
    return await dataset.database.once('outdated_rows', key, () => countOutdated(dataset, job, root));
  } catch (error) {
    // What keeps the folder from being read is for the export to tell, and some of that does not stop an export.
    if (errorCode(error) || (error instanceof TamizError && error.code !== 'cancelled')) return NONE;
    throw error;
  }
}
