import { closeSync, openSync, statfsSync } from 'node:fs';
import { dirname } from 'node:path';
import { describeError, TamizError } from '../../../shared/errors';
import type { Message, MessageId } from '../../../shared/messages';

export const errorCode = (error: unknown): string | undefined =>
  error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : undefined;

/** With less room than this, a failed write is put down to a full disk. */
const LEAST_ROOM = 16 * 2 ** 20;

// Node gives a code. DuckDB gives the system's words, which are always English on Linux and macOS.
const CAUSES: readonly [RegExp, MessageId][] = [
  [/ENOSPC|EDQUOT|EFBIG|No space left|quota exceeded|File too large/i, 'cause_disk_full'],
  [/EROFS|Read-only file system/i, 'cause_read_only'],
  [/EACCES|Permission denied/i, 'cause_permission'],
  [/EBUSY|EPERM|not permitted/i, 'cause_in_use'],
  [/ENOTDIR|EEXIST|EISDIR/, 'cause_not_a_folder'],
  [/ENOENT/, 'cause_missing'],
  [/EXDEV/, 'cause_other_disk'],
];

function codeOfTrying(path: string): string | undefined {
  try {
    closeSync(openSync(path, 'r+'));
  } catch (error) {
    if (errorCode(error) !== 'ENOENT') return errorCode(error);
  }
  try {
    const { bavail, bsize } = statfsSync(dirname(path));
    return bavail * bsize < LEAST_ROOM ? 'ENOSPC' : undefined;
  } catch (error) {
    return errorCode(error);
  }
}

/** Windows translates its words, so the file that an error of DuckDB names is tried again, for the code that Node then gives. */
export function withSystemCode(error: unknown): unknown {
  const path = process.platform === 'win32' ? /^IO Error: [^"]*"([^"]+)"/.exec(describeError(error))?.[1] : undefined;
  const code = path && codeOfTrying(path);
  return code && error instanceof Error ? Object.assign(error, { code, path }) : error;
}

function causeOf(error: unknown): Message {
  const detail = describeError(error);
  const known = CAUSES.find(([pattern]) => pattern.test(errorCode(error) ?? detail));
  return known ? { code: known[1] } : { code: 'cause_other', params: { detail } };
}

/** Puts a failure of the system into the user's terms. Tamiz's own errors pass through. */
export const explained = (error: unknown, code: MessageId, path: string): TamizError =>
  error instanceof TamizError ? error : new TamizError(code, { path, cause: causeOf(error) });

/** Resolves to undefined where the path does not exist. */
export async function unlessMissing<T>(attempt: Promise<T>): Promise<T | undefined> {
  try {
    return await attempt;
  } catch (error) {
    if (errorCode(error) === 'ENOENT' || errorCode(error) === 'ENOTDIR') return undefined;
    throw error;
  }
}
