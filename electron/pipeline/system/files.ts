import { createHash } from 'node:crypto';
import { closeSync, fsync, mkdirSync, openSync, readdir, readSync, stat } from 'node:fs';
import { lstat, open, readFile, realpath, rm, rmdir } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { promisify } from 'node:util';
import * as z from 'zod';
import { TamizError } from '../../../shared/errors';
import { valueAt } from '../../../shared/settings/merge';
import { withRetry } from './retry';
import { errorCode, unlessMissing } from './system-errors';

export const STATE = '.tamiz';
export const STAGING = `${STATE}/staging`;
export const SOURCES = `${STATE}/sources`;
export const JOURNAL = `${STATE}/journal.json`;
/** Of everything under `.tamiz/`. */
export const STATE_VERSION = 1;

const AT_ONCE = 16;
const READ_ROOM = Buffer.allocUnsafe(2 ** 20);

/** Stored paths are checked, since an output folder can come from anywhere. */
export const innerPath = z
  .string()
  .refine((path) => path.split(/[/\\]/).every((part) => part !== '..' && part !== '' && !/^[a-z]:$/i.test(part)));

/** Node's recursive mkdir reports a full or read-only disk as a missing folder, so the plain one is asked why. */
export function createFolder(path: string): void {
  try {
    mkdirSync(path, { recursive: true });
  } catch (error) {
    if (errorCode(error) !== 'ENOENT' || dirname(path) === path) throw error;
    createFolder(dirname(path));
    mkdirSync(path);
  }
}

export const removeFolder = (path: string): Promise<void> =>
  withRetry(() => rm(path, { recursive: true, force: true, maxRetries: 1 }));

/** The same for every spelling of one path, as far as can be told: some virtual drives cannot resolve theirs. */
export async function identityOf(path: string): Promise<string> {
  const real = await realpath(path).catch(() => resolve(path));
  return process.platform === 'win32' ? real.toLowerCase() : real;
}

export const exists = async (path: string): Promise<boolean> => !!(await unlessMissing(lstat(path)));

// Over thousands of files, these cost half of what those of fs/promises do.
const statOf = promisify(stat);
const entriesOf = promisify(readdir);

export interface Stamp {
  size: number;
  modified: number;
}

export async function stampOf(path: string): Promise<Stamp> {
  const { size, mtimeMs } = await withRetry(() => statOf(path));
  return { size, modified: Math.floor(mtimeMs) };
}

export const namesIn = async (folder: string): Promise<string[]> =>
  ((await unlessMissing(entriesOf(folder))) ?? []).sort();

/** Like `Promise.all` over a map, with few files open at a time, and nothing still running when it fails. */
export async function mapFiles<T, R>(items: readonly T[], work: (item: T) => Promise<R>): Promise<R[]> {
  const results: R[] = [];
  const queue = [...items.entries()].reverse();
  const worker = async (): Promise<void> => {
    for (let next = queue.pop(); next; next = queue.pop()) results[next[0]] = await work(next[1]);
  };
  for (const outcome of await Promise.allSettled(Array.from({ length: AT_ONCE }, worker))) {
    if (outcome.status === 'rejected') throw outcome.reason;
  }
  return results;
}

export async function writeDurably(path: string, text: string): Promise<void> {
  createFolder(dirname(path));
  const file = await open(path, 'w');
  try {
    await file.writeFile(text);
    await file.sync();
  } finally {
    await file.close();
  }
}

export const toJson = (value: object): string => `${JSON.stringify(value, null, 2)}\n`;

const flushOpen = promisify(fsync);

/** Its calls block, since handing a small one to an I/O thread takes longer than making it. */
async function withOpen<T>(path: string, flags: string, work: (file: number) => Promise<T>): Promise<T> {
  const file = await withRetry(() => openSync(path, flags));
  try {
    return await work(file);
  } finally {
    closeSync(file);
  }
}

export interface Fingerprint {
  size: number;
  sha256: string;
}

/** With `flush`, also makes sure that the file survives a power cut. */
export function fingerprint(path: string, flush = false): Promise<Fingerprint> {
  // Windows flushes only a file that is open for writing.
  return withOpen(path, flush ? 'r+' : 'r', async (file) => {
    if (flush) await flushOpen(file);
    const hash = createHash('sha256');
    for (let size = 0; ;) {
      const read = readSync(file, READ_ROOM);
      hash.update(READ_ROOM.subarray(0, read));
      if (!read) return { size, sha256: hash.digest('hex') };
      size += read;
      if (read === READ_ROOM.length) await nextTurn();
    }
  });
}

const withAncestors = (path: string): string[] => (path === '.' ? [path] : [path, ...withAncestors(dirname(path))]);
const foldersAbove = (paths: readonly string[]): string[] => [
  ...new Set(paths.flatMap((path) => withAncestors(dirname(path)))),
];

/** Makes the names of these files, and of the folders above them, survive a power cut. */
export async function flushNames(root: string, paths: readonly string[]): Promise<void> {
  if (process.platform === 'win32') return;
  await mapFiles(foldersAbove(paths), async (path) => {
    try {
      await unlessMissing(withOpen(join(root, path), 'r', flushOpen));
    } catch (error) {
      // Some network file systems cannot flush a folder.
      if (errorCode(error) !== 'EINVAL' && errorCode(error) !== 'ENOTSUP') throw error;
    }
  });
}

export async function removeEmptyFolders(root: string, paths: readonly string[]): Promise<void> {
  const deepestFirst = foldersAbove(paths)
    .filter((path) => path !== '.')
    .sort((a, b) => b.length - a.length);
  // It fails for every folder that still holds something, which is the test.
  for (const path of deepestFirst) await rmdir(join(root, path)).catch(() => undefined);
}

/** One of Tamiz's own JSON files, or undefined if it is not there. */
export async function readState<T>(path: string, schema: z.ZodType<T>): Promise<T | undefined> {
  const text = await unlessMissing(readFile(path, 'utf8'));
  if (text === undefined) return undefined;
  try {
    const value: unknown = JSON.parse(text);
    if (Number(valueAt(value, ['version'])) > STATE_VERSION) throw new TamizError('state_too_new', { path });
    return schema.parse(value);
  } catch (error) {
    throw error instanceof TamizError ? error : new TamizError('state_damaged', { path });
  }
}

/** For a file whose loss must not stop the work. */
export const readStateUnlessDamaged = <T>(path: string, schema: z.ZodType<T>): Promise<T | undefined> =>
  readState(path, schema).catch((error: unknown) => {
    if (error instanceof TamizError && error.code === 'state_damaged') return undefined;
    throw error;
  });

export const writeState = (path: string, value: object): Promise<void> =>
  writeDurably(path, toJson({ version: STATE_VERSION, ...value }));
