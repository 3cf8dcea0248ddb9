// Writes the export's new rows into staging: one file for each partition, in the order of the input.
// DuckDB's PARTITION_BY reorders rows even on one thread, so the rows are sorted and each partition is copied on its own.
import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { csvValue, typedValue } from '../../../shared/catalogue/column-types';
import { FIELDS } from '../../../shared/catalogue/fields';
import { allOf, withStages } from '../../../shared/sql/compose';
import { dateLiteral } from '../../../shared/sql/functions';
import { identifier, join as joinSql, name, sql, type Sql } from '../../../shared/sql/sql';
import type { Dataset } from '../dataset/dataset';
import { GENERATED, LEAN_VALUES } from '../dataset/lean-table';
import { STAGING } from '../folder/files';
import { report } from '../task';
import { copyOptions } from './data-files';
import { levelsOf, SIDES, type Layout, type Part, type Partition, type Side } from './layout';
import type { Plan } from './plan';
import type { Target } from './target';

/** From this many rows in a partition, sorting fewer columns saves more than planning the formulas for each costs. */
const LARGE_PARTITION = 8000;
/** The share of a side's progress that its sort stands for. */
const SORT_SHARE = 0.4;
const CLEAN_SOURCES = joinSql([...FIELDS.map(({ column }) => column), 'price_short', 'file'].map(name));

const LEAN_SOURCES: Record<Side, Sql> = {
  clean: LEAN_VALUES,
  rejected: sql`${LEAN_VALUES}, twin, reasons, source_line`,
};

const partsOf = (layout: Layout): Part[] => [...new Set(levelsOf(layout).map(({ part }) => part))];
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
  const { format, side, columns } = layout;
  const escape = dataset.settings.output.csv.escape_formulas;
  const values = joinSql(
    columns.map(
      (column) =>
        sql`${format === 'csv' ? csvValue(column, escape) : typedValue(column)} AS ${identifier(column.name)}`,
    ),
  );
  const keys = joinSql(partsOf(layout).map(keyOf));
  const keyed = joinSql(partsOf(layout).map((part) => sql`${name(part)} AS ${keyOf(part)}`));
  const rows = sql`(SELECT *, ${keyed} FROM ${dataset.judged()} WHERE selected AND rejected = ${side === 'rejected'})`;
  const inPartition = (partition: Partition): Sql => sql`(FROM sorted WHERE ${isIn(layout, partition)})`;
  const shaped = (source: Sql): Sql => (side === 'clean' ? dataset.computed(source) : source);
  const isLean = dataset.files.some(({ lean }) => lean);
  if (arePartitionsLarge && (isLean || side === 'clean')) {
    const sources = isLean ? LEAN_SOURCES[side] : CLEAN_SOURCES;
    const implied = isLean ? [GENERATED] : [];
    return {
      sorted: sql`SELECT ${keys}, ${sources} FROM ${rows} ORDER BY ${keys}, _id`,
      rowsOf: (partition) => sql`SELECT ${values} FROM ${shaped(withStages(inPartition(partition), implied))}`,
    };
  }
  return {
    sorted: sql`SELECT ${keys}, ${values} FROM ${shaped(rows)} ORDER BY ${keys}, _id`,
    rowsOf: (partition) => sql`SELECT * EXCLUDE (${keys}) FROM ${inPartition(partition)}`,
  };
}

/** `onFile` hears where each partition's rows are staged, as soon as that file is whole. */
export async function writeNewRows(
  dataset: Dataset,
  { root, layouts }: Target,
  plan: Plan,
  onFile: (folder: string, staged: string) => void,
): Promise<void> {
  const { database } = dataset;
  const { task } = database;
  const rowsIn = (partitions: readonly { newRows: number }[]): number =>
    partitions.reduce((sum, { newRows }) => sum + newRows, 0);
  const total = rowsIn(SIDES.flatMap((side) => plan.sides[side].partitions));
  let written = 0;
  report(task, 'writing', 0);
  await mkdir(join(root, STAGING), { recursive: true });
  for (const side of SIDES) {
    const partitions = plan.sides[side].partitions
      .filter(({ newRows }) => newRows)
      .sort((a, b) => (a.folder < b.folder ? -1 : 1));
    if (!partitions.length) continue;
    const rows = rowsIn(partitions);
    const { sorted, rowsOf } = queriesOf(dataset, layouts[side], rows / partitions.length >= LARGE_PARTITION);
    const stagedAt = (index: number): string => `${STAGING}/${side}-${index}`;
    const copies = partitions.map(
      ({ partition }, index) =>
        sql`COPY (${rowsOf(partition)}) TO ${join(root, stagedAt(index))} (${copyOptions(layouts[side].format)})`,
    );
    try {
      database.task = {
        ...task,
        onProgress: ({ phase, fraction }) =>
          task.onProgress?.({ phase, fraction: (written + rows * SORT_SHARE * (fraction ?? 0)) / total }),
      };
      await database
        .run(sql`CREATE OR REPLACE TABLE sorted AS ${sorted}`, 'writing')
        .finally(() => (database.task = task));
      written += rows * SORT_SHARE;
      await database.runInLanes(copies, (index) => {
        const { folder = '', newRows = 0 } = partitions[index] ?? {};
        onFile(folder, stagedAt(index));
        report(task, 'writing', (written += newRows * (1 - SORT_SHARE)) / total);
      });
    } finally {
      await database.always(sql`DROP TABLE IF EXISTS sorted`);
    }
  }
}
