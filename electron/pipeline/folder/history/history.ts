// Each export leaves a numbered record in `.tamiz/history/`: its figures, settings and log, and what undo needs.
import { readFile, rm } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import * as z from 'zod';
import { LANGUAGES, translator } from '../../../../shared/messages';
import { isoDate } from '../../../../shared/parsing/iso-date';
import { valueAt } from '../../../../shared/settings/merge';
import {
  REPAIR_KINDS,
  type ExportResult,
  type HistoryEntry,
  type HistoryMark,
  type Metrics,
  type PastExport,
} from '../../../../shared/results';
import { FORMATS, type Correction } from '../../../../shared/settings/schema';
import { tableChangeSchema } from '../../delta/commit';
import {
  createFolder,
  removeFolder,
  exists,
  innerPath,
  namesIn,
  readState,
  readStateUnlessDamaged,
  STAGING,
  STATE,
  STATE_VERSION,
  toJson,
  writeDurably,
  writeState,
} from '../../system/files';
import type { Move } from '../transaction/transaction';

const HISTORY = `${STATE}/history`;
const STAGED_RECORD = `${STAGING}/record`;
const UNDONE_FILE = 'undone.json';

const count = z.number();
export const entrySchema = z.object({
  timestamp: z.string(),
  profile: z.string(),
  format: z.enum(FORMATS),
  inputs: z.array(z.string()),
  rows: z.object({ read: count, rejected: count, filtered_out: count, exported: count, warned: count }),
  /** Older records lack it. */
  dates: z.object({ first: z.iso.date(), last: z.iso.date() }).nullish(),
  kind: z.enum(REPAIR_KINDS).exactOptional(),
  withdraws: z.int().exactOptional(),
});

const noticesSchema = z.object({ notices: z.record(z.string(), z.array(z.string())).optional() });

const changesSchema = z.object({
  added: z.array(z.object({ path: innerPath, sha256: z.string() })),
  /** The file at index n is kept as `undo/n`. */
  replaced: z.array(innerPath),
  tables: z.array(tableChangeSchema),
});

export type Changes = z.infer<typeof changesSchema>;

export const ORIGINS_FILE = 'origins.json';
export const INVENTORY_FILE = 'inventory.json';
/** The export's corrections as they stand. It is there only where those in the metrics are pinned to lines, or lack a sheet's. */
export const CORRECTIONS_FILE = 'corrections.json';

/** What a record holds besides the export's result. */
export interface RecordParts {
  changes: Changes;
  /** See `OriginRecord`. */
  extension: object | null;
  inventory: object;
  corrections: readonly Correction[];
  /** Of the input, inside the filters. */
  dates: readonly string[];
  log: readonly string[];
}

function spanOf(dates: readonly string[]): HistoryEntry['dates'] {
  const sorted = dates.toSorted();
  const [first, last] = [sorted[0], sorted.at(-1)];
  return first && last ? { first, last } : null;
}

export const recordFolder = (id: string): string => `${HISTORY}/${id}`;
export const backupPath = (id: string, index: number): string => `${HISTORY}/${id}/undo/${index}`;
export const undoneMark = (id: string): string => `${HISTORY}/${id}/${UNDONE_FILE}`;
const changesPath = (id: string): string => `${HISTORY}/${id}/undo/changes.json`;

/** Newest first. */
export const recordIds = async (root: string): Promise<string[]> =>
  (await namesIn(join(root, HISTORY))).filter((name) => /^\d+$/.test(name)).sort((a, b) => Number(b) - Number(a));

/** Of the exports that are not undone, newest first. */
export async function* activeIds(root: string): AsyncGenerator<string> {
  for (const id of await recordIds(root)) if (!(await exists(join(root, undoneMark(id))))) yield id;
}

export async function latestActiveId(root: string): Promise<string | null> {
  for await (const id of activeIds(root)) return id;
  return null;
}

export async function historyMark(root: string): Promise<HistoryMark> {
  const standing = await latestActiveId(root);
  const next = String(Number((await recordIds(root))[0] ?? 0) + 1).padStart(6, '0');
  return { standing, next };
}

/** Writes an export's record into staging. Its moves put the record in place, and then the replaced files into it. */
export async function stageRecord(
  root: string,
  { metrics, notices, history: { next: id } }: ExportResult,
  { changes, extension, inventory, corrections, dates, log }: RecordParts,
): Promise<Move[]> {
  const folder = join(root, STAGED_RECORD);
  const { timestamp, profile, rows, inputs, settings, kind, withdraws } = metrics;
  createFolder(folder);
  await writeState(join(folder, 'entry.json'), {
    timestamp,
    profile,
    format: settings.output.format,
    inputs: inputs.map(({ name }) => name),
    rows,
    dates: spanOf(dates),
    kind,
    withdraws,
    // A list's path may start there.
    working_folder: process.cwd(),
    // For the window. The metrics have them only in English.
    notices: Object.fromEntries(
      LANGUAGES.map((language) => [
        language,
        notices.map(({ code, params }) => translator(language, 'window')(code, params)),
      ]),
    ),
  });
  await writeDurably(join(folder, 'metrics.json'), toJson(metrics));
  await writeDurably(join(folder, 'log.txt'), log.map((line) => `${line}\n`).join(''));
  if (extension) await writeState(join(folder, ORIGINS_FILE), { extension, origins: [], files: [] });
  // On one line, since it may list thousands of files.
  await writeDurably(join(folder, INVENTORY_FILE), JSON.stringify({ version: STATE_VERSION, ...inventory }));
  if (!isDeepStrictEqual(corrections, settings.corrections))
    await writeState(join(folder, CORRECTIONS_FILE), { corrections });
  await writeState(join(folder, 'undo', 'changes.json'), changes);
  return [
    { from: STAGED_RECORD, to: recordFolder(id) },
    ...changes.replaced.map((path, index) => ({ from: path, to: backupPath(id, index) })),
  ];
}

