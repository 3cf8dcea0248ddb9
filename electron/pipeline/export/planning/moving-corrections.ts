// A correction of a date, a country or a code moves its row. These say where that may lose other rows, or leave one behind.
// The merge finds a moved row by its cells before the correction, but an earlier release did not keep those.
import { correctionIndex, targetOf } from '../../../../shared/catalogue/corrections';
import { AMOUNT_HEADERS } from '../../../../shared/catalogue/deliveries';
import { SLICE_COUNTRY } from '../../../../shared/catalogue/verdict';
import { firstFew, type Notice } from '../../../../shared/messages';
import { FIELD } from '../../../../shared/parsing/fields';
import type { PlanEntry } from '../../../../shared/results';
import type { Correction } from '../../../../shared/settings/schema';
import { asText } from '../../../../shared/sql/functions';
import { sql } from '../../../../shared/sql/sql';
import type { Dataset } from '../../dataset/dataset';
import { rowsAt } from '../../dataset/follow-rows';
import { activeIds } from '../../folder/history/history';
import { readRecorded } from '../../folder/history/recorded-settings';
import { hasSourceSet } from '../../folder/source-rows/source-sets';
import { sliceKey, type Partition } from '../../folder/layout/layout';

const NAMED_SLICES = 10;
/** A correction that stands is in the latest record, and one that was left out got its own notice then. */
const EXPORTS_COMPARED = 20;

const cellOf = (correction: Correction): string => targetOf({ ...correction, nth: correction.nth ?? 1 });

/** Whether the row that it stored is out of this export's reach, once it changes or goes. */
const movesRow = ({ settings }: Dataset, { column }: Correction): boolean =>
  settings.output.existing === 'replace'
    ? column === 'pais' || column === 'fecha_proceso'
    : !AMOUNT_HEADERS.includes(column);

/** Those of the latest exports that are not undone, newest first. */
async function* pastCorrections(
  root: string,
  isWanted: (id: string) => Promise<boolean> | boolean = () => true,
): AsyncGenerator<Correction[]> {
  let left = EXPORTS_COMPARED;
  for await (const id of activeIds(root)) {
    if (!(await isWanted(id))) continue;
    if (!left--) return;
    yield (await readRecorded(root, id).catch(() => undefined))?.job.settings.corrections ?? [];
  }
}

/** Those of these corrections that an export without source rows has made. */
async function withoutSourceRows(root: string, corrections: readonly Correction[]): Promise<Correction[]> {
  if (!corrections.length) return [];
  const textOf = (correction: Correction): string => cellOf(correction) + correction.to;
  const made = new Set<string>();
  for await (const past of pastCorrections(root, async (id) => !(await hasSourceSet(root, id))))
    for (const correction of past) made.add(textOf(correction));
  return corrections.filter((correction) => made.has(textOf(correction)));
}

/** `corrections` are the dataset's, as they follow their rows. */
export async function changedCorrections(
  dataset: Dataset,
  corrections: readonly Correction[],
  root: string,
): Promise<Notice[]> {
  const moving = corrections.filter((one) => one.row && movesRow(dataset, one));
  const open = new Map(moving.map((correction) => [cellOf(correction), correction]));
  const changed: { now: Correction; before: Correction }[] = [];
  for await (const past of open.size ? pastCorrections(root) : []) {
    // A later correction beats an earlier one.
    for (const before of past.toReversed()) {
      const now = open.get(cellOf(before));
      if (now && open.delete(cellOf(before)) && now.to !== before.to) changed.push({ now, before });
    }
    if (!open.size) break;
  }
  const unfollowed = await withoutSourceRows(
    root,
    changed.map(({ before }) => before),
  );
  const first = changed.find(({ before }) => unfollowed.includes(before));
  if (!first) return [];
  const { now, before } = first;
  const [rows] = await rowsAt(dataset, [now]);
  const params = {
    count: unfollowed.length,
    line: rows?.[0]?.line ?? '—',
    column: now.column,
    before: before.to ?? '',
    now: now.to ?? '',
  };
  return [{ code: 'correction_changed', params }];
}

/** `dropped` are the folder's corrections that this export lacks. */
export async function droppedCorrections(
  dataset: Dataset,
  dropped: readonly Correction[],
  root: string,
): Promise<Notice[]> {
  const moving = await withoutSourceRows(
    root,
    dropped.filter((one) => movesRow(dataset, one)),
  );
  const ofCells = moving.filter(({ row }) => row);
  const absent = (await rowsAt(dataset, ofCells)).filter((rows) => !rows.length);
  const count = moving.length - absent.length;
  return count ? [{ code: 'correction_dropped', params: { count } }] : [];
}

/** Slices that lose rows, although the input has a row of them only by a replacement in every row. */
export async function slicesByCorrection(dataset: Dataset, plan: readonly PlanEntry[]): Promise<Notice[]> {
  const { database, settings } = dataset;
  const losing = plan.filter(({ action, changes }) => action === 'replaced' && changes.removed);
  const mayMove = settings.output.existing === 'replace' && settings.corrections.some((one) => movesRow(dataset, one));
  if (!losing.length || !mayMove) return [];
  const moved = sql`SELECT _id FROM originals WHERE coalesce(${correctionIndex(FIELD.pais)}, ${correctionIndex(FIELD.fecha_proceso)}) IS NOT NULL`;
  const own = await database.rows<Partition>(
    sql`SELECT DISTINCT ${asText(sql`date`)} AS date, ${SLICE_COUNTRY} AS country FROM rows WHERE _id NOT IN (${moved})`,
  );
  const keys = new Set(own.map(sliceKey));
  const names = losing.filter((slice) => !keys.has(sliceKey(slice))).map(({ country, date }) => `${country} ${date}`);
  return names.length ? [{ code: 'slice_by_correction', params: { slices: firstFew(names, NAMED_SLICES) } }] : [];
}
