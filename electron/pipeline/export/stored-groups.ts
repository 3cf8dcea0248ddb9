import { join, resolve } from 'node:path';
import { isOneOfNames, isReplaced, storedCountry } from '../../../shared/catalogue/slices';
import { asText, parseCompactDate, tableOf } from '../../../shared/sql/functions';
import { identifier, sql, type Sql } from '../../../shared/sql/sql';
import type { Dataset } from '../dataset/dataset';
import { readDataFiles } from './data-files';
import { partsOf, type Layout, type Part, type Partition } from './layout';
import type { StoredFile } from './stored-files';

/** Rows of one stored file that share their fate. */
export interface StoredGroup extends Partition {
  source: string | null;
  /** Whether the input has rows of its slice. */
  isTouched: boolean;
  replaced: boolean;
  n: number;
}

const GROUP_TYPES = { index: 'INTEGER', date: 'STRING', country: 'STRING', source: 'STRING', n: 'BIGINT' };

export const splitsBy = (layout: Layout, part: Part): boolean => partsOf(layout).includes(part);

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

/** For each file, its rows by slice. */
export async function storedGroups(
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
    SELECT index, date, country, source, n, coalesce(${isInInput}, false) AS "isTouched", ${replaced} AS replaced
    FROM (SELECT *, CAST(date AS DATE) AS day FROM ${tableOf(groups, GROUP_TYPES)})`);
  const byFile = files.map((): StoredGroup[] => []);
  for (const group of judged) byFile[group.index]?.push(group);
  return byFile;
}
