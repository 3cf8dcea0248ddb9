import { randomUUID } from 'node:crypto';
import { constants, copyFile, link, readFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import * as z from 'zod';
import { TamizError } from '../../../shared/errors';
import type { Database } from '../database/database';
import { createFolder, exists, fingerprint, flushNames, innerPath, STAGING, writeDurably } from '../system/files';
import { VERSION } from '../system/installation';
import { errorCode, explained, unlessMissing } from '../system/system-errors';
import { addSchema, decodePath, fieldsSchema, metaDataSchema, type MetaData, type TableField } from './actions';
import { commitName, LOG, PROTOCOL, readSnapshot, type Snapshot } from './snapshot';

export const tableChangeSchema = z.object({
  table: innerPath,
  added: z.array(addSchema),
  removed: z.array(addSchema),
  /** Where the table gains a column. All of its files are then written again. */
  metaData: z.object({ before: metaDataSchema, after: metaDataSchema }).optional(),
});
export const deltaCommitSchema = tableChangeSchema.extend({ version: z.number(), staged: innerPath });

export type TableChange = z.infer<typeof tableChangeSchema>;
export type DeltaCommit = z.infer<typeof deltaCommitSchema>;
export type TableDefinition = Pick<Snapshot, 'schema' | 'partitionColumns'>;

/** A column that is among the `known` keeps what others have noted on it. */
function schemaText(schema: Snapshot['schema'], known: readonly TableField[] = []): string {
  const fields = schema.map(
    ({ name, type }) => known.find((field) => field.name === name) ?? { name, type, nullable: true, metadata: {} },
  );
  return JSON.stringify({ type: 'struct', fields });
}

export function metaDataWith(before: MetaData, schema: Snapshot['schema']): MetaData {
  return { ...before, schemaString: schemaText(schema, fieldsSchema.parse(JSON.parse(before.schemaString)).fields) };
}

function creation({ schema, partitionColumns }: TableDefinition, now: number): object[] {
  const metaData = {
    id: randomUUID(),
    format: { provider: 'parquet', options: {} },
    schemaString: schemaText(schema),
    partitionColumns,
    configuration: {},
    createdTime: now,
  };
  return [{ protocol: PROTOCOL }, { metaData }];
}

/** Writes the next commit into staging. `base` is the table as it stands, or the definition of a new one. */
export async function stageCommit(
  root: string,
  change: TableChange,
  base: Snapshot | TableDefinition,
  operation = 'WRITE',
): Promise<DeltaCommit> {
  const now = Date.now();
  const version = 'version' in base ? base.version + 1 : 0;
  const commitInfo = {
    timestamp: now,
    operation,
    operationParameters: { mode: 'Overwrite', partitionBy: JSON.stringify(base.partitionColumns) },
    ...(version && { readVersion: version - 1 }),
    isolationLevel: 'Serializable',
    isBlindAppend: false,
    engineInfo: `Tamiz/${VERSION}`,
    txnId: randomUUID(),
  };
  const actions = [
    { commitInfo },
    ...(version ? [] : creation(base, now)),
    ...(change.metaData ? [{ metaData: change.metaData.after }] : []),
    ...change.removed.map(({ path, partitionValues, size }) => ({
      remove: { path, deletionTimestamp: now, dataChange: true, extendedFileMetadata: true, partitionValues, size },
    })),
    ...change.added.map((add) => ({ add: { ...add, stats: add.stats ?? undefined, dataChange: true } })),
  ];
  const staged = `${STAGING}/${commitInfo.txnId}.json`;
  await writeDurably(join(root, staged), actions.map((action) => `${JSON.stringify(action)}\n`).join(''));
  return { ...change, version, staged };
}

const logPath = ({ table, version }: DeltaCommit): string => `${table}/${LOG}/${commitName(version)}`;

/** Creates the commit only if that version does not exist yet, which is what keeps Delta's writers apart. */
export async function publish(root: string, commit: DeltaCommit): Promise<void> {
  const [staged, target] = [join(root, commit.staged), join(root, logPath(commit))];
  try {
    createFolder(dirname(target));
    await link(staged, target).catch(async (error: unknown) => {
      if (errorCode(error) === 'EEXIST') throw error;
      // exFAT and some shares have no hard links.
      await copyFile(staged, target, constants.COPYFILE_EXCL);
      await fingerprint(target, true);
    });
    await flushNames(root, [logPath(commit)]);
  } catch (error) {
    const isTaken = errorCode(error) === 'EEXIST' && (await exists(target));
    throw isTaken
      ? new TamizError('delta_conflict', { path: join(root, commit.table) })
      : explained(error, 'output_unwritable', target);
  }
}

/** Whether the log holds this very commit. One that a kill cut short while it was being copied is completed. */
export async function isPublished(root: string, commit: DeltaCommit): Promise<boolean> {
  const target = join(root, logPath(commit));
  const found = await unlessMissing(readFile(target, 'utf8'));
  const ours = await unlessMissing(readFile(join(root, commit.staged), 'utf8'));
  if (found === undefined || !ours?.startsWith(found)) return false;
  if (found !== ours) await writeDurably(target, ours);
  return true;
}

/** Stages the commit that takes a change back. Fails if others have since touched its files. */
export async function stageInverse(
  database: Database,
  root: string,
  { table, added, removed, metaData }: TableChange,
): Promise<DeltaCommit> {
  const snapshot = await readSnapshot(database, join(root, table));
  const refuse = (file = ''): TamizError => new TamizError('undo_changed', { path: join(root, table, file) });
  if (!snapshot) throw refuse();
  for (const file of added.map(decodePath)) if (!snapshot.files.has(file)) throw refuse(file);
  for (const file of removed.map(decodePath))
    if (snapshot.files.has(file) || !(await exists(join(root, table, file)))) throw refuse(file);
  const inverse: TableChange = { table, added: removed, removed: added };
  if (metaData) {
    // Taking the column away would hide what others have since written to it.
    if (snapshot.metaData.schemaString !== metaData.after.schemaString || snapshot.files.size > added.length)
      throw refuse();
    const after = { ...snapshot.metaData, schemaString: metaData.before.schemaString };
    inverse.metaData = { before: snapshot.metaData, after };
  }
  return stageCommit(root, inverse, snapshot, 'RESTORE');
}

/** A published commit may have been read, so it is answered with another and never deleted. */
export async function revert(database: Database, root: string, commit: DeltaCommit): Promise<void> {
  const snapshot = await readSnapshot(database, join(root, commit.table));
  const live = snapshot?.files ?? new Map();
  const isReverted =
    (!commit.metaData || snapshot?.metaData.schemaString === commit.metaData.before.schemaString) &&
    !commit.added.some((add) => live.has(decodePath(add))) &&
    commit.removed.every((add) => live.has(decodePath(add)));
  if (!isReverted) await publish(root, await stageInverse(database, root, commit));
}
