import { TamizError } from '../../../shared/errors';
import type { ColumnFilter, ColumnValues, Page, Row, View } from '../../../shared/review';
import { allOf, anyOf } from '../../../shared/sql/compose';
import { dateLiteral } from '../../../shared/sql/functions';
import { exactNumber, join, sql, type Sql } from '../../../shared/sql/sql';
import { makeTable, type MadeTable } from '../database/made-table';
import { report, stopIfCancelled } from '../system/task';
import type { ListedColumn, Listing } from './listing';
import { isInGroup } from './measures';
import { allRows } from './row-query';

const MOST_VALUES = 300;

const holdsText = (text: Sql, wanted: string): Sql =>
  sql`contains(lower(strip_accents(${text})), lower(strip_accents(${wanted})))`;

function passes({ kind, text, value }: ListedColumn, { values, isExcluding, min, max }: ColumnFilter): Sql {
  const limit = kind === 'date' ? dateLiteral : exactNumber;
  const isAmong = values?.length ? sql`coalesce(${text}, '') IN (${join(values)})` : sql`false`;
  return allOf([
    ...(values ? [isExcluding ? sql`NOT (${isAmong})` : isAmong] : []),
    ...(min && kind !== 'text' ? [sql`${value} >= ${limit(min)}`] : []),
    ...(max && kind !== 'text' ? [sql`${value} <= ${limit(max)}`] : []),
  ]);
}

/** The view's rows, narrowed by its group, its search and its column filters. */
export function shownRows(listing: Listing, { group, search = '', filters = {} }: View): Sql {
  const { table, prepared, condition, columns, measures } = listing;
  const wanted = search.trim();
  // Writing numbers out as text is most of a search's cost, and none can hold a letter. A cell as typed can.
  const isSearched = ({ id, kind }: ListedColumn): boolean =>
    id !== '#file' &&
    (kind !== 'number' || columns.some((column) => column.id === '#line') || /^[\d.-]+$/.test(wanted));
  const searched = columns.filter(isSearched).flatMap(({ text, asTyped }) => (asTyped ? [text, asTyped] : [text]));
  const conditions = [
    ...(measures ? [isInGroup(measures.keys, group)] : []),
    ...columns.flatMap((column) =>
      Object.hasOwn(filters, column.id) ? [passes(column, filters[column.id] ?? {})] : [],
    ),
    ...(wanted ? [anyOf(searched.map((text) => holdsText(text, wanted)))] : []),
  ];
  return sql`(FROM (FROM ${prepared(table)} WHERE ${condition}) WHERE ${allOf(conditions)})`;
}

/** The view's row ids, in order, in a table of their own, so that any page costs the same. */
function listView(listing: Listing, view: View): Promise<{ ids: MadeTable<'view_ids'>; total: number }> {
  const { database } = listing;
  const sorted = listing.columns.find(({ id }) => id === view.sort?.column);
  const first = sorted ? sql`${sorted.value} ${view.sort?.descending ? sql`DESC` : sql`ASC`}, ` : sql``;
  const query = sql`SELECT _id FROM ${shownRows(listing, view)} ORDER BY ${first}${listing.order}`;
  return database.once('view_ids', `${listing.revision} ${query.render('duckdb')}`, async () => {
    const ids = await makeTable(database, 'view_ids', sql`AS ${query}`, { phase: 'sorting' });
    return { ids, total: await database.count(ids) };
  });
}

/** Fetching the rows first keeps DuckDB from working out every cell of the table. */
export async function rowsById({ table, read }: Listing, ids: readonly number[]): Promise<Row[]> {
  if (!ids.length) return [];
  // The range lets DuckDB skip the rest of the table, which the list alone does not.
  const range = sql`_id BETWEEN ${Math.min(...ids)} AND ${Math.max(...ids)}`;
  return allRows(
    read(sql`(FROM ${table} WHERE ${range} AND _id IN (${join(ids)}))`, sql`list_position([${join(ids)}], _id)`),
  );
}

async function rowsOfQuery(listing: Listing, ids: Sql): Promise<Row[]> {
  const found = await listing.database.rows<{ _id: number }>(ids);
  return rowsById(
    listing,
    found.map(({ _id }) => _id),
  );
}

export async function pageOf(listing: Listing, view: View, offset: number, limit: number): Promise<Page> {
  const { ids, total } = await listView(listing, view);
  const wanted = sql`SELECT _id FROM ${ids} WHERE rowid >= ${offset} AND rowid < ${offset + limit}`;
  return { offset, total, rows: await rowsOfQuery(listing, wanted) };
}

/** Unlike a page, this needs no list of the whole view. */
export const firstRowsOf = (listing: Listing, count: number): Promise<Row[]> =>
  rowsOfQuery(
    listing,
    sql`SELECT _id FROM ${listing.prepared(listing.table)} WHERE ${listing.condition} ORDER BY _id LIMIT ${count}`,
  );

export interface WholeView {
  total: number;
  /** Those of the listing's table, each with its `_place`. */
  rows: Sql;
  /** No other query may interrupt them. */
  batches: AsyncGenerator<Row[]>;
}

export async function wholeView(listing: Listing, view: View): Promise<WholeView> {
  const { ids, total } = await listView(listing, view);
  const rows = sql`(FROM ${listing.table} JOIN (SELECT _id, rowid AS _place FROM ${ids}) USING (_id))`;
  async function* batches(): AsyncGenerator<Row[]> {
    let done = 0;
    report(listing.database.task, 'writing', 0);
    for await (const batch of listing.read(rows, sql`_place`)) {
      yield batch;
      report(listing.database.task, 'writing', (done += batch.length) / total);
    }
    // A stream that fails only ends early.
    stopIfCancelled(listing.database.task);
    if (done !== total) throw new TamizError('view_incomplete', { expected: total, found: done });
  }
  return { total, rows, batches: batches() };
}

/** A column's commonest values, in its own order. As in Excel, the other columns' filters apply and its own does not. */
export async function valuesOf(listing: Listing, view: View, id: string, search: string): Promise<ColumnValues> {
  const column = listing.columns.find((candidate) => candidate.id === id);
  if (!column) return { values: [], total: 0 };
  const filters = Object.fromEntries(Object.entries(view.filters ?? {}).filter(([other]) => other !== id));
  const found = await listing.database.rows<ColumnValues['values'][number] & { total: number }>(sql`
    SELECT value, rows, total FROM (
      SELECT *, count(*) OVER () AS total FROM (
        SELECT coalesce(${column.text}, '') AS value, count(*) AS rows, min(${column.value}) AS place
        FROM ${shownRows(listing, { ...view, filters })} GROUP BY 1
      ) WHERE ${holdsText(sql`value`, search.trim())} ORDER BY rows DESC, value LIMIT ${MOST_VALUES}
    ) ORDER BY place, value`);
  return { values: found.map(({ value, rows }) => ({ value, rows })), total: found[0]?.total ?? 0 };
}
