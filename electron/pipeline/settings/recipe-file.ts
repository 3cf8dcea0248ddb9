import { dirname, resolve } from 'node:path';
import { stringify } from 'yaml';
import { leaves, merge, treeWith, valueAt } from '../../../shared/settings/merge';
import { RECIPE_VERSION, type Recipe } from '../../../shared/settings/schema';
import { literally } from './yaml/interpolate';
import { resolveJob, layersOf } from './resolve';

/** Quoted so that YAML 1.1 readers, such as OmegaConf, do not take `off` or `NO` for booleans. */
export const toYaml = (values: object): string =>
  stringify(literally(values), { compat: 'yaml-1.1', aliasDuplicateObjects: false, lineWidth: 0 });

export const recipeText = (recipe: Recipe): string => toYaml({ version: RECIPE_VERSION, ...recipe });

/** What a recipe or an old job's file sets, resolved. The window has no working folder, so paths start at the file's. */
export function readRecipe(path: string): Recipe {
  const { settings } = resolveJob({ config: path });
  const keys = layersOf({ config: path }, []).flatMap((layer) => leaves(layer.values));
  const recipe = keys.reduce<Recipe>((merged, [written]) => {
    const key = written[0] === 'unit_factors' ? written.map((part, at) => (at ? part.toUpperCase() : part)) : written;
    return key[0] === 'version' ? merged : merge<Recipe>(merged, treeWith(key, valueAt(settings, key) ?? null));
  }, {});
  const { input, output } = recipe.paths ?? {};
  const anchored = (relative: string): string => resolve(dirname(path), relative);
  return {
    ...recipe,
    paths: { ...(input?.length && { input: input.map(anchored) }), ...(output && { output: anchored(output) }) },
  };
}
