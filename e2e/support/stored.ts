// Reads an output folder as another program would, with none of Tamiz's own code.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { filesUnder, readCsv } from './files';

export type StoredRow = Record<string, string>;

const RUN_COLUMNS = ['fecha_procesamiento_etl', 'processing_timestamp', 'fec_actualizacion_registro'];
const connection = DuckDBInstance.create(':memory:', { threads: '1' }).then((instance) => instance.connect());

export const withoutRunColumns = (row: StoredRow) =>
  Object.fromEntries(Object.entries(row).filter(([column]) => !RUN_COLUMNS.includes(column)));

/** For comparing rows whatever their order, and that of their columns. */
export const asSet = (rows: StoredRow[]) =>
  rows.map((one) => JSON.stringify(Object.entries(withoutRunColumns(one)).sort())).sort();

export const visibleFiles = (root: string) => filesUnder(root).filter((name) => !name.startsWith('.tamiz/'));

/** Every file outside `.tamiz/`, with a hash of its bytes. */
export const contentsOf = (root: string) =>
  visibleFiles(root).map((name) => [
    name,
    createHash('sha1')
      .update(readFileSync(join(root, name)))
      .digest('hex'),
  ]);

export const actionsIn = (commit: string) =>
  readFileSync(commit, 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

/** The data files in force. In Delta those are the ones that the log names. */
function liveFiles(root: string): string[] {
  const names = visibleFiles(root);
  const commits = names.filter((name) => /_delta_log\/\d+\.json$/.test(name));
  if (!commits.length) return names.filter((name) => /(\/data\.csv|\/part-[^/]*\.parquet)$/.test(name));
  const live = new Set<string>();
  for (const commit of commits) {
    const table = commit.split('_delta_log')[0];
    for (const { add, remove } of actionsIn(join(root, commit))) {
      if (remove) live.delete(table + decodeURIComponent(remove.path));
      if (add) live.add(table + decodeURIComponent(add.path));
    }
  }
  return [...live].sort();
}

async function readParquet(path: string): Promise<StoredRow[]> {
  const reader = await (
    await connection
  ).runAndReadAll('FROM read_parquet($path, hive_partitioning = false)', { path: path.replace(/[*?[]/g, '[$&]') });
  const text = (value: unknown, at: number) =>
    /^DECIMAL/.test(String(reader.columnType(at))) ? String(value ?? '').replace(/\.?0*$/, '') : String(value ?? '');
  return reader
    .getRows()
    .map((values) => Object.fromEntries(reader.columnNames().map((name, at) => [name, text(values[at], at)])));
}

/** The clean and the rejected rows, as CSV would write them, without the run's timestamp. */
export async function storedIn(root: string) {
  const stored = { clean: [] as StoredRow[], rejected: [] as StoredRow[] };
  for (const name of liveFiles(root)) {
    const inFolders = [...name.matchAll(/([^/]+)=([^/]+)/g)].map(([, key, value]) => [
      key,
      value!.replace(/^__.*/, ''),
    ]);
    const isCsv = name.endsWith('.csv');
    for (const own of isCsv ? readCsv(join(root, name)) : await readParquet(join(root, name))) {
      const entries = [...Object.entries(own), ...(isCsv ? [] : inFolders)];
      stored['all_reasons' in own ? 'rejected' : 'clean'].push(withoutRunColumns(Object.fromEntries(entries)));
    }
  }
  return stored;
}

/** Every profile names its material column differently. */
export const materialOf = (row: StoredRow) => row[Object.keys(row).find((name) => name.includes('material'))!]!;

export async function materialsIn(root: string) {
  const { clean, rejected } = await storedIn(root);
  return { clean: clean.map(materialOf).sort(), rejected: rejected.map(materialOf).sort() };
}

/** Only the order within one date and country is promised. */
export const bySlice = (rows: StoredRow[], columns: string[]) => {
  const keys = [/^(fecha_proceso|process_date|fec_proceso)$/, /pais|country/].map((pattern) =>
    columns.find((name) => pattern.test(name)),
  );
  const slice = (one: StoredRow) => keys.map((key) => one[key!]).join();
  return rows.toSorted((a, b) => slice(a).localeCompare(slice(b)));
};
