// Reads a Delta table's log, whoever wrote it: the latest whole checkpoint, then the commits after it.
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import * as z from 'zod';
import { describeError, TamizError } from '../../../shared/errors';
import { sql } from '../../../shared/sql/sql';
import { pathList, type Database } from '../dataset/database';
import { innerPath, namesIn } from '../folder/files';

export const LOG = '_delta_log';
export const PROTOCOL = { minReaderVersion: 1, minWriterVersion: 2 };

const textMap = z.record(z.string(), z.string().nullable());

export const addSchema = z.object({
  /** URI-encoded, relative to the table. */
  path: z.string(),
  partitionValues: textMap,
  size: z.number(),
  modificationTime: z.number(),
  stats: z.string().nullish(),
});

export type AddAction = z.infer<typeof addSchema>;

const features = z.array(z.string()).nullish();
const actionSchema = z.object({
  add: addSchema.nullish(),
  remove: z.object({ path: z.string() }).nullish(),
  protocol: z
    .object({
      minReaderVersion: z.number(),
      minWriterVersion: z.number(),
      readerFeatures: features,
      writerFeatures: features,
    })
    .nullish(),
  metaData: z
    .object({ schemaString: z.string(), partitionColumns: z.array(z.string()), configuration: textMap.nullish() })
    .nullish(),
});

type Action = z.infer<typeof actionSchema>;

const fieldsSchema = z.object({
  fields: z.array(
    z.object({
      name: z.string(),
      type: z.unknown(),
      nullable: z.boolean(),
      metadata: z.record(z.string(), z.unknown()).nullish(),
    }),
  ),
});

export interface Snapshot {
  version: number;
  schema: { name: string; type: string }[];
  partitionColumns: string[];
  /** The live files, oldest first, by their decoded path. */
  files: Map<string, AddAction>;
}

export const commitName = (version: number): string => `${String(version).padStart(20, '0')}.json`;
export const decodePath = ({ path }: { path: string }): string => decodeURIComponent(path);

function latestCheckpoint(names: string[]): { version: number; parts: string[] } {
  for (const name of names.toReversed()) {
    const [, version, total] = /^(\d{20})\.checkpoint(?:\.\d{10}\.(\d{10}))?\.parquet$/.exec(name) ?? [];
    if (!version) continue;
    const parts = total
      ? names.filter((other) => other.startsWith(`${version}.checkpoint.`) && other.endsWith(`.${total}.parquet`))
      : [name];
    if (parts.length === Number(total ?? 1)) return { version: Number(version), parts };
  }
  return { version: -1, parts: [] };
}

async function* readActions(database: Database, log: string, names: string[], latest: number): AsyncGenerator<Action> {
  const checkpoint = latestCheckpoint(names);
  if (checkpoint.parts.length) {
    const rows = await database.rows<{ action: string }>(sql`
      SELECT CAST(to_json({'add': add, 'protocol': protocol, 'metaData': metaData}) AS VARCHAR) AS action
      FROM read_parquet(${pathList(checkpoint.parts.map((part) => join(log, part)))}, union_by_name = true, hive_partitioning = false)
      ORDER BY add.modificationTime`);
    for (const { action } of rows) yield actionSchema.parse(JSON.parse(action));
  }
  for (let version = checkpoint.version + 1; version <= latest; version++) {
    const lines = (await readFile(join(log, commitName(version)), 'utf8')).split('\n');
    for (const line of lines) if (line.trim()) yield actionSchema.parse(JSON.parse(line));
  }
}

function checkProtocol(path: string, protocol: NonNullable<Action['protocol']>): void {
  const { minReaderVersion: reader, minWriterVersion: writer, readerFeatures, writerFeatures } = protocol;
  if (reader <= PROTOCOL.minReaderVersion && writer <= PROTOCOL.minWriterVersion) return;
  const names = [...new Set([...(readerFeatures ?? []), ...(writerFeatures ?? [])])];
  throw new TamizError('delta_unsupported', {
    path,
    feature: [`protocol reader ${reader}, writer ${writer}`, ...names].join(', '),
  });
}

function schemaOf(path: string, metaData: NonNullable<Action['metaData']>): Snapshot['schema'] {
  const { fields } = fieldsSchema.parse(JSON.parse(metaData.schemaString));
  const guarded = fields.find(({ nullable, metadata }) => !nullable || metadata?.['delta.invariants']);
  if (metaData.configuration?.['delta.appendOnly']?.toLowerCase() === 'true')
    throw new TamizError('delta_unsupported', { path, feature: 'delta.appendOnly' });
  if (guarded)
    throw new TamizError('delta_unsupported', {
      path,
      feature: `delta.invariants (${guarded.name}${guarded.nullable ? '' : ' NOT NULL'})`,
    });
  return fields.map(({ name, type }) => ({
    name,
    type: typeof type === 'string' ? type.replaceAll(' ', '') : 'nested',
  }));
}

/** Undefined where there is no table. Fails for one that Tamiz could not change safely. */
export async function readSnapshot(database: Database, path: string): Promise<Snapshot | undefined> {
  const names = (await namesIn(join(path, LOG))).filter((name) => /^\d{20}\.(json|checkpoint\..*)$/.test(name));
  if (!names.length) return undefined;
  const version = parseInt(names.at(-1) ?? '', 10);
  const files = new Map<string, AddAction>();
  let protocol: Action['protocol'];
  let metaData: Action['metaData'];
  try {
    for await (const action of readActions(database, join(path, LOG), names, version)) {
      if (action.remove) files.delete(decodePath(action.remove));
      if (action.add) files.set(decodePath(action.add), action.add);
      protocol = action.protocol ?? protocol;
      metaData = action.metaData ?? metaData;
    }
    if (!protocol || !metaData) throw new Error('no protocol or metaData');
    checkProtocol(path, protocol);
    const outside = [...files.keys()].find((file) => /^\w+:/.test(file) || !innerPath.safeParse(file).success);
    if (outside) throw new TamizError('delta_unsupported', { path, feature: `shallow clone (${outside})` });
    return { version, files, schema: schemaOf(path, metaData), partitionColumns: metaData.partitionColumns };
  } catch (error) {
    throw error instanceof TamizError
      ? error
      : new TamizError('delta_damaged', { path, detail: describeError(error).slice(0, 200) });
  }
}
