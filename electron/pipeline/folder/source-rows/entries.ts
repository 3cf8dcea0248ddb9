// Reads the index's entries together with the source rows that they name.
import { join } from 'node:path';
import { TamizError } from '../../../../shared/errors';
import { asText } from '../../../../shared/sql/functions';
import { join as joinSql, sql, type Sql } from '../../../../shared/sql/sql';
import type { Database } from '../../database/database';
import { isOn } from '../../dataset/rows/days';
import { exists, mapFiles } from '../../system/files';
import { namingTheFile } from '../data/damaged-file';
import { entriesIn, monthFile, monthOf, monthPath, type RowIndex } from './row-index';
import { asRead, NO_ROWS, ROW_COLUMNS, withValues } from './row-shape';
import { readKeptFiles, setFile, timeOfSet } from './source-sets';

type Dates = readonly (string | null)[];

/** The source rows that one set has of one month, and the dates on which the index names any. */
interface SetFile {
  set: string;
  path: string;
  dates: Dates;
}

export interface Entries {
  index: RowIndex;
  /** Without those that are lost. Their entries then count for nothing, and their rows are rebuilt. */
  files: SetFile[];
}

const onDates = (dates: Dates): Sql => isOn(dates.map((date) => ({ date })));

/** Where `work` fails because one of these files is damaged, the error names that file. */
export function namingDamaged<T>(database: Database, paths: readonly string[], work: Promise<T>): Promise<T> {
  const readWhole = (some: readonly string[]): Promise<void> =>
    database.run(sql`SELECT min(COLUMNS(*)) FROM ${readKeptFiles(some)}`);
  return work.catch(async (error: unknown) => {
    if (error instanceof TamizError || !paths.length) throw error;
    const failure = await readWhole(paths).catch((own: unknown) => own);
    const named = failure && (await namingTheFile(failure, paths, String, readWhole));
    const isNamed = named instanceof TamizError && named.code === 'output_unreadable';
    throw isNamed ? new TamizError('source_rows_unreadable', named.params) : error;
  });
}

export function namingDamagedIndex<T>(database: Database, index: RowIndex, work: Promise<T>): Promise<T> {
  const paths = index.months.map((month) => join(index.root, monthPath(index, month)));
  return namingDamaged(database, paths, work);
}

export function namingDamagedEntries<T>(database: Database, { index, files }: Entries, work: Promise<T>): Promise<T> {
  const paths = files.map(({ path }) => path);
  return namingDamagedIndex(database, index, namingDamaged(database, paths, work));
}

/** For reading those of these dates. */
export async function openEntries(database: Database, index: RowIndex, dates: Dates): Promise<Entries> {
  const finding = database.rows<{ set: string; dates: Dates }>(sql`
    SELECT source_set AS "set", list(${asText(sql`date`)}) AS dates FROM (
      SELECT DISTINCT source_set, date FROM ${entriesIn(index, dates.map(monthOf))} WHERE ${onDates(dates)})
    GROUP BY source_set, date_trunc('month', date) ORDER BY ALL`);
  // A folder can come from anywhere, so only the name of a set is taken for a path.
  const named = (await namingDamagedIndex(database, index, finding)).filter(({ set }) => timeOfSet(set));
  const files = named.map((one) => ({
    ...one,
    path: setFile(index.root, one.set, monthFile(monthOf(one.dates[0] ?? null))),
  }));
  const isThere = await mapFiles(files, ({ path }) => exists(path));
  return { index, files: files.filter((_, at) => isThere[at]) };
}

/**
 * The source rows of one side's entries on these dates, as `withValues` gives them. Each has its `entry`, its `source_set`
 * and the `run_time` that its data file should show.
 */
export function entriesOn({ index, files }: Entries, dates: Dates, isRejected: boolean): Sql {
  const wanted = new Set(dates);
  const sets = files.flatMap(({ set, path, dates: own }) => {
    const shared = own.filter((date) => wanted.has(date));
    const rows = sql`SELECT ${set} AS source_set, coalesce(stored_at, if(source_export IS NULL, NULL, ${timeOfSet(set) ?? null})) AS run_time,
      ${ROW_COLUMNS} FROM ${asRead(readKeptFiles([path]))} WHERE ${onDates(shared)} AND rejected = ${isRejected}`;
    return shared.length ? [rows] : [];
  });
  const none = sql`SELECT NULL::VARCHAR AS source_set, NULL::VARCHAR AS run_time, * FROM ${NO_ROWS}`;
  const named = sql`(SELECT entry, source_set, source_id FROM ${entriesIn(index, dates.map(monthOf))}
    WHERE ${onDates(dates)} AND rejected = ${isRejected})`;
  return withValues(
    sql`(FROM (${joinSql(sets.length ? sets : [none], sql` UNION ALL `)}) JOIN ${named} USING (source_set, source_id))`,
  );
}
