// Where the window's settings came from, and so whether anything would be lost with them.
import type { Message } from '../../shared/messages';
import { keyOf } from '../../shared/recipe-transport';
import type { Folder, HistoryEntry } from '../../shared/results';
import { leaves } from '../../shared/settings/merge';
import type { Recipe } from '../../shared/settings/schema';
import { standingPart } from '../../shared/settings/standing';
import { fileNameOf } from './locale';

export interface Origin {
  text: Message;
  recipe: Recipe;
  /** Set where the settings are a folder's. Without an export, they are the defaults. */
  folder?: { path: string; id: string | null };
  /** Set where they are a recipe file's. */
  file?: string;
}

export const exportOrigin = (
  path: string,
  { id, timestamp }: Pick<HistoryEntry, 'id' | 'timestamp'>,
  recipe: Recipe,
): Origin => ({
  text: {
    code: 'source_export',
    params: { number: Number(id), folder: fileNameOf(path), when: Date.parse(timestamp) },
  },
  recipe,
  folder: { path, id },
});

export const folderOrigin = ({ path, latest, standing }: Folder, recipe: Recipe = standing): Origin =>
  latest
    ? exportOrigin(path, latest, recipe)
    : { text: { code: 'source_defaults' }, recipe, folder: { path, id: null } };

export const recipeOrigin = (path: string, recipe: Recipe): Origin => ({
  text: { code: 'source_recipe', params: { name: fileNameOf(path) } },
  recipe,
  file: path,
});

/** Whatever the order of their keys. */
export function haveSameValues(one: Recipe, other: Recipe): boolean {
  const text = (recipe: Recipe): string =>
    keyOf(
      Object.fromEntries(
        leaves(recipe)
          .map(([key, value]) => [key.join('\0'), value] as const)
          .sort(([a], [b]) => (a < b ? -1 : 1)),
      ),
    );
  return text(one) === text(other);
}

/** The latest origin that has the recipe's standing settings, if it is not the user's own work. */
export const originOf = (recipe: Recipe, origins: readonly Origin[]): Origin | undefined =>
  origins.findLast((origin) => haveSameValues(standingPart(origin.recipe), standingPart(recipe)));
