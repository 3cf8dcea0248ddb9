// DuckDB reads only UTF-8. Changing a file's encoding is several times quicker than repairing it line by line.
import type { Settings } from '../../../shared/settings/schema';
import { report, type Task } from '../task';
import { readBytes } from './container';
import { createDecoder, UTF8 } from './encoding';
import type { Table } from './table';
import { withTextCopy } from './text-copy';

/** Writes the table's text to `path`. False where its encoding deserves a notice, which only the repair gives. */
export async function copyAsUtf8(table: Table, options: Settings['input'], path: string, task: Task): Promise<boolean> {
  const { source, container, encoding } = table;
  const signs = { mixed: false, doubtful: false };
  const decoder = await createDecoder(encoding ?? UTF8, !!options.encoding, signs);
  return withTextCopy(source, path, async (write) => {
    for await (const chunk of readBytes(source, container, (fraction) => report(task, 'repairing', fraction))) {
      await write(decoder.write(chunk));
      if (signs.mixed || signs.doubtful) return false;
    }
    await write(decoder.end() ?? '');
    return !signs.mixed && !signs.doubtful;
  });
}
