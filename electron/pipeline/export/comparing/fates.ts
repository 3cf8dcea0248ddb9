// What becomes of the stored rows and of the input's, under each `output.existing`.
import { lackingIdentity } from '../../../../shared/catalogue/deliveries';
import { TamizError } from '../../../../shared/errors';
import type { Notice } from '../../../../shared/messages';
import { sql, type Sql } from '../../../../shared/sql/sql';
import type { Dataset } from '../../dataset/dataset';
import { findUnmatched, isLacking, type TouchedSlice, type Unmatched } from './compare';
import { earlierRowsOf } from './earlier-rows';
import { bySide, sliceKey, type Side } from '../../folder/layout/layout';
import type { Origins } from '../../folder/data/origins';
import { rejectedFates } from './rejected-rows';
import { findSameDeliveries, type SameDeliveries } from './same-delivery';
import {
  countBySlice,
  withRowsLeaving,
  withSlicesLeaving,
  type BySlice,
  type CountedFile,
} from '../../folder/data/stored-groups';
import type { Target } from '../../folder/layout/target';
import { unplacedRows } from './unplaced-rows';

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

/** `rows` have an `_id`, a `date` and a `country`. */
async function withoutRows({ database }: Dataset, fate: SideFate, rows: Sql): Promise<SideFate> {
  const skipped = new Map(fate.skipped);
  for (const [slice, n] of await countBySlice(database, rows)) skipped.set(slice, n + (skipped.get(slice) ?? 0));
  return { ...fate, skipped, isWritten: sql`(${fate.isWritten} AND _id NOT IN (SELECT _id FROM ${rows}))` };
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
  const earlier = await earlierRowsOf(dataset);
  const input = { earlier, isLacking: unmatched ? isLacking(unmatched) : sql`true` };
  const fates = await rejectedFates(dataset, target, files, origins, input);
  let rejected = allWritten(files);
  if (fates) {
    const { leaving, staying, repeated } = fates;
    const left = { ...allWritten(await withRowsLeaving(database, files, leaving)), leaving, staying };
    rejected = await withoutRows(dataset, left, repeated);
  }
  if (!unmatched) return { sides: { clean: allWritten(withSlicesLeaving(stored.clean)), rejected }, notices: [] };

  const mending = fates ? sql`SELECT _id FROM ${fates.mended}` : sql`SELECT 0 WHERE false`;
  const compared = { unmatched, earlier, mending };
  const sameDeliveries = await findSameDeliveries(dataset, target.layouts.clean, compared, origins);
  const clean = await keepingFate(dataset, stored.clean, unmatched, sameDeliveries);
  const beside = existing === 'add' ? await database.count(sameDeliveries.added) : 0;
  const notices: Notice[] = beside ? [{ code: 'added_beside_stored', params: { count: beside } }] : [];
  const sides = { clean, rejected };
  if (!stored.clean.length || !dataset.files.some(({ isSavedView }) => isSavedView))
    return { sides, sameDeliveries, notices };

  const repeating = fates ? sql`UNION SELECT _id FROM ${fates.repeated}` : sql``;
  const slices = [...stored.clean, ...stored.rejected].flatMap(({ groups }) => groups);
  const unplaced = await unplacedRows(
    dataset,
    compared,
    sql`FROM ${sameDeliveries.added} UNION ${mending} ${repeating}`,
    slices,
  );
  const outdatedOn = (side: Side): Sql => sql`(FROM ${unplaced.outdated} WHERE rejected = ${side === 'rejected'})`;
  return {
    sides: await bySide((side) => withoutRows(dataset, sides[side], outdatedOn(side))),
    sameDeliveries,
    notices: [...notices, ...unplaced.notices],
  };
}
