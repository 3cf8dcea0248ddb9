import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { version } from '../../../package.json';

export const VERSION: string = version;

// The code runs from dist/, from inside the app's archive, or from source under the tests.
function findRoot(folder: string): string {
  if (existsSync(join(folder, 'config', 'base.yaml'))) return folder;
  if (dirname(folder) === folder) throw new Error('config/base.yaml is missing from the installation');
  return findRoot(dirname(folder));
}

/** A file that ships with Tamiz. */
export const installedPath = (...parts: string[]): string => join(findRoot(__dirname), ...parts);
