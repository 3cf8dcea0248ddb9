import { join } from 'node:path';
import { TamizError } from '../../../../shared/errors';
import type { Notice } from '../../../../shared/messages';
import type { Gaps, PlanEntry } from '../../../../shared/results';
import { sql } from '../../../../shared/sql/sql';
import type { Dataset } from '../../dataset/dataset';
import { readInventory } from '../../folder/history/inventory';
import { sameHeading } from '../../read/header/header';
import { identityOf, mapFiles } from '../../system/files';
import { explained, errorCode } from '../../system/system-errors';
import type { TouchedSlice } from '../comparing/compare';
import { readerComplaint } from '../../folder/data/damaged-file';
import { fatesOf, type Fates, type SideFate } from '../comparing/fates';
import { gapNotices, gapsOf } from './gaps';
import { bySide, folderOf, sliceKey, type Layout, type Partition, type Side } from '../../folder/layout/layout';
import { stillMissed, type Missed } from './missing-files';
import { slicesByCorrection } from './moving-corrections';
import { Origins } from '../../folder/data/origins';
import { folderColumns, lacksColumns, type FolderColumns } from './own-columns';
import { checkOwnership } from '../../folder/layout/ownership';
import { planEntries, type Incoming } from './plan-entries';
import { filesNotice, findStoredFiles, type Stored, type StoredFile } from '../../folder/data/stored-files';
import { countStored, keptCount, type CountedFile, type StoredGroup } from '../../folder/data/stored-groups';
import { splitsBy } from '../../folder/data/stored-rows';
import { baseFolder, type Target } from '../../folder/layout/target';

/** A partition that the export writes or empties. */
export interface PartitionPlan {
  partition: Partition;
  folder: string;
  newRows: number;
  /** Those rows, by slice. */
  incoming: Incoming[];
  /** The files that go. Their rows that do not leave are carried over. */
  superseded: CountedFile[];
}

interface SidePlan extends SideFate {
  partitions: PartitionPlan[];
  tables: Stored['tables'];
  missed: Missed;
  /** Until `withMatches`, all rows that leave these slices count as removed. */
  uncompared: TouchedSlice[];
}

export interface Plan extends Pick<FolderColumns, 'target' | 'extension'>, Pick<Fates, 'sameDeliveries'> {
  isOwned: boolean;
  keepable: string[];
  origins: Origins;
  entries: PlanEntry[];
  /** The clean side of the input's slices. */
  touched: TouchedSlice[];
  gaps: Gaps;
  notices: Notice[];
  /** The dates that get clean rows. */
  cleanDates: string[];
  /** The input's dates inside the filters. */
  dates: string[];
  sides: Record<Side, SidePlan>;
}

function planPartitions(
  layout: Layout,
  incoming: Incoming[],
  files: CountedFile[],
  isKeeping: boolean,
): PartitionPlan[] {
  const plans = new Map<string, PartitionPlan>();
  const [byDate, byCountry] = [splitsBy(layout, 'date'), splitsBy(layout, 'country')];
  const planFor = ({ date, country }: Partition): PartitionPlan => {
    const partition = { date: byDate ? date : null, country: byCountry ? country : null };
    const folder = folderOf(layout, partition);
    const plan = plans.get(folder) ?? { partition, folder, newRows: 0, incoming: [], superseded: [] };
    plans.set(folder, plan);
    return plan;
  };
  for (const slice of incoming) {
    const plan = planFor(slice);
    plan.newRows += slice.n;
    plan.incoming.push(slice);
  }
  for (const file of files) {
    // A CSV partition is one file, and only in one file do added rows follow the stored ones.
    const takesMore = isKeeping || file.groups.some(({ date, country }) => !date || !country);
    const isInTheWay = (layout.format === 'csv' || takesMore) && plans.has(folderOf(layout, file.partition));
    if (isInTheWay || keptCount(file) < file.rows || lacksColumns(layout, file))
      planFor(file.partition).superseded.push(file);
  }
  return [...plans.values()];
}

/** The slices of these new rows, and of the stored groups that are wanted. */
function slicesOf(
  incoming: readonly Incoming[],
  files: readonly CountedFile[],
  isWanted: (group: StoredGroup) => boolean,
): TouchedSlice[] {
  const slices = new Map<string, TouchedSlice>();
  for (const { date, country, n } of incoming)
    slices.set(sliceKey({ date, country }), { date, country, files: [], rows: n });
  for (const file of files) {
    for (const group of file.groups.filter(isWanted)) {
      const slice = slices.get(sliceKey(group)) ?? { date: group.date, country: group.country, files: [], rows: 0 };
      slices.set(sliceKey(group), { ...slice, files: [...slice.files, file] });
    }
  }
  return [...slices.values()];
}

const hasBoth = ({ files, rows }: TouchedSlice): boolean => files.length > 0 && rows > 0;

const onSide = (rows: readonly Incoming[], wanted: Side): Incoming[] => rows.filter(({ side }) => side === wanted);

async function checkInputIsSafe(dataset: Dataset, root: string, partitions: PartitionPlan[]): Promise<void> {
  const going = partitions.flatMap(({ superseded }) => superseded.map(({ path }) => path));
  const paths = new Set(await mapFiles(going, (path) => identityOf(join(root, path))));
  for (const { path } of going.length ? dataset.files : [])
    if (paths.has(await identityOf(path))) throw new TamizError('input_in_output', { path });
}

