// Stages what the folder keeps of an export besides its data: its source rows, and the index of each month that it changes.
import { userInfo } from 'node:os';
import { join, posix } from 'node:path';
import { TamizError } from '../../../../shared/errors';
import { join as joinSql, sql } from '../../../../shared/sql/sql';
import type { Database } from '../../database/database';
import { databasePath } from '../../database/paths';
import { isOn } from '../../dataset/rows/days';
import { setName, type Run } from '../../folder/history/runs';
import { countParquetRows } from '../../folder/layout/data-files';
import { SIDES, sliceKey, type Partition } from '../../folder/layout/layout';
import { namingDamagedIndex } from '../../folder/source-rows/entries';
import {
  entriesIn,
  ENTRY_COLUMNS,
  entryOf,
  monthFile,
  monthPath,
  ROWS_FORMAT,
} from '../../folder/source-rows/row-index';
import { inRowShape } from '../../folder/source-rows/row-shape';
import { ABOUT_FILE, rebuiltSetName, setFolder, type AboutSet } from '../../folder/source-rows/source-sets';
import { fingerprint, mapFiles, STAGING, writeState } from '../../system/files';
import { countBySlice, isInSlices } from '../../folder/data/stored-groups';
import type { Plan } from '../planning/plan';
import { byMonth, keptColumns, keptFiles, writtenRowsOn, type PlannedFile } from './kept-rows';

/** A file under `.tamiz/` that the export puts in place. */
export interface StagedState {
  staged: string;
  path: string;
  sha256: string;
}

/** A container's user may have no name. */
function userName(): string | null {
  try {
    return userInfo().username;
  } catch {
    return null;
  }
}

/**
 * Each changed slice gets its entries anew: those of the rows that stay, and then those of the written rows. The other
 * slices keep theirs, also where a row has since gone from its data file.
 */
function indexFiles(plan: Plan, run: Run, withRebuilt: ReadonlySet<string>): PlannedFile[] {
  const { merge, index } = plan;
  const rebuiltSet = rebuiltSetName(run.set);
  return [...byMonth(changedSlices(plan, withRebuilt))].flatMap(([month, slices]): PlannedFile[] => {
    const kept = sql`(FROM ${merge.decisions} WHERE action = 'keep' AND ${isOn(slices)})`;
    const rebuilt = sql`(SELECT * EXCLUDE (id) REPLACE (id AS source_id) FROM ${merge.rebuilt} WHERE ${isInSlices(slices)})`;
    const written = sql`(SELECT _id, kept_set, ${inRowShape(keptColumns(plan, run))} FROM ${writtenRowsOn(plan, run, slices)})`;
    const parts = [
      sql`SELECT ${ENTRY_COLUMNS} FROM ${entriesIn(index, [month])}
        WHERE NOT ${isInSlices(slices)} OR entry IN (SELECT entry FROM ${kept}) ORDER BY entry`,
      sql`SELECT ${entryOf(rebuiltSet)} FROM ${rebuilt} SEMI JOIN ${kept} ON source_id = stored_id ORDER BY source_id`,
      sql`SELECT ${entryOf(sql`kept_set`)} FROM ${written} ORDER BY _id`,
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
  const { database, files: inputs, repair } = merge.input.dataset;
  const run = { id, timestamp, number: Number(id), set: setName(id, timestamp) };
  const rebuilt = await countBySlice(database, sql`(SELECT date, slice_country AS country FROM ${merge.rebuilt})`);
  const withRebuilt = new Set(rebuilt.keys());
  const planned = [...(await keptFiles(plan, run)), ...indexFiles(plan, run, withRebuilt)];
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
    files: repair ? [] : inputs.map(({ name: file, notation }) => ({ name: file, notation })),
    index: index.folder,
    parts: planned
      .filter(({ path }) => posix.dirname(path) === setFolder(run.set))
      .map(({ path }) => posix.basename(path)),
  } satisfies AboutSet);
  return mapFiles([...files, about], async (file) => ({
    ...{ staged: file.staged, path: file.path },
    sha256: (await fingerprint(inStaging(file), true)).sha256,
  }));
}
