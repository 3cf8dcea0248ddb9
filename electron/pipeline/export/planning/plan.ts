import { join } from 'node:path';
import type { RejectedContext } from '../../../../shared/catalogue/output-columns';
import { TamizError } from '../../../../shared/errors';
import type { Notice } from '../../../../shared/messages';
import { gapsAmong, type Gaps, type PlanEntry } from '../../../../shared/results';
import { sql } from '../../../../shared/sql/sql';
import type { Dataset } from '../../dataset/dataset';
import { readInventory } from '../../folder/history/inventory';
import { sameHeading } from '../../read/header/header';
import { identityOf, mapFiles } from '../../system/files';
import { explained, errorCode } from '../../system/system-errors';
import { readerComplaint } from '../../folder/data/damaged-file';
import { originsOnDemand } from '../../folder/history/origins';
import { namingDamagedEntries, namingDamagedIndex, openEntries } from '../../folder/source-rows/entries';
import { openIndex, type RowIndex } from '../../folder/source-rows/row-index';
import type { Job } from '../../settings/resolve';
import { concernedDates } from '../merge/concerned-dates';
import { earlierRowsOf } from '../merge/earlier-rows';
import { decideKnownPairs } from '../merge/known-pairs';
import { merge, type Merge } from '../merge/merge';
import { changesOn, type SideChanges } from './side-changes';
import { gapNotices, gapsOf } from './gaps';
import { bySide, folderOf, SIDES, sliceKey, type Layout, type Partition, type Side } from '../../folder/layout/layout';
import { stillMissed, type Missed } from './missing-files';
import { slicesByCorrection } from './moving-corrections';
import { folderColumns, lacksColumns, type FolderColumns } from './own-columns';
import { checkOwnership } from '../../folder/layout/ownership';
import { planEntries, removalNotices, repairRemovals, type Incoming } from './plan-entries';
import {
  filesNotice,
  findStoredFiles,
  inSliceOrder,
  markOf,
  type Stored,
  type StoredFile,
} from '../../folder/data/stored-files';
import { countStored, keptCount, type CountedFile } from '../../folder/data/stored-groups';
import { splitsBy } from '../../folder/data/stored-rows';
import { baseFolder, targetOf, type Target } from '../../folder/layout/target';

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

interface SidePlan extends SideChanges {
  partitions: PartitionPlan[];
  tables: Stored['tables'];
  missed: Missed;
}

export interface Plan extends Pick<FolderColumns, 'target' | 'extension'> {
  isOwned: boolean;
  keepable: string[];
  merge: Merge;
  index: RowIndex;
  entries: PlanEntry[];
  /** The input's rows inside the filters. */
  selected: Incoming[];
  gaps: Gaps;
  notices: Notice[];
  /** The dates that get clean rows. */
  cleanDates: string[];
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
  const added = new Set(incoming.map(sliceKey));
  for (const file of files) {
    // A CSV partition is one file, and only in one file do added rows follow the stored ones.
    const takesMore =
      isKeeping || file.groups.some((group) => !group.date || !group.country || added.has(sliceKey(group)));
    const isInTheWay = (layout.format === 'csv' || takesMore) && plans.has(folderOf(layout, file.partition));
    if (isInTheWay || keptCount(file) < file.rows || lacksColumns(layout, file))
      planFor(file.partition).superseded.push(file);
  }
  return [...plans.values()];
}

const onSide = (rows: readonly Incoming[], wanted: Side): Incoming[] => rows.filter(({ side }) => side === wanted);

async function checkInputIsSafe(dataset: Dataset, root: string, partitions: PartitionPlan[]): Promise<void> {
  const going = partitions.flatMap(({ superseded }) => superseded.map(({ path }) => path));
  const paths = new Set(await mapFiles(going, (path) => identityOf(join(root, path))));
  for (const { path } of going.length ? dataset.files : [])
    if (paths.has(await identityOf(path))) throw new TamizError('input_in_output', { path });
}

