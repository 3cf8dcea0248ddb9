// Which columns were kept when a row without a source row was stored. An empty cell cannot say whether it was.
import { join } from 'node:path';
import { tableOf } from '../../../../shared/sql/functions';
import { sql, type Sql } from '../../../../shared/sql/sql';
import { fileIndexOf, lineOf } from '../../dataset/rows/loaded-file';
import { fingerprint, mapFiles } from '../../system/files';
import type { IndexedFile } from '../data/stored-rows';
import type { OriginRecord } from '../history/origins';

/** Rows that follow each other in a file, and were stored with the same kept columns. */
interface Run {
  kept: string[];
  rows: number;
}

/** From the record of the export that wrote the file. Without one, a column that ever came or went is in doubt. */
async function runsIn(root: string, records: readonly OriginRecord[], file: IndexedFile): Promise<Run[]> {
  const { path, rows, ownColumns } = file;
  for (const { files, origins } of records) {
    const written = files.find((one) => one.path === path);
    if (!written) continue;
    const runs = written.runs.map((run) => ({ kept: origins[run.origin]?.kept ?? [], rows: run.rows }));
    const isWhole = runs.reduce((sum, run) => sum + run.rows, 0) === rows;
    if (isWhole && written.sha256 === (await fingerprint(join(root, path))).sha256) return runs;
    break;
  }
  const changed = records.flatMap(({ extension }) => extension?.changed ?? []);
  return [{ kept: ownColumns.filter((column) => !changed.includes(column)), rows }];
}

/** Adds `_kept` to rows of these files that have their `_id`. */
export async function withKeptColumns(
  rows: Sql,
  root: string,
  files: readonly IndexedFile[],
  records: readonly OriginRecord[],
): Promise<Sql> {
  const runs = await mapFiles(files, async (file) => {
    let last = 0;
    return (await runsIn(root, records, file)).map((run) => ({
      _kept: run.kept,
      _in: file.index,
      _from: last + 1,
      _to: (last += run.rows),
    }));
  });
  const table = tableOf(runs.flat(), { _kept: 'VARCHAR[]', _in: 'BIGINT', _from: 'BIGINT', _to: 'BIGINT' });
  return sql`(SELECT * EXCLUDE (_in, _from, _to) FROM ${rows} JOIN ${table}
    ON ${fileIndexOf()} = _in AND ${lineOf()} BETWEEN _from AND _to)`;
}
