// Data that lies under an output folder and outside its present layout: another environment's, or an earlier layout's.
import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import type { Notice } from '../../../shared/messages';
import { LOG } from '../delta/snapshot';
import { formatOfFile } from '../folder/layout/data-files';
import { SIDES } from '../folder/layout/layout';
import { PARTITION_NAME } from '../folder/layout/ownership';
import { filesNotice } from '../folder/data/stored-files';
import { baseFolder } from '../folder/layout/target';
import { configFiles } from '../settings/resolve';
import { STATE } from '../system/files';
import type { Identity } from '../folder/identify';

/** As in `processed/develop`. */
const DEEPEST = 2;

/** A file, or a folder that may not be read, holds nothing. */
const namesUnder = (path: string): Promise<string[]> => readdir(path).catch(() => []);

async function holdsData(partition: string, depth = 1): Promise<boolean> {
  const names = await namesUnder(partition);
  if (names.some((name) => name === LOG || formatOfFile(name))) return true;
  return depth > 0 && !!names[0] && holdsData(join(partition, names[0]), depth - 1);
}

/** The folders at or under `folder` that hold partitions. Another output folder is its own matter. */
async function partitionedIn(root: string, folder: string[]): Promise<string[]> {
  const names = await namesUnder(join(root, ...folder));
  if (folder.length && names.includes(STATE)) return [];
  const partition = names.find((name) => PARTITION_NAME.test(name));
  const found = partition && (await holdsData(join(root, ...folder, partition))) ? [folder.join('/')] : [];
  for (const name of folder.length < DEEPEST ? names : [])
    if (!/^[._]|\.\w+$/.test(name) && !PARTITION_NAME.test(name))
      found.push(...(await partitionedIn(root, [...folder, name])));
  return found;
}

/** Whoever names an environment that has data knows of the others. */
export async function otherDataNotices(
  { target: { root, layouts } }: Identity,
  isEnvironmentNamed: boolean,
): Promise<Notice[]> {
  const [bases, all] = [SIDES.map((side) => baseFolder(layouts[side])), await partitionedIn(root, [])];
  const knowsEnvironments = isEnvironmentNamed && bases.some((base) => all.includes(base));
  const isKnown = (path: string): boolean =>
    bases.includes(path) || (knowsEnvironments && configFiles('env').has(path.split('/').at(-1) ?? ''));
  return filesNotice(
    'other_data',
    all.filter((path) => !isKnown(path)).map((path) => ({ path: path || '.' })),
  );
}
