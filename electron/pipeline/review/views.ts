import { isNumeric, typedValue, type OutputColumn } from '../../../shared/catalogue/column-types';
import { FIELD, isHeader } from '../../../shared/parsing/fields';
import { hasReason, primaryReason } from '../../../shared/catalogue/verdict';
import type { Page, Row, View } from '../../../shared/review';
import { allOf, anyOf } from '../../../shared/sql/compose';
import { asText, dateLiteral } from '../../../shared/sql/functions';
import { join, name, sql, type Sql } from '../../../shared/sql/sql';
import type { Dataset } from '../dataset/dataset';
import { lineOf } from '../dataset/loaded-file';
import { columnValue } from './volumes';
import { allRows, cellsOf, readRows } from './row-query';

export const KINDS: Record<View['kind'], Sql> = {
  rejected: sql`selected AND rejected`,
  warned: sql`selected AND NOT rejected AND reasons <> 0`,
  clean: sql`selected AND NOT rejected`,
};

const folded = (text: Sql): Sql => sql`lower(strip_accents(${text}))`;

function drillCondition(dataset: Dataset, drill: NonNullable<View['drill']>): Sql {
  if ('primary' in drill) return sql`${primaryReason(dataset.settings)} = ${drill.primary}`;
  if ('column' in drill) return sql`${asText(columnValue(dataset, drill.column))} = ${drill.value}`;
  return sql`date BETWEEN ${dateLiteral(drill.from)} AND ${dateLiteral(drill.to)}`;
}

function sortKey(dataset: Dataset, column: string, columns: readonly OutputColumn[] | null): Sql {
  const own = columns?.find((candidate) => candidate.name === column);
  if (own) return typedValue(own);
  if (column === 'reasons') return sql`(${primaryReason(dataset.settings)}, reasons)`;
  return isHeader(column) ? name(FIELD[column].column) : sql`_id`;
}

function idsQuery(dataset: Dataset, view: View, columns: readonly OutputColumn[] | null): Sql {
  const { kind, reason, drill, sort } = view;
  const search = view.search?.trim();
  // Writing numbers out as text is most of a search's cost, and none can hold a letter.
  const candidates = columns?.filter(({ type }) => !isNumeric(type) || /^[\d.-]+$/.test(search ?? '')) ?? null;
  const searched = [...cellsOf(candidates), ...(columns ? [] : [sql`raw_record`, asText(lineOf())])];
  const conditions = [
    ...(reason ? [hasReason(reason)] : []),
    ...(drill ? [drillCondition(dataset, drill)] : []),
    ...(search ? [anyOf(searched.map((text) => sql`contains(${folded(text)}, ${folded(sql`${search}`)})`))] : []),
  ];
  const order = sort
    ? sql`ORDER BY ${sortKey(dataset, sort.column, columns)} ${sort.descending ? sql`DESC` : sql`ASC`}, _id`
    : sql`ORDER BY _id`;
  return sql`SELECT _id FROM ${dataset.computed(sql`(FROM ${dataset.judged()} WHERE ${KINDS[kind]})`)} WHERE ${allOf(conditions)} ${order}`;
}

const listed = new WeakMap<Dataset['files'], string>();

/** Keeps the view's row ids, in order, in the table `view_ids`, so that any page costs the same. */
async function listView(dataset: Dataset, view: View, columns: readonly OutputColumn[] | null): Promise<number> {
  const query = idsQuery(dataset, view, columns);
  const key = `${dataset.revision} ${query.render('duckdb')}`;
  if (listed.get(dataset.files) !== key) {
    listed.delete(dataset.files);
    await dataset.database.run(sql`CREATE OR REPLACE TABLE view_ids AS ${query}`);
    listed.set(dataset.files, key);
  }
  return dataset.database.count(sql`view_ids`);
}

/** Fetching the rows first keeps DuckDB from working out every cell of the table. */
export async function rowsById(
  dataset: Dataset,
  ids: readonly number[],
  columns: readonly OutputColumn[] | null,
): Promise<Row[]> {
  if (!ids.length) return [];
  // The range lets DuckDB skip the rest of the table, which the list alone does not.
  const range = sql`_id BETWEEN ${Math.min(...ids)} AND ${Math.max(...ids)}`;
  const found = sql`(FROM rows WHERE ${range} AND _id IN (${join(ids)}))`;
  return allRows(readRows(dataset, dataset.judged(found), columns, sql`list_position([${join(ids)}], _id)`));
}

/** `columns` are the profile's for the clean view, and null for the others. */
export async function pageOf(
  dataset: Dataset,
  view: View,
  columns: readonly OutputColumn[] | null,
  offset: number,
  limit: number,
): Promise<Page> {
  const total = await listView(dataset, view, columns);
  const ids = await dataset.database.rows<{ _id: number }>(
    sql`SELECT _id FROM view_ids WHERE rowid >= ${offset} AND rowid < ${offset + limit}`,
  );
  return {
    offset,
    total,
    rows: await rowsById(
      dataset,
      ids.map(({ _id }) => _id),
      columns,
    ),
  };
}

/** Unlike a page, this needs no list of the whole view. */
export async function firstCleanRows(
  dataset: Dataset,
  columns: readonly OutputColumn[],
  count: number,
): Promise<Row[]> {
  const ids = await dataset.database.rows<{ _id: number }>(
    sql`SELECT _id FROM ${dataset.judged()} WHERE ${KINDS.clean} ORDER BY _id LIMIT ${count}`,
  );
  return rowsById(
    dataset,
    ids.map(({ _id }) => _id),
    columns,
  );
}

export async function wholeView(
  dataset: Dataset,
  view: View,
  columns: readonly OutputColumn[] | null,
): Promise<{ total: number; batches: AsyncGenerator<Row[]> }> {
  const total = await listView(dataset, view, columns);
  const rows = sql`(FROM ${dataset.judged()} JOIN (SELECT _id, rowid AS _place FROM view_ids) USING (_id))`;
  return { total, batches: readRows(dataset, rows, columns, sql`_place`) };
}