/** The input's rows inside the filters. */
const selectedRows = (dataset: Dataset): Promise<Incoming[]> =>
  dataset.database.rows(sql`
    SELECT CAST(date AS VARCHAR) AS date, country, if(rejected, 'rejected', 'clean') AS side, sum(n) AS n
    FROM ${dataset.judged(sql`counts`)} WHERE selected GROUP BY ALL`);

const spellingNotices = ({ root, layouts }: Target, files: readonly CountedFile[]): Notice[] =>
  files.some((file) => file.hasOldSpelling && keptCount(file))
    ? [{ code: 'spellings_mixed', params: { path: join(root, baseFolder(layouts.clean)) } }]
    : [];

/** New rows are held against those of such a file, and may then repeat them. */
function changedNotices(files: readonly CountedFile[], selected: readonly Incoming[]): Notice[] {
  const dates = new Set(selected.map(({ date }) => date));
  const isConcerned = (file: CountedFile): boolean =>
    keptCount(file) > 0 && file.groups.some(({ date }) => dates.has(date));
  return filesNotice(
    'files_changed',
    files.filter((file) => file.isForeign && isConcerned(file)),
  );
}

/** The inventory answers only for files that the export leaves alone. Any other is read. */
function forCounting({ checked }: Dataset, layout: Layout, files: readonly StoredFile[]): StoredFile[] {
  const dates = new Set(checked.days.map(({ date }) => date));
  const isLeftAlone = (file: StoredFile): boolean =>
    !!file.partition.date && !dates.has(file.partition.date) && !lacksColumns(layout, file);
  return files.map((file) => (isLeftAlone(file) ? file : { ...file, slices: undefined }));
}

async function planOf(dataset: Dataset, wanted: Target): Promise<Plan> {
  const { database, settings } = dataset;
  const { root } = wanted;
  const isKeeping = settings.output.existing !== 'replace';
  const isOwned = await checkOwnership(wanted, settings);
  const origins = new Origins(root);
  const inventory = await readInventory(root);
  const stored = await bySide((side) => findStoredFiles(database, root, wanted.layouts[side], { inventory }));
  const { target, extension, unkept, notices: ofColumns } = await folderColumns(wanted, settings, stored, origins);
  const keepable = unkept.filter((column) => dataset.ignored.some((heading) => sameHeading(heading, column)));
  if (keepable.length) ofColumns.push({ code: 'columns_keepable', params: { columns: keepable.join(', ') } });

  const selected = await selectedRows(dataset);
  const slices = new Set(selected.filter(({ date, country }) => date && country).map(sliceKey));
  const files = await bySide((side) => {
    const layout = target.layouts[side];
    return countStored(database, root, layout, forCounting(dataset, layout, stored[side].files), slices);
  });
  const touched = slicesOf(onSide(selected, 'clean'), files.clean, ({ isTouched }) => isTouched);
  const fates = await fatesOf(dataset, target, files, touched.filter(hasBoth), origins);
  const incoming = selected
    .map((slice) => ({ ...slice, n: slice.n - (fates.sides[slice.side].skipped.get(sliceKey(slice)) ?? 0) }))
    .filter(({ n }) => n);

  const entries = planEntries(incoming, fates, isKeeping);
  const sides = await bySide(async (side) => {
    const [fate, own] = [fates.sides[side], onSide(incoming, side)];
    const partitions = planPartitions(target.layouts[side], own, fate.files, isKeeping);
    await checkInputIsSafe(dataset, root, partitions);
    const isCompared = side === 'clean' && isKeeping;
    const uncompared = isCompared ? [] : slicesOf(own, fate.files, ({ leaving }) => leaving > 0).filter(hasBoth);
    const missed = stillMissed(stored[side].missing, side, { entries, selected, isKeeping });
    return { ...fate, partitions, tables: stored[side].tables, missed, uncompared };
  });
  const gaps = await gapsOf(dataset, entries);
  return {
    ...{ target, extension, isOwned, origins, sides, entries, touched, gaps, keepable },
    sameDeliveries: fates.sameDeliveries,
    cleanDates: [...new Set(incoming.flatMap(({ side, date }) => (side === 'clean' && date ? [date] : [])))].sort(),
    dates: selected.flatMap(({ date }) => date ?? []),
    notices: [
      ...(await slicesByCorrection(dataset, entries)),
      ...fates.notices,
      ...ofColumns,
      ...changedNotices(sides.clean.files, selected),
      ...sides.clean.missed.notices,
      ...spellingNotices(target, sides.clean.files),
      ...gapNotices(gaps),
    ],
  };
}

/** For work that reads the stored rows. */
export const readingOutput = <T>({ root }: Target, work: Promise<T>): Promise<T> =>
  work.catch((error: unknown) => {
    if (errorCode(error) === 'EBUSY')
      throw explained(error, 'output_unwritable', (error as NodeJS.ErrnoException).path ?? root);
    throw error instanceof TamizError
      ? error
      : new TamizError('output_unreadable', { path: root, detail: readerComplaint(error) });
  });

/** Works out what an export would do. It only reads. */
export const planExport = (dataset: Dataset, target: Target): Promise<Plan> =>
  readingOutput(target, planOf(dataset, target));
