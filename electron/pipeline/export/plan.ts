import { join } from 'node:path';
import { describeError, TamizError } from '../../../shared/errors';
import type { Notice } from '../../../shared/messages';
import type { Gap, PlanEntry } from '../../../shared/results';
import { sql } from '../../../shared/sql/sql';
import type { Dataset } from '../dataset/dataset';
import { identityOf, mapFiles } from '../system/files';
import { explained, errorCode } from '../system/system-errors';
import { listMatches, sliceKey, type Matches, type TouchedSlice } from './compare';
import { gapNotices, gapsOf } from './gaps';
import { folderOf, type Layout, type Partition, type Side } from './layout';
import { checkOwnership } from './ownership';
import { planEntries, removalNotices, type Incoming } from './plan-entries';
import { findStoredFiles, type Stored, type StoredFile } from './stored-files';
import { splitsBy, storedGroups, type StoredGroup } from './stored-groups';
import { baseFolder, type Target } from './target';

/** A partition that the export writes or empties. */
export interface PartitionPlan {
  partition: Partition;
  folder: string;
  newRows: number;
  /** The files that go, each with the rows that must be carried over from it. */
  superseded: { file: StoredFile; kept: StoredGroup[] }[];
}

export interface Plan {
  isOwned: boolean;
  entries: PlanEntry[];
  touched: TouchedSlice[];
  /** Until `withMatches`, all stored rows of these slices count as removed. */
  uncompared: TouchedSlice[];
  gaps: Gap[];
  notices: Notice[];
  /** The dates that get clean rows. */
  cleanDates: string[];
  sides: Record<Side, { partitions: PartitionPlan[]; tables: Stored['tables'] }>;
}

type StoredSide = Stored & { groups: StoredGroup[][] };

function planPartitions(
  layout: Layout,
  incoming: Incoming[],
  { files, groups }: StoredSide,
  isAdding: boolean,
): PartitionPlan[] {
  const plans = new Map<string, PartitionPlan>();
  const [byDate, byCountry] = [splitsBy(layout, 'date'), splitsBy(layout, 'country')];
  const planFor = ({ date, country }: Partition): PartitionPlan => {
    const partition = { date: byDate ? date : null, country: byCountry ? country : null };
    const folder = folderOf(layout, partition);
    const plan = plans.get(folder) ?? { partition, folder, newRows: 0, superseded: [] };
    plans.set(folder, plan);
    return plan;
  };
  for (const slice of incoming) if (slice.side === layout.side) planFor(slice).newRows += slice.n;
  files.forEach((file, index) => {
    const own = groups[index] ?? [];
    // A CSV partition is one file, and only in one file do added rows follow the stored ones.
    const isInTheWay = (layout.format === 'csv' || isAdding) && plans.has(folderOf(layout, file.partition));
    if (isInTheWay || own.some(({ replaced }) => replaced))
      planFor(file.partition).superseded.push({ file, kept: own.filter(({ replaced }) => !replaced) });
  });
  return [...plans.values()];
}

function touchedSlices(selected: readonly Incoming[], { files, groups }: StoredSide): TouchedSlice[] {
  const slices = new Map<string, TouchedSlice>();
  for (const { side, date, country, n } of selected)
    if (side === 'clean') slices.set(sliceKey({ date, country }), { date, country, files: [], rows: n });
  files.forEach((file, at) => {
    for (const group of groups[at]?.filter(({ isTouched }) => isTouched) ?? []) {
      const slice = slices.get(sliceKey(group)) ?? { date: group.date, country: group.country, files: [], rows: 0 };
      slices.set(sliceKey(group), { ...slice, files: [...slice.files, file] });
    }
  });
  return [...slices.values()];
}

async function checkInputIsSafe(dataset: Dataset, root: string, partitions: PartitionPlan[]): Promise<void> {
  const going = partitions.flatMap(({ superseded }) => superseded.map(({ file }) => file.path));
  const paths = new Set(await mapFiles(going, (path) => identityOf(join(root, path))));
  for (const { path } of going.length ? dataset.files : [])
    if (paths.has(await identityOf(path))) throw new TamizError('input_in_output', { path });
}

async function planOf(dataset: Dataset, target: Target): Promise<Plan> {
  const { database, settings } = dataset;
  const { root, layouts } = target;
  const isAdding = settings.output.existing === 'add';
  const isOwned = await checkOwnership(target, settings);
  const selected = await database.rows<Incoming>(sql`
    SELECT CAST(date AS VARCHAR) AS date, country, if(rejected, 'rejected', 'clean') AS side, sum(n) AS n
    FROM ${dataset.judged(sql`counts`)} WHERE selected GROUP BY ALL`);
  const notices: Notice[] = [];
  const readSide = async (layout: Layout): Promise<StoredSide> => {
    const { files, tables } = await findStoredFiles(database, root, layout);
    const groups = await storedGroups(dataset, root, layout, files);
    if (files.some(({ hasOldSpelling }, at) => hasOldSpelling && groups[at]?.some(({ replaced }) => !replaced)))
      notices.push({ code: 'spellings_mixed', params: { path: join(root, baseFolder(layout)) } });
    return { files, tables, groups };
  };
  const stored = { clean: await readSide(layouts.clean), rejected: await readSide(layouts.rejected) };

  const touched = touchedSlices(selected, stored.clean);
  const overlapping = touched.filter(({ files, rows }) => files.length && rows);
  const matches = isAdding ? await listMatches(dataset, target, overlapping) : undefined;
  const lacking = (slice: Incoming): number =>
    slice.n - (slice.side === 'clean' ? (matches?.get(sliceKey(slice)) ?? 0) : 0);
  const incoming = isAdding
    ? selected.map((slice) => ({ ...slice, n: lacking(slice) })).filter(({ n }) => n)
    : selected;

  const planSide = async (side: Side): Promise<Plan['sides'][Side]> => {
    const partitions = planPartitions(layouts[side], incoming, stored[side], isAdding);
    await checkInputIsSafe(dataset, root, partitions);
    return { partitions, tables: stored[side].tables };
  };
  const sides = { clean: await planSide('clean'), rejected: await planSide('rejected') };
  const groups = { clean: stored.clean.groups.flat(), rejected: stored.rejected.groups.flat() };
  const entries = planEntries(incoming, groups, isAdding);
  const cleanDates = [
    ...new Set(incoming.flatMap(({ side, date }) => (side === 'clean' && date ? [date] : []))),
  ].sort();
  const gaps = await gapsOf(dataset, entries);
  notices.push(...gapNotices(gaps));
  return { isOwned, sides, cleanDates, notices, entries, touched, uncompared: isAdding ? [] : overlapping, gaps };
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

export function withMatches(plan: Plan, matches: Matches): Plan {
  const entries = plan.entries.map((entry): PlanEntry => {
    const [unchanged, { added, removed }] = [matches.get(sliceKey(entry)), entry.changes];
    return unchanged
      ? { ...entry, changes: { added: added - unchanged, removed: removed - unchanged, unchanged } }
      : entry;
  });
  return { ...plan, entries, uncompared: [], notices: [...removalNotices(entries), ...plan.notices] };
}

/** DuckDB's first line says what is wrong and a later one where; the rest is advice about its own options. */
const readerComplaint = (error: unknown): string =>
  describeError(error)
    .split('\n')
    .filter((line, at) => at === 0 || /^\s*file = /.test(line))
    .join(' ')
    .replace(/\s+/g, ' ');
