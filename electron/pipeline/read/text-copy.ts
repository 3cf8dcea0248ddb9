import { open } from 'node:fs/promises';
import { explained } from '../system-errors';
import type { Source } from './sources';

/** Lets `work` write a scratch copy of a source at `path`. A failure names whichever of the two is at fault. */
export async function withTextCopy<T>(
  source: Source,
  path: string,
  work: (write: (text: string) => Promise<void>) => Promise<T>,
): Promise<T> {
  const failToWrite = (error: unknown): never => {
    throw explained(error, 'temp_unwritable', path);
  };
  const file = await open(path, 'w').catch(failToWrite);
  try {
    return await work((text) => file.writeFile(text).catch(failToWrite));
  } catch (error) {
    throw explained(error, 'input_unreadable', source.path);
  } finally {
    await file.close();
  }
}
