import { createHash } from 'node:crypto';
import { lstat, open, readdir, readFile, rmdir } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import * as z from 'zod';
import { TamizError } from '../../../shared/errors';
import { valueAt } from '../../../shared/settings/merge';
import { createFolder } from '../dataset/scratch';
import { errorCode, unlessMissing } from '../system-errors';

export const STATE = '.tamiz';
export const STAGING = `${STATE}/staging`;
export const JOURNAL = `${STATE}/journal.json`;
/** Of everything under `.tamiz/`. */
export const STATE_VERSION = 1;

const AT_ONCE = 16;

/** Stored paths are checked, since an output folder can come from anywhere. */
export const innerPath = z
  .string()
  .refine((path) => path.split(/[/\\]/).every((part) => part !== '..' && part !== '' && !/^[a-z]:$/i.test(part)));

export const exists = async (path: string): Promise<boolean> => !!(await unlessMissing(lstat(path)));

export const namesIn = async (folder: string): Promise<string[]> =>
  ((await unlessMissing(readdir(folder))) ?? []).sort();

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
  await createFolder(dirname(path));
  const file = await open(path, 'w');
  try {
    await file.writeFile(text);
    await file.sync();
  } finally {
    await file.close();
  }
}

export const toJson = (value: object): string => `${JSON.stringify(value, null, 2)}\n`;

export interface Fingerprint {
  size: number;
  sha256: string;
}

/** With `flush`, also makes sure that the file survives a power cut. */
export async function fingerprint(path: string, flush = false): Promise<Fingerprint> {
  // Windows flushes only a file that is open for writing.
  const file = await open(path, flush ? 'r+' : 'r');
  try {
    if (flush) await file.sync();
    const { size } = await file.stat();
    const hash = createHash('sha256');
    const buffer = Buffer.allocUnsafe(Math.min(size, 2 ** 20));
    for (let done = 0, read = 1; done < size && read; done += read) {
      read = (await file.read(buffer, 0, buffer.length)).bytesRead;
      hash.update(buffer.subarray(0, read));
    }
    return { size, sha256: hash.digest('hex') };
  } finally {
    await file.close();
  }
}

const withAncestors = (path: string): string[] => (path === '.' ? [path] : [path, ...withAncestors(dirname(path))]);
const foldersAbove = (paths: readonly string[]): string[] => [
  ...new Set(paths.flatMap((path) => withAncestors(dirname(path)))),
];

/** Makes the names of these files, and of the folders above them, survive a power cut. */
export async function flushNames(root: string, paths: readonly string[]): Promise<void> {
  if (process.platform === 'win32') return;
  await mapFiles(foldersAbove(paths), async (path) => {
    const folder = await unlessMissing(open(join(root, path)));
    try {
      await folder?.sync();
    } catch (error) {
      // Some network file systems cannot flush a folder.
      if (errorCode(error) !== 'EINVAL' && errorCode(error) !== 'ENOTSUP') throw error;
    } finally {
      await folder?.close();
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

export const writeState = (path: string, value: object): Promise<void> =>
  writeDurably(path, toJson({ version: STATE_VERSION, ...value }));
