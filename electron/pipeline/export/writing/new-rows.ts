// The rows that the input gives to partitions, with the columns of their files.
import { csvValue, decimalSize, typedValue, type OutputColumn } from '../../../../shared/catalogue/column-types';
import { allOf, withStages, type Stage } from '../../../../shared/sql/compose';
import { asText, dateLiteral } from '../../../../shared/sql/functions';
import { identifier, join, name, sql, type Sql } from '../../../../shared/sql/sql';
import { makeTable, type MadeTable, type Runner } from '../../database/made-table';
import type { Dataset } from '../../dataset/dataset';
import { rowsOn } from '../../dataset/rows/days';
import { partsOf, type Layout, type Partition } from '../../folder/layout/layout';

/** A column's value as the layout's files hold it. */
const fileValue = ({ settings }: Dataset, { format }: Layout, column: OutputColumn): Sql =>
  format === 'csv' ? csvValue(column, settings.output.csv.escape_formulas) : typedValue(column);

/**
 * The new rows of these partitions, each in the order of the input.
 * They start with their `_id` and their partition: `_date` and `_country`.
 */
export function newRowsOf(dataset: Dataset, layout: Layout, partitions: readonly Partition[], only: Sql): Sql {
  const { side, columns } = layout;
  const [byDate, byCountry] = (['date', 'country'] as const).map((part) => partsOf(layout).includes(part));
  const days = dataset.checked.days.filter((day) => !byDate || partitions.some(({ date }) => date === day.date));
  const wanted = allOf([
    sql`selected AND rejected = ${side === 'rejected'}`,
    ...(byCountry ? [sql`country IN (${join(partitions.map(({ country }) => country))})`] : []),
    only,
  ]);
  const keys = sql`${byDate ? sql`date` : sql`NULL::DATE`} AS _date, ${byCountry ? sql`country` : asText(null)} AS _country`;
  const rows = sql`(SELECT *, ${keys} FROM ${dataset.judged(rowsOn(days))} WHERE ${wanted} ORDER BY _date, ${byCountry ? sql`_country,` : sql``} _id)`;
  // An amount's text names its value several times, so that is worked out first.
  const amounts: Stage = {};
  const values = columns.map((column, at) => {
    const isAmount = !column.text && !!decimalSize(column.type);
    if (isAmount) amounts[`amount_${at}`] = column.value;
    const value = fileValue(dataset, layout, isAmount ? { ...column, value: name(`amount_${at}`) } : column);
    return sql`${value} AS ${identifier(column.name)}`;
  });
  const source = withStages(
    side === 'clean' ? dataset.computed(rows) : rows,
    Object.keys(amounts).length ? [amounts] : [],
  );
  return sql`SELECT _id, _date, _country, ${join(values)} FROM ${source}`;
}

export type NewRows = MadeTable<'new_rows'>;

/** Holds a query of `newRowsOf`, for a lane to write its partitions from. */
export const makeNewRows = (lane: Runner, rows: Sql): Promise<NewRows> =>
  makeTable(lane, 'new_rows', sql`AS ${rows}`, { isOfLane: true });

/** They still have their `_id`. */
export function rowsOfPartition(table: NewRows, { date, country }: Partition): Sql {
  const isInIt = sql`${date ? sql`_date = ${dateLiteral(date)}` : sql`_date IS NULL`} AND ${country ? sql`_country = ${country}` : true}`;
  return sql`SELECT * EXCLUDE (_date, _country) FROM ${table} WHERE ${isInIt}`;
}
