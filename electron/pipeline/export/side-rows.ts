// What both ways of writing new rows share.
import { csvValue, typedValue } from '../../../shared/catalogue/column-types';
import { identifier, join, sql, type Sql } from '../../../shared/sql/sql';
import type { Dataset } from '../dataset/dataset';
import type { Layout } from './layout';
import type { PartitionPlan } from './plan';

/** The partitions of one side that get new rows. */
export interface SideRows {
  layout: Layout;
  partitions: PartitionPlan[];
}

export interface WriteListener {
  /** Hears where a partition's rows are staged, as soon as that file is whole. */
  onFile: (folder: string, staged: string) => void;
  /** Hears of work done since the last call, measured in rows. */
  onRows: (rows: number) => void;
}

export const newRowsIn = (partitions: readonly PartitionPlan[]): number =>
  partitions.reduce((sum, { newRows }) => sum + newRows, 0);

/** The columns of the side's files from judged rows, after the `leading` ones. */
export function fileRows(dataset: Dataset, { format, side, columns }: Layout, judged: Sql, leading: Sql[] = []): Sql {
  const escape = dataset.settings.output.csv.escape_formulas;
  const values = columns.map(
    (column) => sql`${format === 'csv' ? csvValue(column, escape) : typedValue(column)} AS ${identifier(column.name)}`,
  );
  return sql`SELECT ${join([...leading, ...values])} FROM ${side === 'clean' ? dataset.computed(judged) : judged}`;
}
