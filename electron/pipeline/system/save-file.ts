import { randomUUID } from 'node:crypto';
import { access, constants, open, rename, rm } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { TamizError } from '../../../shared/errors';
import { identityOf } from './files';
import { patiently } from './patience';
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

/** The file is replaced only once its new content is whole. */
export async function saveFile(
  path: string,
  content: Iterable<string> | AsyncIterable<string | Uint8Array>,
): Promise<void> {
  const partial = join(dirname(path), `.${basename(path).slice(0, 50)}.${randomUUID()}`);
  try {
    const file = await open(partial, 'wx');
    try {
      for await (const chunk of content) await file.writeFile(chunk);
      await file.sync();
    } finally {
      await file.close();
    }
    await patiently(() => rename(partial, path));
  } catch (error) {
    await rm(partial, { force: true }).catch(() => undefined);
    throw explained(error, 'file_unwritable', path);
  }
}