async function checkIsOtherFolder({ files: [first] }: Dataset, root: string): Promise<void> {
  if (first?.stored && (await identityOf(first.path)) === (await identityOf(root)))
    throw new TamizError('folder_into_itself', { path: root });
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
function forCounting(dates: ReadonlySet<string | null>, layout: Layout, files: readonly StoredFile[]): StoredFile[] {
  const isLeftAlone = (file: StoredFile): boolean =>
    !!file.partition.date && !dates.has(file.partition.date) && !lacksColumns(layout, file);
  return files.map((file) => (isLeftAlone(file) ? file : { ...file, slices: undefined }));
}

async function planOf(dataset: Dataset, job: Job, context: RejectedContext, index: RowIndex): Promise<Plan> {
  const { database, settings } = dataset;
  const wanted = targetOf(job, context);
  const { root } = wanted;
  const isKeeping = settings.output.existing !== 'replace';
  const { repair } = dataset;
  if (!repair) await checkIsOtherFolder(dataset, root);
  const isOwned = await checkOwnership(wanted, settings);
  const origins = originsOnDemand(root);
  const inventory = await readInventory(root);
  const stored = await bySide(async (side) => {
    const found = await findStoredFiles(database, root, wanted.layouts[side], { inventory });
    return { ...found, files: inSliceOrder(found.files) };
  });
  // A repair knows its rows by their places in these files.
  if (repair && repair.mark !== markOf(SIDES.flatMap((side) => stored[side].files)))
    throw new TamizError('repair_outdated', { path: root });
  const { target, extension, unkept, notices: ofColumns } = await folderColumns(wanted, settings, stored, origins);
  const keepable = unkept.filter((column) => dataset.ignored.some((heading) => sameHeading(heading, column)));
  if (keepable.length) ofColumns.push({ code: 'columns_keepable', params: { columns: keepable.join(', ') } });

  const selected = await selectedRows(dataset);
  const input = { dataset, context, earlier: await earlierRowsOf(dataset) };
  const ownDates = selected.map(({ date }) => date);
  const concerned = repair ? new Set([...repair.dates, ...ownDates]) : await concernedDates(input, index, ownDates);
  const { layouts } = target;
  const files = await bySide((side) =>
    countStored(database, root, layouts[side], forCounting(concerned, layouts[side], stored[side].files)),
  );
  const folder = await bySide((side) => Promise.resolve({ root, job, layout: layouts[side], isLenient: true }));
  const held = {
    sides: folder,
    files,
    concerned,
    origins,
    entries: await openEntries(database, index, [...concerned]),
  };
  const merging = repair ? decideKnownPairs(input, held, repair) : merge(input, held, selected);
  const merged = await namingDamagedEntries(database, held.entries, merging);
  const changes = await bySide((side) => changesOn(side, files[side], merged));
  const incoming = selected
    .map((slice) => ({ ...slice, n: slice.n - (changes[slice.side].skipped.get(sliceKey(slice)) ?? 0) }))
    .filter(({ n }) => n);

  const entries = planEntries(changes, { selected, incoming, replaced: merged.replaced, isKeeping });
  const sides = await bySide(async (side) => {
    const partitions = planPartitions(layouts[side], onSide(incoming, side), changes[side].files, isKeeping);
    await checkInputIsSafe(dataset, root, partitions);
    const missed = stillMissed(stored[side].missing, side, { entries, selected, replaced: merged.replaced });
    return { ...changes[side], partitions, tables: stored[side].tables, missed };
  });
  const gaps = repair ? gapsAmong([]) : await gapsOf(dataset, entries);
  return {
    ...{ target, extension, isOwned, merge: merged, index, selected, sides, entries, gaps, keepable },
    cleanDates: [...new Set(incoming.flatMap(({ side, date }) => (side === 'clean' && date ? [date] : [])))].sort(),
    notices: [
      ...(repair?.kind ? repairRemovals(entries, repair.kind) : removalNotices(entries)),
      ...(await slicesByCorrection(dataset, entries)),
      ...merged.notices,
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
export async function planExport(dataset: Dataset, job: Job, context: RejectedContext): Promise<Plan> {
  const target = targetOf(job, context);
  const index = await readingOutput(target, openIndex(target));
  return readingOutput(target, namingDamagedIndex(dataset.database, index, planOf(dataset, job, context, index)));
}
