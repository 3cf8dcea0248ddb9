// One output folder inside another is nearly always a slip in the folder dialog.
import { dirname, join } from 'node:path';
import type { Notice } from '../../../../shared/messages';
import { latestActiveId, recordIds } from '../history/history';
import { exists, mapFiles, namesIn } from '../../system/files';
import { OWNER_FILE } from './ownership';

/** The Spark job leaves the mark but no history, and undo leaves the mark but no data. */
async function isInUse(folder: string): Promise<boolean> {
  try {
    if (!(await exists(join(folder, OWNER_FILE)))) return false;
    return (await latestActiveId(folder)) !== null || !(await recordIds(folder)).length;
  } catch {
    // A file, or a neighbour that may not be read.
    return false;
  }
}

const foldersAbove = (path: string): string[] =>
  dirname(path) === path ? [] : [dirname(path), ...foldersAbove(dirname(path))];

export async function nestingNotices(root: string): Promise<Notice[]> {
  const neighbours = [
    ...foldersAbove(root).map((other) => ({ other, place: 'inside' })),
    ...(await namesIn(root)).map((name) => ({ other: join(root, name), place: 'above' })),
  ];
  const found = neighbours[(await mapFiles(neighbours, ({ other }) => isInUse(other))).indexOf(true)];
  return found ? [{ code: 'folder_nested', params: { path: root, ...found } }] : [];
}
