// DuckDB reads many files in one query, and its errors do not always say in which one they are.
import { describeError, TamizError } from '../../../../shared/errors';
import { errorCode } from '../../system/system-errors';

/** DuckDB's first line says what is wrong and a later one where; the rest is advice about its own options. */
export const readerComplaint = (error: unknown): string =>
  describeError(error)
    .split('\n')
    .filter((line, at) => at === 0 || /^\s*file = /.test(line))
    .join(' ')
    .replace(/\s+/g, ' ');

/** After a fatal error every query fails, whatever its files. */
const isOfReader = (error: unknown): boolean =>
  !(error instanceof TamizError) &&
  errorCode(error) !== 'EBUSY' &&
  !/^(FATAL|INTERNAL) Error/.test(describeError(error));

/** What to throw for a failure of reading these files. `read` tries some of them again, by halves, until one is left. */
export async function namingTheFile<File>(
  failure: unknown,
  files: readonly File[],
  pathOf: (file: File) => string,
  read: (some: File[]) => Promise<unknown>,
): Promise<unknown> {
  const [only] = files;
  if (!only || !isOfReader(failure)) return failure;
  if (files.length === 1)
    return new TamizError('output_unreadable', { path: pathOf(only), detail: readerComplaint(failure) });
  for (const half of [files.slice(0, files.length >> 1), files.slice(files.length >> 1)]) {
    try {
      await read(half);
    } catch (error) {
      return namingTheFile(error, half, pathOf, read);
    }
  }
  return failure;
}
