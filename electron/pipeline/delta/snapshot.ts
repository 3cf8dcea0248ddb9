// Reads a Delta table's log, whoever wrote it: the latest whole checkpoint, then the commits after it.
import { readFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import { describeError, TamizError } from '../../../shared/errors';
import { sql } from '../../../shared/sql/sql';
import type { Database } from '../database/database';
import { pathList } from '../database/paths';
import { innerPath, namesIn } from '../system/files';
import {
  actionSchema,
  addSchema,
  decodePath,
  fieldsSchema,
  type Action,
  type AddAction,
  type MetaData,
} from './actions';
import { featuresInTheWay } from './features';

export const LOG = '_delta_log';
/** That of the tables that Tamiz creates. */
export const PROTOCOL = { minReaderVersion: 1, minWriterVersion: 2 };

export interface Snapshot {
  version: number;
  schema: { name: string; type: string }[];
  partitionColumns: string[];
  metaData: MetaData;
  /** The live files, oldest first, by their decoded path. */
  files: Map<string, AddAction>;
}

export const commitName = (version: number): string => `${String(version).padStart(20, '0')}.json`;

/** A checkpoint is one Parquet file, several numbered parts, or (V2) a Parquet or JSON file with a UUID. */
function latestCheckpoint(names: string[]): { version: number; parts: string[] } {
  for (const name of names.toReversed()) {
    const [, version, total] =
      /^(\d{20})\.checkpoint(?:\.\d{10}\.(\d{10})|\.[\da-f-]{36})?\.(?:parquet|json)$/.exec(name) ?? [];
    if (!version) continue;
    const parts = total
      ? names.filter((other) => other.startsWith(`${version}.checkpoint.`) && other.endsWith(`.${total}.parquet`))
      : [name];
    if (parts.length === Number(total ?? 1)) return { version: Number(version), parts };
  }
  return { version: -1, parts: [] };
}

async function actionsIn(database: Database, path: string): Promise<Action[]> {
  const parse = (line: string): Action => actionSchema.parse(JSON.parse(line));
  if (path.endsWith('.json'))
    return (await readFile(path, 'utf8'))
      .split('\n')
      .filter((line) => line.trim())
      .map(parse);
  const rows = await database.rows<{ line: string }>(sql`
    SELECT CAST(to_json(action) AS VARCHAR) AS line FROM (
      SELECT COLUMNS('^(add|protocol|metaData|sidecar)$') FROM read_parquet(${pathList([path])}, hive_partitioning = false)
    ) AS action`);
  return rows.map(({ line }) => parse(line));
}

async function* readActions(database: Database, log: string, names: string[], latest: number): AsyncGenerator<Action> {
  const { version: checkpointed, parts } = latestCheckpoint(names);
  let held: Action[] = [];
  for (const part of parts) held = held.concat(await actionsIn(database, join(log, part)));
  for (const sidecar of held.flatMap((action) => action.sidecar ?? []))
    held = held.concat(await actionsIn(database, join(log, '_sidecars', basename(decodePath(sidecar)))));
  yield* held.sort((a, b) => (a.add?.modificationTime ?? 0) - (b.add?.modificationTime ?? 0));
  for (let version = checkpointed + 1; version <= latest; version++)
    yield* await actionsIn(database, join(log, commitName(version)));
}

/** One commit may remove a file and add it again with a deletion vector, in either order. */
const keyOf = (file: NonNullable<Action['remove']>): string =>
  [decodePath(file), file.deletionVector?.pathOrInlineDv, file.deletionVector?.offset].join('\n');

/** Undefined where there is no table. Fails for one that Tamiz could not change safely. */
export async function readSnapshot(database: Database, path: string): Promise<Snapshot | undefined> {
  const names = (await namesIn(join(path, LOG))).filter((name) => /^\d{20}\.(json|checkpoint\..*)$/.test(name));
  if (!names.length) return undefined;
  const version = parseInt(names.at(-1) ?? '', 10);
  const live = new Map<string, NonNullable<Action['add']>>();
  let protocol: Action['protocol'];
  let metaData: Action['metaData'];
  try {
    for await (const action of readActions(database, join(path, LOG), names, version)) {
      if (action.remove) live.delete(keyOf(action.remove));
      if (action.add) live.set(keyOf(action.add), action.add);
      protocol = action.protocol ?? protocol;
      metaData = action.metaData ?? metaData;
    }
    if (!protocol || !metaData) throw new Error('no protocol or metaData');
    const { partitionColumns, configuration, schemaString } = metaData;
    const { fields } = fieldsSchema.parse(JSON.parse(schemaString));
    const files = new Map([...live.values()].map((add) => [decodePath(add), addSchema.parse(add)]));
    const obstacles = featuresInTheWay({
      protocol,
      properties: configuration ?? {},
      fields,
      isPartitioned: partitionColumns.length > 0,
      hasDeletedRows: [...live.values()].some(({ deletionVector }) => deletionVector?.pathOrInlineDv),
    });
    const outside = [...files.keys()].find((file) => /^\w+:/.test(file) || !innerPath.safeParse(file).success);
    if (outside) obstacles.push(`shallow clone (${outside})`);
    if (obstacles.length) throw new TamizError('delta_unsupported', { path, feature: obstacles.join(', ') });
    const schema = fields.map(({ name, type }) => ({
      name,
      type: typeof type === 'string' ? type.replaceAll(' ', '') : 'nested',
    }));
    return { version, files, schema, partitionColumns, metaData };
  } catch (error) {
    throw error instanceof TamizError
      ? error
      : new TamizError('delta_damaged', { path, detail: describeError(error).slice(0, 200) });
  }
}
