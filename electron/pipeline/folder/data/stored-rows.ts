// The rows of stored files as one table, whatever own columns each file has.
import { join } from 'node:path';
import { storedCountry } from '../../../../shared/catalogue/slices';
import { asText, parseCompactDate, tableOf } from '../../../../shared/sql/functions';
import { identifier, join as joinSql, name, sql, type Sql } from '../../../../shared/sql/sql';
import { databasePath } from '../../database/paths';
import { idOf } from '../../dataset/rows/loaded-file';
import { readDataFiles } from '../layout/data-files';
import { partsOf, withOwnColumns, type Layout, type Part } from '../layout/layout';
import type { StoredFile } from './stored-files';

export interface IndexedFile extends StoredFile {
  /** Its place among its side's files. */
  index: number;
  /** 0 until they are counted. */
  rows: number;
}

export const splitsBy = (layout: Layout, part: Part): boolean => partsOf(layout).includes(part);

/** A row's date or country, where its folder does not give it. */
function partInFile({ side, sliceColumns }: Layout, part: Part): Sql {
  const cell = identifier(sliceColumns[part]);
  if (part === 'date') return parseCompactDate(sql`replace(${asText(cell)}, '-', '')`);
  return side === 'clean' ? cell : storedCountry(cell);
}

/** For files with the same own columns. `numbering` is worked out before anything can reorder the rows. */
function readAlike(root: string, layout: Layout, files: readonly IndexedFile[], numbering: Sql): Sql {
  const ownColumns = files[0]?.ownColumns ?? [];
  const paths = files.map(({ path }) => join(root, path));
  let passed = 0;
  const places = tableOf(
    files.map(({ path, index, partition, rows }) => ({
      _path: databasePath(join(root, path)),
      _index: index,
      _date: partition.date,
      _country: partition.country,
      _before: (passed += rows) - rows,
    })),
    { _path: 'STRING', _index: 'INTEGER', _date: 'DATE', _country: 'STRING', _before: 'BIGINT' },
  );
  const partOf = (part: Part): Sql => (splitsBy(layout, part) ? name(`_${part}`) : partInFile(layout, part));
  const columns = layout.columns.map((column) =>
    layout.ownColumns.includes(column.name) && !ownColumns.includes(column.name)
      ? sql`${asText(null)} AS ${identifier(column.name)}`
      : identifier(column.name),
  );
  return sql`SELECT ${joinSql(columns)}, ${partOf('date')} AS _slice_date, ${partOf('country')} AS _slice_country,
      ${idOf(sql`_index`, sql`(_nth - _before)`)} AS _stored
    FROM (SELECT *, ${numbering} AS _nth FROM ${readDataFiles(withOwnColumns(layout, ownColumns), paths)})
    LEFT JOIN ${places} ON _path = _file`;
}

function readAll(root: string, layout: Layout, files: readonly IndexedFile[], numbering: Sql): Sql {
  const alike = new Map<string, IndexedFile[]>();
  for (const file of files) {
    const key = JSON.stringify(file.ownColumns);
    const own = alike.get(key) ?? [];
    alike.set(key, own);
    own.push(file);
  }
  const parts = [...alike.values()].map((own) => readAlike(root, layout, own, numbering));
  return sql`(${joinSql(parts, sql` UNION ALL `)})`;
}

/**
 * The layout's columns, each row's slice (`_slice_date`, `_slice_country`) and an id in `_stored`: its file's index, and its place there
 * from 1. There must be a file. DuckDB numbers rows in the order of their files, on one thread.
 */
export const storedRows = (root: string, layout: Layout, files: readonly IndexedFile[]): Sql =>
  readAll(root, layout, files, sql`row_number() OVER ()`);

/** For files that are not counted yet, and on all threads: `_stored` tells only the file. */
export const unnumberedRows = (root: string, layout: Layout, files: readonly IndexedFile[]): Sql =>
  readAll(root, layout, files, sql`0`);
