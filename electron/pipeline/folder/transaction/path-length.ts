// DuckDB takes the mark for long paths off a database's path, so on most Windows machines it cannot open the lock
// of a folder whose path is too long. Its error would then say that the folder does not exist.
import { join } from 'node:path';
import { TamizError } from '../../../../shared/errors';
import { sql } from '../../../../shared/sql/sql';
import type { Database } from '../../database/database';
import { createFolder, identityOf } from '../../system/files';

/** It leaves room for the lock's name within Windows' 259 characters. */
const LONGEST_FOLDER = 230;

/** An administrator can lift the limit, so it is tried and not assumed. */
async function opensLongPaths(database: Database): Promise<boolean> {
  const folder = join(database.scratch, 'long-path'.padEnd(LONGEST_FOLDER, '-'));
  createFolder(folder);
  try {
    await database.run(sql`ATTACH ${join(folder, 'trial')} AS long_path (TYPE duckdb); DETACH long_path`);
    return true;
  } catch (error) {
    if (error instanceof TamizError) throw error;
    return false;
  }
}

export async function checkPathLength(database: Database, root: string): Promise<void> {
  if (process.platform !== 'win32') return;
  // DuckDB opens a mapped drive by its share's name, which is longer.
  const { length } = await identityOf(root);
  if (length > LONGEST_FOLDER && !(await opensLongPaths(database)))
    throw new TamizError('folder_path_too_long', { path: root, length, most: LONGEST_FOLDER });
}