export const readChanges = (root: string, id: string): Promise<Changes | undefined> =>
  readState(join(root, changesPath(id)), changesSchema);

/** An older record knows only the days on which it wrote clean rows. */
export async function datesOf(
  root: string,
  id: string,
  { dates }: z.infer<typeof entrySchema>,
): Promise<HistoryEntry['dates']> {
  if (dates !== undefined) return dates;
  const written = z
    .array(z.string())
    .catch([])
    .parse(valueAt(await readMetrics(root, id), ['output_info', 'dates']));
  return spanOf(written.flatMap((date) => isoDate(date) ?? []));
}

/** Newest first. A damaged record is left out, so that it does not hide the others. */
export async function readHistory(root: string): Promise<HistoryEntry[]> {
  const entries: HistoryEntry[] = [];
  for (const id of await recordIds(root)) {
    const entry = await readStateUnlessDamaged(join(root, recordFolder(id), 'entry.json'), entrySchema);
    const state = (await exists(join(root, undoneMark(id)))) ? 'undone' : 'done';
    if (entry) entries.push({ id, ...entry, dates: await datesOf(root, id, entry), state });
  }
  const withdrawn = new Set(entries.flatMap(({ state, withdraws }) => (state === 'done' && withdraws) || []));
  for (const entry of entries) if (withdrawn.has(Number(entry.id))) entry.state = 'withdrawn';
  const standing = await latestActiveId(root);
  const latest = entries.find(({ id }) => id === standing);
  if (latest && (await exists(join(root, changesPath(latest.id))))) latest.state = 'undoable';
  return entries;
}

const readMetrics = (root: string, id: string): Promise<Partial<Metrics>> =>
  readFile(join(root, recordFolder(id), 'metrics.json'), 'utf8')
    .then((text) => JSON.parse(text) as Partial<Metrics>)
    .catch((): Partial<Metrics> => ({}));

export const hadNotice = async (root: string, id: string, code: string): Promise<boolean> =>
  !!(await readMetrics(root, id)).notices?.some((notice) => notice.code === code);

/** The files that the latest export read. */
export async function latestInputs(root: string): Promise<{ path: string }[]> {
  const id = await latestActiveId(root);
  return z
    .array(z.object({ path: z.string() }))
    .catch([])
    .parse(id && (await readMetrics(root, id)).inputs);
}

/** The files, folders and globs that the latest export was given, as whole paths. */
export async function latestArguments(root: string): Promise<string[]> {
  const id = await latestActiveId(root);
  if (!id) return [];
  const schema = z.object({ working_folder: z.string().optional() });
  const entry = await readStateUnlessDamaged(join(root, recordFolder(id), 'entry.json'), schema);
  const given = z
    .array(z.string())
    .catch([])
    .parse(valueAt(await readMetrics(root, id), ['settings', 'paths', 'input']));
  return given.map((path) => resolve(entry?.working_folder ?? '', path));
}

/** Newest first. A record whose metrics are lost or damaged comes without them. */
export async function readPastExports(root: string): Promise<PastExport[]> {
  const past: PastExport[] = [];
  for (const entry of await readHistory(root)) {
    const folder = join(root, HISTORY, entry.id);
    const { notices } = (await readState(join(folder, 'entry.json'), noticesSchema)) ?? {};
    const metrics = await readMetrics(root, entry.id);
    past.push({
      ...entry,
      rules: metrics.rules ?? {},
      ownRules: metrics.settings?.own_rules ?? {},
      changes: metrics.changes ?? null,
      notices: notices ?? { en: metrics.notices?.map(({ message }) => message) ?? [] },
    });
  }
  return past;
}

/** Frees the replaced files of all but the latest exports, and the inventories that no undo can come back to. */
export async function pruneBackups(root: string, depth: number): Promise<void> {
  let kept = 0;
  for (const id of await recordIds(root)) {
    const names = await namesIn(join(root, recordFolder(id)));
    const age = names.includes(UNDONE_FILE) ? Infinity : ++kept;
    if (age > depth && names.includes('undo')) await removeFolder(join(root, recordFolder(id), 'undo'));
    if (age > depth + 1 && names.includes(INVENTORY_FILE)) await rm(join(root, recordFolder(id), INVENTORY_FILE));
  }
}
