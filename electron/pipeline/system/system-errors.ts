import { describeError, TamizError } from '../../../shared/errors';
import type { Message, MessageId } from '../../../shared/messages';

export const errorCode = (error: unknown): string | undefined =>
  error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : undefined;

// Node gives a code; DuckDB gives only the system's words.
const CAUSES: readonly [RegExp, MessageId][] = [
  [/ENOSPC|EDQUOT|EFBIG|No space left|not enough space|quota exceeded|File too large/i, 'cause_disk_full'],
  [/EROFS|Read-only file system/i, 'cause_read_only'],
  [/EACCES|Permission denied|Access is denied/i, 'cause_permission'],
  [/EBUSY|EPERM|used by another process|not permitted/i, 'cause_in_use'],
  [/ENOTDIR|EEXIST|EISDIR/, 'cause_not_a_folder'],
  [/ENOENT/, 'cause_missing'],
  [/EXDEV/, 'cause_other_disk'],
];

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
