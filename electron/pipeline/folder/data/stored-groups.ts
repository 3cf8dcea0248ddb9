// How many rows each stored file holds of each slice, and how many of those leave.
import { asText, tableOf } from '../../../../shared/sql/functions';
import { sql, type Sql } from '../../../../shared/sql/sql';
import type { Database } from '../../database/database';
import { isAmong } from '../../database/pair-up';
import { fileIndexOf } from '../../dataset/rows/loaded-file';
import { sliceKey, type Layout, type Partition } from '../layout/layout';
import type { StoredFile } from './stored-files';
import { unnumberedRows, type IndexedFile } from './stored-rows';

/** The rows of one slice in one stored file. */
export interface StoredGroup extends Partition {
  n: number;
  /** How many of them the export takes out. */
  leaving: number;
}

export interface CountedFile extends IndexedFile {
  groups: StoredGroup[];
}

export const keptCount = ({ groups }: CountedFile): number =>
  groups.reduce((sum, { n, leaving }) => sum + n - leaving, 0);

type Count = Partition & { index: number; n: number };

const countByGroup = (database: Database, rows: Sql): Promise<Count[]> =>
  database.rows(sql`SELECT index, ${asText(sql`date`)} AS date, country, n FROM (
    SELECT ${fileIndexOf(sql`_stored`)} AS index, date, country, count(*) AS n FROM ${rows} GROUP BY ALL)`);

/** No row leaves yet. Only files without known `slices` are read. */
export async function countStored(
  database: Database,
  root: string,
  layout: Layout,
  stored: readonly StoredFile[],
): Promise<CountedFile[]> {
  const files = stored.map((file, index): CountedFile => ({ ...file, index, rows: 0, groups: [] }));
  const unknown = files.filter(({ slices }) => !slices);
  const rows = sql`(SELECT _stored, _slice_date AS date, _slice_country AS country FROM ${unnumberedRows(root, layout, unknown)})`;
  const counts = files
    .flatMap(({ index, slices = [] }) => slices.map(([date, country, n]): Count => ({ index, date, country, n })))
    .concat(unknown.length ? await countByGroup(database, rows) : []);
  for (const { index, ...group } of counts) {
    const file = files[index];
    if (!file) throw new Error('DuckDB read a file that was not asked for');
    file.rows += group.n;
    file.groups.push({ ...group, leaving: 0 });
  }
  return files;
}

/** `leaving` has the `_stored`, `date` and `country` of each row that goes. */
export async function withRowsLeaving(
  database: Database,
  files: readonly CountedFile[],
  leaving: Sql,
): Promise<CountedFile[]> {
  const counts = await countByGroup(database, leaving);
  const byGroup = new Map(counts.map((count) => [`${count.index} ${sliceKey(count)}`, count.n]));
  return files.map((file) => ({
    ...file,
    groups: file.groups.map((group) => ({ ...group, leaving: byGroup.get(`${file.index} ${sliceKey(group)}`) ?? 0 })),
  }));
}

export const hasSlice = (country: Sql = sql`slice_country`): Sql => sql`(date IS NOT NULL AND ${country} IS NOT NULL)`;

/** Of a row with a `date` and this `country`. */
export function isInSlices(slices: readonly Partition[], country: Sql = sql`slice_country`): Sql {
  const table = tableOf(
    slices.map((slice) => ({ day: slice.date, code: slice.country })),
    { day: 'DATE', code: 'STRING' },
  );
  return isAmong([sql`date`, country], [sql`day`, sql`code`], table);
}

/** Counts by `sliceKey`. */
export type BySlice = ReadonlyMap<string, number>;

/** `rows` have a `date` and a `country`. */
export async function countBySlice(database: Database, rows: Sql): Promise<BySlice> {
  const counts = await database.rows<Partition & { n: number }>(
    sql`SELECT ${asText(sql`date`)} AS date, country, count(*) AS n FROM ${rows} GROUP BY 1, 2`,
  );
  return new Map(counts.map((slice) => [sliceKey(slice), slice.n]));
}
