import { realpath } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { isOneOfNames, isReplaced, storedCountry } from '../../../shared/catalogue/slices';
import { describeError, TamizError } from '../../../shared/errors';
import type { Notice } from '../../../shared/messages';
import type { PlanEntry } from '../../../shared/results';
import { asText, parseCompactDate, tableOf } from '../../../shared/sql/functions';
import { identifier, sql, type Sql } from '../../../shared/sql/sql';
import type { Dataset } from '../dataset/dataset';
import { readDataFiles } from './data-files';
import { folderOf, partsOf, SIDES, type Layout, type Part, type Partition, type Side } from './layout';
import { checkOwnership } from './ownership';
import { findStoredFiles, type Stored, type StoredFile } from './stored-files';
import { baseFolder, type Target } from './target';

/** Rows of one stored file that share their fate. */
export interface StoredGroup extends Partition {
  source: string | null;
  replaced: boolean;
  n: number;
}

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
  notices: Notice[];
  /** The dates that get clean rows. */
  cleanDates: string[];
  sides: Record<Side, { partitions: PartitionPlan[]; tables: Stored['tables'] }>;
}

type Incoming = Partition & { side: Side; n: number };

const GROUP_TYPES = { index: 'INTEGER', date: 'STRING', country: 'STRING', source: 'STRING', n: 'BIGINT' };

const splitsBy = (layout: Layout, part: Part): boolean => partsOf(layout).includes(part);

/** What tells stored rows apart inside a file. A part that the folder gives is NULL here. */
export function groupColumns(layout: Layout): Record<'date' | 'country' | 'source', Sql> {
  const { side, sliceColumns } = layout;
  const inFile = (part: Part, value: Sql): Sql => (splitsBy(layout, part) ? sql`NULL::VARCHAR` : value);
  const country = identifier(sliceColumns.country);
  return {
    date: inFile('date', asText(parseCompactDate(sql`replace(${asText(identifier(sliceColumns.date))}, '-', '')`))),
    country: inFile('country', side === 'clean' ? country : storedCountry(country)),
    source: side === 'clean' ? sql`NULL::VARCHAR` : sql`source_file`,
  };
}

async function storedGroups(
  dataset: Dataset,
  root: string,
  layout: Layout,
  files: StoredFile[],
): Promise<StoredGroup[][]> {
  if (!files.length) return [];
  const { database, settings } = dataset;
  const paths = files.map(({ path }) => join(root, path));
  const { date, country, source } = groupColumns(layout);
  const found = await database.rows<Partition & { _file: string; source: string | null; n: number }>(sql`
    SELECT _file, ${date} AS date, ${country} AS country, ${source} AS source, count(*) AS n FROM ${readDataFiles(layout, paths)} GROUP BY 1, 2, 3, 4`);
  const indexes = new Map(paths.map((path, index) => [path, index]));
  const groups = found.map(({ _file, source: name, n, ...inFile }) => {
    const index = indexes.get(resolve(_file)) ?? -1;
    const { partition } = files[index] ?? {};
    if (!partition) throw new Error(`DuckDB read a file that was not asked for: ${_file}`);
    return {
      index,
      date: partition.date ?? inFile.date,
      country: partition.country ?? inFile.country,
      source: name,
      n,
    };
  });
  const isInInput = sql`(day, country) IN (SELECT (date, country) FROM ${dataset.judged(sql`counts`)} WHERE selected AND known_country AND date IS NOT NULL)`;
  const replaced = isReplaced(
    settings,
    { date: sql`day`, country: sql`country`, sourceFile: sql`source`, isInInput },
    isOneOfNames(dataset.files.map(({ name }) => name)),
  );
  const judged = await database.rows<StoredGroup & { index: number }>(sql`
    SELECT index, date, country, source, n, ${replaced} AS replaced
    FROM (SELECT *, CAST(date AS DATE) AS day FROM ${tableOf(groups, GROUP_TYPES)})`);
  const byFile = files.map((): StoredGroup[] => []);
  for (const group of judged) byFile[group.index]?.push(group);
  return byFile;
}

