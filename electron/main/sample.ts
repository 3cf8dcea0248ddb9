// The sample lives with the app's own data, far from the user's folders.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { app } from 'electron';
import { installedPath } from '../pipeline/system/installation';

type SampleFile = 'sample.csv' | 'sample-materials.csv';

export const samplePath = (name: SampleFile = 'sample.csv'): string => join(app.getPath('userData'), name);

/** The sample's output folders are in here. */
export const sampleExports = (): string => join(app.getPath('userData'), 'sample-exports');

/** DuckDB cannot read inside the app's archive. */
export function copyOut(name: SampleFile): string {
  const path = samplePath(name);
  const content = readFileSync(installedPath('dist', name));
  mkdirSync(dirname(path), { recursive: true });
  if (!existsSync(path) || !readFileSync(path).equals(content)) writeFileSync(path, content);
  return path;
}
