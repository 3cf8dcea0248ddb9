// DuckDB's PARTITION_BY reorders the rows of a table even on one thread, so they are sorted and each partition is copied on its own.
import { join } from 'node:path';
import { FIELDS } from '../../../shared/catalogue/fields';
import { allOf } from '../../../shared/sql/compose';
import { dateLiteral } from '../../../shared/sql/functions';
import { join as joinSql, name, sql, type Sql } from '../../../shared/sql/sql';
import type { Dataset } from '../dataset/dataset';
import { STAGING } from '../folder/files';
import { copyOptions } from './data-files';
import { partsOf, type Layout, type Part, type Partition } from './layout';
import { fileRows, newRowsIn, type SideRows, type WriteListener } from './side-rows';

/** From this many rows in a partition, sorting fewer columns saves more than planning the formulas for each costs. */
const LARGE_PARTITION = 8000;
/** The share of a side's progress that its sort stands for. */
const SORT_SHARE = 0.4;
const CLEAN_SOURCES = joinSql([...FIELDS.map(({ column }) => column), 'price_short', 'file'].map(name));

const keyOf = (part: Part): Sql => name(`_${part}`);

function isIn(layout: Layout, partition: Partition): Sql {
  return allOf(
    partsOf(layout).map((part) => {
      const value = partition[part];
      return value === null
        ? sql`${keyOf(part)} IS NULL`
        : sql`${keyOf(part)} = ${part === 'date' ? dateLiteral(value) : value}`;
    }),
  );
}

/** The query that fills the table `sorted`, and the one that takes a partition's rows from it. */
function queriesOf(
  dataset: Dataset,
  layout: Layout,
  arePartitionsLarge: boolean,
): { sorted: Sql; rowsOf: (partition: Partition) => Sql } {
  const keys = joinSql(partsOf(layout).map(keyOf));
  const keyed = joinSql(partsOf(layout).map((part) => sql`${name(part)} AS ${keyOf(part)}`));
  const rows = sql`(SELECT *, ${keyed} FROM ${dataset.judged()} WHERE selected AND rejected = ${layout.side === 'rejected'})`;
  const inPartition = (partition: Partition): Sql => sql`(FROM sorted WHERE ${isIn(layout, partition)})`;
  if (arePartitionsLarge && layout.side === 'clean') {
    return {
      sorted: sql`SELECT ${keys}, ${CLEAN_SOURCES} FROM ${rows} ORDER BY ${keys}, _id`,
      rowsOf: (partition) => fileRows(dataset, layout, inPartition(partition)),
    };
  }
  return {
    sorted: sql`${fileRows(dataset, layout, rows, [keys])} ORDER BY ${keys}, _id`,
    rowsOf: (partition) => sql`SELECT * EXCLUDE (${keys}) FROM ${inPartition(partition)}`,
  };
}

export async function writeSorted(
  dataset: Dataset,
  root: string,
  { layout, partitions }: SideRows,
  { onFile, onRows }: WriteListener,
): Promise<void> {
  const { database } = dataset;
  const rows = newRowsIn(partitions);
  const { sorted, rowsOf } = queriesOf(dataset, layout, rows / partitions.length >= LARGE_PARTITION);
  let sortedShare = 0;
  const onSorted = (fraction: number | null): void => {
    const share = Math.max(fraction ?? 0, sortedShare);
    onRows(rows * SORT_SHARE * (share - sortedShare));
    sortedShare = share;
  };
  try {
    await database.run(sql`CREATE OR REPLACE TABLE sorted AS ${sorted}`, onSorted);
    onSorted(1);
    await database.inLanes([...partitions.entries()], (lane) => async ([index, { partition, folder, newRows }]) => {
      const staged = `${STAGING}/${layout.side}-${index}`;
      await lane.run(sql`COPY (${rowsOf(partition)}) TO ${join(root, staged)} (${copyOptions(layout.format)})`);
      onFile(folder, staged);
      onRows(newRows * (1 - SORT_SHARE));
    });
  } finally {
    await database.always(sql`DROP TABLE IF EXISTS sorted`);
  }
}
