// Stages what the folder keeps of an export besides its data: its source rows, and the index of each month that it changes.
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { TamizError } from '../../../../shared/errors';
import { join as joinSql, sql, type Sql } from '../../../../shared/sql/sql';
import type { Database } from '../../database/database';
import { databasePath } from '../../database/paths';
import { isOn } from '../../dataset/rows/days';
import { countParquetRows } from '../../folder/layout/data-files';
import { SIDES, sliceKey, type Partition } from '../../folder/layout/layout';
import { namingDamagedIndex } from '../../folder/source-rows/entries';
import {
  entriesIn,
  ENTRY_COLUMNS,
  entryOf,
  monthFile,
  monthOf,
  monthPath,
  ROWS_FORMAT,
} from '../../folder/source-rows/row-index';
import { asWritten, inRowShape, type RowColumns } from '../../folder/source-rows/row-shape';
import { ABOUT_FILE, rebuiltSetName, setFolder, setName, type AboutSet } from '../../folder/source-rows/source-sets';
import { fingerprint, mapFiles, STAGING, writeState } from '../../system/files';
import { countBySlice, isInSlices } from '../../folder/data/stored-groups';
import { inputColumns, selectedRowsOn } from '../merge/input-rows';
import type { Plan } from '../planning/plan';

/** A file under `.tamiz/` that the export puts in place. */
export interface StagedState {
  staged: string;
  path: string;
  sha256: string;
}

interface Run {
  id: string;
  set: string;
}

interface PlannedFile {
  path: string;
  rows: Sql;
  /** How many it must hold, where that is known beforehand. */
  count?: number;
}

/** A container's user may have no name. */
function userName(): string | null {
  try {
    return userInfo().username;
  } catch {
    return null;
  }
}

function byMonth<T extends Partition>(slices: readonly T[]): Map<string, T[]> {
  const months = new Map<string, T[]>(slices.map(({ date }) => [monthOf(date), []]));
  for (const slice of slices) months.get(monthOf(slice.date))?.push(slice);
  return months;
}

const columnsOf = ({ merge }: Plan, { id }: Run): RowColumns => ({
  ...inputColumns(merge.input),
  source_export: sql`${Number(id)}`,
});

const sourceFiles = (plan: Plan, run: Run): PlannedFile[] =>
  [...byMonth(plan.selected)].map(([month, slices]) => ({
    path: `${setFolder(run.set)}/${monthFile(month)}`,
    rows: sql`SELECT ${asWritten(columnsOf(plan, run))} FROM ${selectedRowsOn(plan.merge.input, slices)}`,
    count: slices.reduce((sum, { n }) => sum + n, 0),
  }));

/**
 * Each changed slice gets its entries anew: those of the rows that stay, and then those of the written rows. The other
 * slices keep theirs, also where a row has since gone from its data file.
 */
function indexFiles(plan: Plan, run: Run, withRebuilt: ReadonlySet<string>): PlannedFile[] {
  const { merge, index, sides } = plan;
  const rebuiltSet = rebuiltSetName(run.set);
  const isWritten = sql`if(rejected, ${sides.rejected.isWritten}, ${sides.clean.isWritten})`;
  return [...byMonth(changedSlices(plan, withRebuilt))].flatMap(([month, slices]): PlannedFile[] => {
    const kept = sql`(FROM ${merge.decisions} WHERE action = 'keep' AND ${isOn(slices)})`;
    const rebuilt = sql`(SELECT * EXCLUDE (id) REPLACE (id AS source_id) FROM ${merge.rebuilt} WHERE ${isInSlices(slices)})`;
    const written = sql`(SELECT ${inRowShape(columnsOf(plan, run))} FROM ${selectedRowsOn(merge.input, slices)} WHERE ${isWritten})`;
    const parts = [
      sql`SELECT ${ENTRY_COLUMNS} FROM ${entriesIn(index, [month])}
        WHERE NOT ${isInSlices(slices)} OR entry IN (SELECT entry FROM ${kept}) ORDER BY entry`,
      sql`SELECT ${entryOf(rebuiltSet)} FROM ${rebuilt} SEMI JOIN ${kept} ON source_id = stored_id ORDER BY source_id`,
      sql`SELECT ${entryOf(run.set)} FROM ${written} ORDER BY source_id`,
    ];
    const hasRebuilt = slices.some((slice) => withRebuilt.has(sliceKey(slice)));
    return [
      {
        path: monthPath(index, month),
        rows: joinSql(
          parts.map((part) => sql`(${part})`),
          sql` UNION ALL `,
        ),
      },
      ...(hasRebuilt ? [{ path: `${setFolder(rebuiltSet)}/${monthFile(month)}`, rows: sql`FROM ${rebuilt}` }] : []),
    ];
  });
}

/** Those that gain or lose a row. Also those of the input that hold rebuilt rows, which then need no rebuilding again. */
function changedSlices({ selected, sides }: Plan, withRebuilt: ReadonlySet<string>): Partition[] {
  const slices = [
    ...SIDES.flatMap((side) => sides[side].partitions.flatMap(({ incoming }) => incoming)),
    ...SIDES.flatMap((side) => sides[side].files.flatMap(({ groups }) => groups.filter(({ leaving }) => leaving))),
    ...selected.filter((slice) => withRebuilt.has(sliceKey(slice))),
  ];
  return [...new Map(slices.map((slice) => [sliceKey(slice), slice])).values()];
}

/** `files` are by the paths at which they are staged. */
async function checkCounts(database: Database, files: ReadonlyMap<string, PlannedFile>): Promise<void> {
  const counts = await countParquetRows(database, [...files.keys()]);
  for (const [staged, { path, count }] of files) {
    const found = counts.get(staged) ?? 0;
    if (count !== undefined && found !== count) throw new TamizError('check_staged', { path, expected: count, found });
  }
}

export async function stageSources(plan: Plan, id: string, timestamp: string): Promise<StagedState[]> {
  const { merge, target, index } = plan;
  const { database, files: inputs } = merge.input.dataset;
  const run = { id, set: setName(id, timestamp) };
  const rebuilt = await countBySlice(database, sql`(SELECT date, slice_country AS country FROM ${merge.rebuilt})`);
  const withRebuilt = new Set(rebuilt.keys());
  const planned = [...sourceFiles(plan, run), ...indexFiles(plan, run, withRebuilt)];
  const files = planned.map((file, at) => ({ ...file, staged: `${STAGING}/rows-${at}` }));
  const inStaging = ({ staged }: { staged: string }): string => join(target.root, staged);
  const writing = database.inLanes(files, (runInLane, file) =>
    runInLane(sql`COPY (${file.rows}) TO ${databasePath(inStaging(file))} (${ROWS_FORMAT})`),
  );
  await namingDamagedIndex(database, index, writing);

  await checkCounts(database, new Map(files.map((file) => [inStaging(file), file])));

  const about = { staged: `${STAGING}/about`, path: `${setFolder(run.set)}/${ABOUT_FILE}` };
  await writeState(inStaging(about), {
    user: userName(),
    files: inputs.map(({ name: file, notation }) => ({ name: file, notation })),
  } satisfies AboutSet);
  return mapFiles([...files, about], async (file) => ({
    ...{ staged: file.staged, path: file.path },
    sha256: (await fingerprint(inStaging(file), true)).sha256,
  }));
}
