import { randomUUID } from 'node:crypto';
import { access, constants, open, rename, rm, writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { TamizError } from '../../../shared/errors';
import { identityOf } from './files';
import { withRetry } from './retry';
import { explained } from './system-errors';

/** Fails where `path` cannot be saved, or is one of the inputs. */
export async function checkSavable(path: string, inputs: readonly { path: string }[]): Promise<void> {
  try {
    await access(dirname(path), constants.W_OK);
    const identity = await identityOf(path);
    for (const input of inputs)
      if (identity === (await identityOf(input.path))) throw new TamizError('input_in_output', { path });
  } catch (error) {
    throw explained(error, 'file_unwritable', path);
  }
}

/** `write` makes the file at the path that it is given. The old one is replaced only once that is whole. */
export async function saveThrough(path: string, write: (partial: string) => Promise<void>): Promise<void> {
  const partial = join(dirname(path), `.${basename(path).slice(0, 50)}.${randomUUID()}`);
  try {
    await write(partial);
    const file = await withRetry(() => open(partial, 'r+'));
    await file.sync().finally(() => file.close());
    await withRetry(() => rename(partial, path));
  } catch (error) {
    await rm(partial, { force: true }).catch(() => undefined);
    throw explained(error, 'file_unwritable', path);
  }
}

export const saveFile = (path: string, content: Iterable<string> | AsyncIterable<string | Uint8Array>): Promise<void> =>
  saveThrough(path, (partial) => writeFile(partial, content, { flag: 'wx' }));
