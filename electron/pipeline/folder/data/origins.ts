// What is known of the export that stored a row, and the record that tells the next export.
import { join } from 'node:path';
import { tableOf } from '../../../../shared/sql/functions';
import { sql, type Sql } from '../../../../shared/sql/sql';
import { fileIndexOf, lineOf } from '../../dataset/rows/loaded-file';
import { readOriginRecords, type Origin, type OriginRecord } from '../history/origins';
import { fingerprint, mapFiles } from '../../system/files';
import type { CountedFile } from './stored-groups';

/** Rows of one origin that follow each other in a file. */
export interface Run {
  origin: Origin;
  rows: number;
}

/** A run with its file's `index`, and the places of its rows there. */
export interface PlacedRun {
  origin: Origin;
  file: number;
  first: number;
  last: number;
}

/** The folder's records. Nothing is read until something is asked. */
export class Origins {
  private read: Promise<OriginRecord[]> | undefined;
  private readonly known = new Map<string, Promise<Run[]>>();

  constructor(private readonly root: string) {}

  private records(): Promise<OriginRecord[]> {
    return (this.read ??= readOriginRecords(this.root));
  }

  async extensions(): Promise<NonNullable<OriginRecord['extension']>[]> {
    return (await this.records()).flatMap(({ extension }) => extension ?? []);
  }

  /** An earlier release, Spark or another tool may have written the file, and its origin is then unknown. */
  private async lookUp({ path, rows, ownColumns }: CountedFile): Promise<Run[]> {
    for (const { files, origins } of await this.records()) {
      const written = files.find((file) => file.path === path);
      if (!written) continue;
      const runs = written.runs.flatMap(({ origin, rows }) =>
        origins[origin] ? { origin: origins[origin], rows } : [],
      );
      const isWhole = runs.reduce((sum, run) => sum + run.rows, 0) === rows;
      if (isWhole && written.sha256 === (await fingerprint(join(this.root, path))).sha256) return runs;
      break;
    }
    const changed = (await this.extensions()).flatMap((extension) => extension.changed);
    return [{ origin: { kept: ownColumns.filter((column) => !changed.includes(column)), inputs: [] }, rows }];
  }

  async runsIn(files: readonly CountedFile[]): Promise<PlacedRun[]> {
    const nested = await mapFiles(files, async (file) => {
      const runs = this.known.get(file.path) ?? this.lookUp(file);
      this.known.set(file.path, runs);
      let last = 0;
      return (await runs).map(({ origin, rows }) => ({
        origin,
        file: file.index,
        first: last + 1,
        last: (last += rows),
      }));
    });
    return nested.flat();
  }
}

/** Adds to stored rows the `_run` that holds each, as a place in `runs`, and the columns that were `_kept` with it. */
export function withRuns(rows: Sql, runs: readonly PlacedRun[]): Sql {
  const table = tableOf(
    runs.map(({ origin, file, first, last }, run) => ({
      _run: run,
      _kept: origin.kept,
      _in: file,
      _from: first,
      _to: last,
    })),
    { _run: 'INTEGER', _kept: 'VARCHAR[]', _in: 'BIGINT', _from: 'BIGINT', _to: 'BIGINT' },
  );
  const stored = sql`_stored`;
  return sql`(SELECT * EXCLUDE (_in, _from, _to) FROM ${rows} JOIN ${table}
    ON ${fileIndexOf(stored)} = _in AND ${lineOf(stored)} BETWEEN _from AND _to)`;
}

/** Names each origin once, and joins neighbouring runs that share theirs. */
export function originRecord(
  files: readonly { path: string; sha256: string; runs: Run[] }[],
  extension: OriginRecord['extension'],
): OriginRecord {
  const record: OriginRecord = { extension, origins: [], files: [] };
  const [texts, places] = [[] as string[], new Map<Origin, number>()];
  const placeOf = (origin: Origin): number => {
    if (!places.has(origin)) {
      const text = JSON.stringify(origin);
      if (!texts.includes(text)) record.origins[texts.push(text) - 1] = origin;
      places.set(origin, texts.indexOf(text));
    }
    return places.get(origin) ?? 0;
  };
  for (const { path, sha256, runs: parts } of files) {
    const runs: OriginRecord['files'][number]['runs'] = [];
    for (const { origin, rows } of parts.filter((part) => part.rows)) {
      const before = runs.at(-1);
      if (before?.origin === placeOf(origin)) before.rows += rows;
      else runs.push({ origin: placeOf(origin), rows });
    }
    record.files.push({ path, sha256, runs });
  }
  return record;
}