function planPartitions(
  layout: Layout,
  incoming: Incoming[],
  files: StoredFile[],
  groups: StoredGroup[][],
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
    // A CSV partition is one file, so new rows always mean writing it again.
    const isInTheWay = layout.format === 'csv' && plans.has(folderOf(layout, file.partition));
    if (isInTheWay || own.some(({ replaced }) => replaced))
      planFor(file.partition).superseded.push({ file, kept: own.filter(({ replaced }) => !replaced) });
  });
  return [...plans.values()];
}

function planEntries(incoming: Incoming[], stored: Record<Side, StoredGroup[]>): PlanEntry[] {
  const entries = new Map<string, PlanEntry>();
  const entryFor = ({ date, country }: Partition, action: PlanEntry['action']): PlanEntry => {
    const key = `${date ?? '~'} ${country ?? '~'}`;
    const entry = entries.get(key) ?? {
      date,
      country,
      action,
      before: { clean: 0, rejected: 0 },
      after: { clean: 0, rejected: 0 },
    };
    entries.set(key, entry);
    return entry;
  };
  for (const side of SIDES) {
    for (const group of stored[side]) {
      const entry = entryFor(group, 'kept');
      entry.before[side] += group.n;
      if (group.replaced) entry.action = 'replaced';
      else entry.after[side] += group.n;
    }
  }
  for (const slice of incoming) {
    const entry = entryFor(slice, 'new');
    entry.after[slice.side] += slice.n;
    if (entry.action === 'kept') entry.action = 'new';
  }
  return [...entries].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, entry]) => entry);
}

async function checkInputIsSafe(dataset: Dataset, root: string, partitions: PartitionPlan[]): Promise<void> {
  const going = partitions.flatMap(({ superseded }) => superseded.map(({ file }) => file.path));
  if (!going.length) return;
  const realRoot = await realpath(root);
  const paths = new Set(going.map((path) => join(realRoot, path)));
  for (const { path } of dataset.files) {
    if (paths.has(await realpath(path).catch(() => path))) throw new TamizError('input_in_output', { path });
  }
}

/** Works out what an export would change. It only reads. */
export async function planExport(dataset: Dataset, target: Target): Promise<Plan> {
  const { database } = dataset;
  const { root, layouts } = target;
  const incoming = await database.rows<Incoming>(sql`
    SELECT CAST(date AS VARCHAR) AS date, country, if(rejected, 'rejected', 'clean') AS side, sum(n) AS n
    FROM ${dataset.judged(sql`counts`)} WHERE selected GROUP BY ALL`);
  const stored: Record<Side, StoredGroup[]> = { clean: [], rejected: [] };
  const notices: Notice[] = [];
  const planSide = async (layout: Layout): Promise<Plan['sides'][Side]> => {
    const { files, tables } = await findStoredFiles(database, root, layout);
    const groups = await storedGroups(dataset, root, layout, files);
    stored[layout.side] = groups.flat();
    if (files.some(({ hasOldSpelling }, at) => hasOldSpelling && groups[at]?.some(({ replaced }) => !replaced)))
      notices.push({ code: 'spellings_mixed', params: { path: join(root, baseFolder(layout)) } });
    const partitions = planPartitions(layout, incoming, files, groups);
    await checkInputIsSafe(dataset, root, partitions);
    return { partitions, tables };
  };
  try {
    const isOwned = await checkOwnership(target, dataset.settings);
    const sides = { clean: await planSide(layouts.clean), rejected: await planSide(layouts.rejected) };
    const cleanDates = [
      ...new Set(incoming.flatMap(({ side, date }) => (side === 'clean' && date ? [date] : []))),
    ].sort();
    return { isOwned, sides, cleanDates, notices, entries: planEntries(incoming, stored) };
  } catch (error) {
    throw error instanceof TamizError
      ? error
      : new TamizError('output_unreadable', { path: root, detail: readerComplaint(error) });
  }
}

/** DuckDB's first line says what is wrong and a later one where; the rest is advice about its own options. */
const readerComplaint = (error: unknown): string =>
  describeError(error)
    .split('\n')
    .filter((line, at) => at === 0 || /^\s*file = /.test(line))
    .join(' ')
    .replace(/\s+/g, ' ');
