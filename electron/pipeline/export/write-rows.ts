// Writes the export's new rows into staging: one file for each partition, in the order of the input.
import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { csvValue, typedValue } from '../../../shared/catalogue/column-types';
import { FIELDS } from '../../../shared/catalogue/fields';
import { dateLiteral } from '../../../shared/sql/functions';
import { identifier, join as joinSql, name, sql, type Sql } from '../../../shared/sql/sql';
import type { Dataset } from '../dataset/dataset';
import { createFolder } from '../dataset/scratch';
import { STAGING } from '../folder/files';
import { report } from '../task';
import { copyOptions } from './data-files';
import { folderOf, levelsOf, SIDES, type Layout, type Part } from './layout';
import type { Plan, PartitionPlan } from './plan';
import type { Target } from './target';

/** DuckDB holds a batch in memory, with a file open for each of its partitions. */
const BATCH_ROWS_PER_MB = 200;
const SMALLEST_BATCH = 20_000;
const BATCH_PARTITIONS = 100;
/** Each batch scans the rows. Past this many, sorting a copy by date first costs less. */
const ROWS_PER_MB_UNSORTED = 3000;

interface Batch {
  layout: Layout;
  first: string | null;
  last: string | null;
  rows: number;
  partitions: number;
}

const partsOf = (layout: Layout): Part[] => [...new Set(levelsOf(layout).map(({ part }) => part))].sort().reverse();
const leadingPart = (layout: Layout): Part => partsOf(layout)[0] ?? 'date';

/** Runs of neighbouring dates (or countries). Undated rows are a batch of their own. */
function batchesOf(layout: Layout, partitions: readonly PartitionPlan[], size: number): Batch[] {
  const keyed = partitions
    .filter(({ newRows }) => newRows)
    .map(({ partition, newRows }) => ({ key: partition[leadingPart(layout)], newRows }));
  const batches: Batch[] = [];
  for (const { key, newRows } of keyed.sort((a, b) => ((a.key ?? '') < (b.key ?? '') ? -1 : 1))) {
    const batch = batches.at(-1);
    const hasRoom =
      batch?.last && (batch.last === key || (batch.rows + newRows <= size && batch.partitions < BATCH_PARTITIONS));
    if (batch && hasRoom)
      Object.assign(batch, { last: key, rows: batch.rows + newRows, partitions: batch.partitions + 1 });
    else batches.push({ layout, first: key, last: key, rows: newRows, partitions: 1 });
  }
  return batches;
}

function copyBatch(dataset: Dataset, { layout, first, last }: Batch, source: Sql, folder: string): Sql {
  const { format, side, columns } = layout;
  const leading = leadingPart(layout);
  const bound = (value: string): Sql => (leading === 'date' ? dateLiteral(value) : sql`${value}`);
  const range = first && last ? sql`BETWEEN ${bound(first)} AND ${bound(last)}` : sql`IS NULL`;
  const rows = sql`(FROM ${source} WHERE ${name(leading)} ${range})`;
  const escape = dataset.settings.output.csv.escape_formulas;
  const values = columns.map(
    (column) => sql`${format === 'csv' ? csvValue(column, escape) : typedValue(column)} AS ${identifier(column.name)}`,
  );
  const keys = partsOf(layout).map((part) => [name(part), name(`_${part}`)] as const);
  return sql`COPY (
    SELECT ${joinSql([...keys.map(([value, key]) => sql`${value} AS ${key}`), ...values])} FROM ${side === 'clean' ? dataset.computed(rows) : rows}
  ) TO ${folder} (${copyOptions(format)}, PARTITION_BY (${joinSql(keys.map(([, key]) => key))}))`;
}

const sideRows = (dataset: Dataset, { side }: Layout): Sql =>
  sql`(FROM ${dataset.judged()} WHERE selected AND rejected = ${side === 'rejected'})`;

function sortedCopy(dataset: Dataset, layout: Layout): Sql {
  const clean = joinSql([...FIELDS.map(({ column }) => column), 'price_short', 'file'].map(name));
  const columns =
    layout.side === 'clean'
      ? clean
      : sql`* EXCLUDE (_id, line, price, extra_key, key_hash, failures, caught, slice_country)`;
  return sql`CREATE OR REPLACE TABLE sorted AS SELECT ${columns} FROM ${sideRows(dataset, layout)} ORDER BY ${name(leadingPart(layout))}, _id`;
}

/** Where each partition's new rows are staged, by the partition's folder. */
export async function writeNewRows(
  dataset: Dataset,
  { root, layouts }: Target,
  plan: Plan,
): Promise<Map<string, string>> {
  const { database } = dataset;
  const memory = dataset.settings.engine.memory_limit_mb;
  const total = SIDES.flatMap((side) => plan.sides[side].partitions).reduce((sum, { newRows }) => sum + newRows, 0);
  const size = Math.max(
    SMALLEST_BATCH,
    Math.min((memory * BATCH_ROWS_PER_MB * 2) / database.lanes, total / database.lanes / 4),
  );
  const staged = new Map<string, string>();
  let written = 0;

  const write = async (batches: Batch[], sourceOf: (layout: Layout) => Sql): Promise<void> => {
    const folderFor = ({ layout, first }: Batch): string => `${STAGING}/${layout.side}-${first ?? 'undated'}`;
    const statements = batches.map((batch) =>
      copyBatch(dataset, batch, sourceOf(batch.layout), join(root, folderFor(batch))),
    );
    await database.runInLanes(statements, async (index) => {
      const batch = batches[index];
      if (!batch) return;
      for (const entry of await readdir(join(root, folderFor(batch)), { recursive: true })) {
        if (!/data_0\.\w+$/.test(entry)) continue;
        const partition = {
          date: /_date=([\d-]+)/.exec(entry)?.[1] ?? null,
          country: /_country=([A-Z]{2})/.exec(entry)?.[1] ?? null,
        };
        const path = `${folderFor(batch)}/${entry.replaceAll('\\', '/')}`;
        staged.set(folderOf(batch.layout, partition), path);
      }
      report(database.task, 'writing', (written += batch.rows) / total);
    });
  };

  report(database.task, 'writing', 0);
  await createFolder(join(root, STAGING));
  const batches = SIDES.map((side) => batchesOf(layouts[side], plan.sides[side].partitions, size));
  if (total <= memory * ROWS_PER_MB_UNSORTED) {
    await write(
      batches.flat().sort((a, b) => b.rows - a.rows),
      (layout) => sideRows(dataset, layout),
    );
    return staged;
  }
  try {
    for (const ofSide of batches) {
      if (ofSide[0]) await database.run(sortedCopy(dataset, ofSide[0].layout));
      await write(ofSide, () => sql`sorted`);
      await database.run(sql`DROP TABLE IF EXISTS sorted`);
    }
  } finally {
    await database.always(sql`DROP TABLE IF EXISTS sorted`);
  }
  return staged;
}
