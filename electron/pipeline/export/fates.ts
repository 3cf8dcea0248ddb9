// What becomes of the stored rows and of the input's, under each `output.existing`.
import { lackingIdentity } from '../../../shared/catalogue/deliveries';
import { TamizError } from '../../../shared/errors';
import type { Notice } from '../../../shared/messages';
import { sql, type Sql } from '../../../shared/sql/sql';
import type { Dataset } from '../dataset/dataset';
import { isFrom, lineOf } from '../dataset/loaded-file';
import { linesNotice } from '../read/open-table';
import { findUnmatched, isLacking, type TouchedSlice, type Unmatched } from './compare';
import { sliceKey, type Side } from './layout';
import type { Origins } from './origins';
import { rejectedFates } from './rejected-rows';
import { findSameDeliveries, type Compared, type SameDeliveries } from './same-delivery';
import { countBySlice, withRowsLeaving, withSlicesLeaving, type BySlice, type CountedFile } from './stored-groups';
import type { Target } from './target';
import { viewRowsOf } from './view-input';

export interface SideFate {
  /** Each with how many of its rows leave. */
  files: CountedFile[];
  /** The `_stored` of the rows that leave, and of those that stay, where a group has both. */
  leaving?: Sql;
  staying?: Sql;
  /** Of a row of the input: whether it is written. */
  isWritten: Sql;
  /** How many are not, since the folder holds them already. */
  skipped: BySlice;
}

export interface Fates {
  sides: Record<Side, SideFate>;
  /** Unset under `replace`, which needs no comparison to know what it writes. */
  sameDeliveries?: SameDeliveries;
  notices: Notice[];
}

const allWritten = (files: CountedFile[]): SideFate => ({ files, isWritten: sql`true`, skipped: new Map() });

async function keepingFate(
  dataset: Dataset,
  files: CountedFile[],
  unmatched: Unmatched,
  same: SameDeliveries,
): Promise<SideFate> {
  const { database, settings } = dataset;
  const lacking = await countBySlice(database, sql`(FROM ${unmatched.table} WHERE _id IS NOT NULL)`);
  const skipped = new Map(
    unmatched.slices.map((slice) => [sliceKey(slice), slice.rows - (lacking.get(sliceKey(slice)) ?? 0)]),
  );
  const fate = { files, isWritten: isLacking(unmatched), skipped };
  if (settings.output.existing === 'add') return fate;
  return { ...fate, files: await withRowsLeaving(database, files, same.stored), leaving: same.stored };
}

/** A row of a saved view was in an earlier export, as a rule. Where it replaces nothing, it may now be there twice. */
async function unplacedViewRows(
  dataset: Dataset,
  { unmatched, view, mending }: Compared,
  same: SameDeliveries,
): Promise<Notice[]> {
  const notices: Notice[] = [];
  for (const file of dataset.files.filter(({ isSavedView }) => isSavedView)) {
    const rows = await dataset.database.rows<{ line: number }>(sql`
      SELECT ${lineOf()} AS line FROM ${dataset.judged()} SEMI JOIN ${view.table} USING (_id)
      WHERE ${isFrom([file])} AND selected AND NOT rejected AND ${isLacking(unmatched)}
        AND _id NOT IN (${mending} UNION FROM ${same.added}) ORDER BY _id`);
    notices.push(
      ...linesNotice(
        'view_rows_added',
        file.name,
        rows.map(({ line }) => line),
      ),
    );
  }
  return notices;
}

/** `overlapping` are the slices that have both stored and new clean rows. */
export async function fatesOf(
  dataset: Dataset,
  target: Target,
  stored: Record<Side, CountedFile[]>,
  overlapping: readonly TouchedSlice[],
  origins: Origins,
): Promise<Fates> {
  const { database, settings } = dataset;
  const { existing } = settings.output;
  const lacking = lackingIdentity(target.layouts.clean.columns);
  if (existing === 'update' && lacking.length)
    throw new TamizError('update_needs_columns', { profile: settings.profile, values: lacking.join(', ') });

  const unmatched =
    existing === 'replace' ? undefined : await findUnmatched(dataset, target.root, target.layouts.clean, overlapping);
  const files = unmatched ? stored.rejected : withSlicesLeaving(stored.rejected);
  const view = await viewRowsOf(dataset);
  const input = { view, isLacking: unmatched ? isLacking(unmatched) : sql`true` };
  const fates = await rejectedFates(dataset, target, files, origins, input);
  const rejected: SideFate = fates
    ? {
        files: await withRowsLeaving(database, files, fates.leaving),
        leaving: fates.leaving,
        staying: fates.staying,
        isWritten: sql`_id NOT IN (SELECT _id FROM ${fates.repeated})`,
        skipped: await countBySlice(database, fates.repeated),
      }
    : allWritten(files);
  if (!unmatched) return { sides: { clean: allWritten(withSlicesLeaving(stored.clean)), rejected }, notices: [] };

  const mending = fates ? sql`SELECT _id FROM ${fates.mended}` : sql`SELECT 0 WHERE false`;
  const compared = { unmatched, view, mending };
  const sameDeliveries = await findSameDeliveries(dataset, target.layouts.clean, compared, origins);
  const clean = await keepingFate(dataset, stored.clean, unmatched, sameDeliveries);
  const beside = existing === 'add' ? await database.count(sameDeliveries.added) : 0;
  const notices: Notice[] = beside ? [{ code: 'added_beside_stored', params: { count: beside } }] : [];
  if (stored.clean.length) notices.push(...(await unplacedViewRows(dataset, compared, sameDeliveries)));
  return { sides: { clean, rejected }, sameDeliveries, notices };
}
