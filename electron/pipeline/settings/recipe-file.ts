import { dirname, resolve } from 'node:path';
import { stringify } from 'yaml';
import type { Notice } from '../../../shared/messages';
import { leaves, merge, treeWith, valueAt } from '../../../shared/settings/merge';
import { RECIPE_VERSION, type Recipe } from '../../../shared/settings/schema';
import { literally } from './yaml/interpolate';
import { pathNotices } from './recipe-paths';
import { isSetIn, resolveJob, layersOf } from './resolve';

/** Quoted so that YAML 1.1 readers, such as OmegaConf, do not take `off` or `NO` for booleans. */
export const toYaml = (values: object): string =>
  stringify(literally(values), { compat: 'yaml-1.1', aliasDuplicateObjects: false, lineWidth: 0 });

/** Each correction takes one line of JSON, which `fileLayer` reads many times faster than YAML. */
export function recipeText({ corrections = [], ...recipe }: Recipe): string {
  const lines = literally(corrections).map(({ column, ...rest }) => `  - ${JSON.stringify({ column, ...rest })}\n`);
  return toYaml({ version: RECIPE_VERSION, ...recipe }) + (lines.length ? `corrections:\n${lines.join('')}` : '');
}

/** What a recipe or an old job's file sets, resolved. The window has no working folder, so paths start at the file's. */
export function readRecipe(path: string): Recipe {
  const { settings } = resolveJob({ config: path });
  const keys = layersOf({ config: path }, []).flatMap((layer) => leaves(layer.values));
  const recipe = keys.reduce<Recipe>((merged, [written]) => {
    const key = written.map((part, at) => (written[at - 1] === 'unit_factors' ? part.toUpperCase() : part));
    return key[0] === 'version' ? merged : merge<Recipe>(merged, treeWith(key, valueAt(settings, key) ?? null));
  }, {});
  const { input, mended, output } = recipe.paths ?? {};
  const anchored = (relative: string): string => resolve(dirname(path), relative);
  const lists = Object.entries(recipe.lists ?? {}).map(
    ([id, list]) => [id, { ...list, ...(list?.path && { path: anchored(list.path) }) }] as const,
  );
  return {
    ...recipe,
    ...(lists.length && { lists: Object.fromEntries(lists) }),
    paths: {
      ...(input?.length && { input: input.map(anchored) }),
      ...(mended?.length && { mended: mended.map(anchored) }),
      ...(output && { output: anchored(output) }),
    },
  };
}

/** Where the command line would find other files than `readRecipe` does. */
export function recipeNotices(path: string): Notice[] {
  const layers = layersOf({ config: path }, []);
  return pathNotices(path, resolveJob({ config: path }).settings, 'recipe_folder', (key) => isSetIn(layers, key));
}
