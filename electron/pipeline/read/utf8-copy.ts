// DuckDB reads only UTF-8. Changing a file's encoding is several times quicker than repairing it line by line.
import { open } from 'node:fs/promises';
import type { Settings } from '../../../shared/settings/schema';
import { explained } from '../system-errors';
import { report, type Task } from '../task';
import { readBytes } from './container';
import { createDecoder, UTF8 } from './encoding';
import type { Table } from './table';

/** Writes the table's text to `path`. False where its encoding deserves a notice, which only the repair gives. */
export async function copyAsUtf8(table: Table, options: Settings['input'], path: string, task: Task): Promise<boolean> {
  const { source, container, encoding } = table;
  const signs = { mixed: false, doubtful: false };
  const decoder = await createDecoder(encoding ?? UTF8, !!options.encoding, signs);
  const failToWrite = (error: unknown): never => {
    throw explained(error, 'temp_unwritable', path);
  };
  const file = await open(path, 'w').catch(failToWrite);
  try {
    for await (const chunk of readBytes(source, container, (fraction) => report(task, 'repairing', fraction))) {
      await file.writeFile(decoder.write(chunk)).catch(failToWrite);
      if (signs.mixed || signs.doubtful) return false;
    }
    await file.writeFile(decoder.end() ?? '').catch(failToWrite);
    return !signs.mixed && !signs.doubtful;
  } catch (error) {
    throw explained(error, 'input_unreadable', source.path);
  } finally {
    await file.close();
  }
}
