// A recipe's relative paths start at the working folder on the command line, and at the recipe's folder in the window.
import { existsSync, realpathSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { globSync } from 'tinyglobby';
import type { Notice } from '../../../shared/messages';
import type { Settings } from '../../../shared/settings/schema';

export type Start = 'working_folder' | 'recipe_folder';

const pathsOf = ({ paths, lists }: Settings): { key: string[]; path: string }[] => [
  ...(['input', 'mended', 'output'] as const).flatMap((key) =>
    [paths[key]].flat().map((path) => ({ key: ['paths', key], path })),
  ),
  ...Object.entries(lists).map(([id, { path }]) => ({ key: ['lists', id, 'path'], path })),
];

/** What a path finds from a folder, in a form that is the same for every way to reach it. */
function foundFrom(folder: string, path: string): string {
  try {
    if (existsSync(resolve(folder, path))) return realpathSync(resolve(folder, path));
    const matches = /[*?[{]/.test(path) ? globSync(path.replaceAll('\\', '/'), { cwd: folder, absolute: true }) : [];
    return matches
      .map((match) => realpathSync(match))
      .sort()
      .join('\n');
  } catch {
    // Reading it says what is wrong.
    return '';
  }
}

/** For each path that finds something else from the other start. */
export function pathNotices(
  recipe: string,
  settings: Settings,
  start: Start,
  isOfRecipe: (key: string[]) => boolean,
): Notice[] {
  const folders = [process.cwd(), dirname(resolve(recipe))];
  const [own = '', other = ''] = start === 'working_folder' ? folders : folders.toReversed();
  return pathsOf(settings).flatMap(({ key, path }): Notice[] => {
    if (resolve(own, path) === resolve(other, path) || !isOfRecipe(key)) return [];
    const found = foundFrom(other, path);
    const params = { key: key.join('.'), path, used: resolve(own, path), other: resolve(other, path), start };
    return found && found !== foundFrom(own, path) ? [{ code: 'recipe_path_differs', params }] : [];
  });
}
