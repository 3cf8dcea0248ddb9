import { TamizError } from '../../shared/errors';
import { valueAt } from '../../shared/settings/merge';

const PATH_KEYS = ['paths.input', 'paths.mended', 'paths.output', 'engine.temp_dir'];

const pathsIn = (recipe: unknown): unknown[] => [
  ...PATH_KEYS.flatMap((key) => valueAt(recipe, key.split('.')) ?? []),
  ...Object.values(valueAt(recipe, ['lists']) ?? {}).flatMap((list) => valueAt(list, ['path']) ?? []),
];

/** The paths that came from a dialog, a drop, an argument, a recipe file or a chosen folder's history. The page may name no others. */
export class ChosenPaths {
  private readonly paths = new Set<unknown>();

  add(...paths: unknown[]): void {
    for (const path of paths) this.paths.add(path);
  }

  addFrom(recipe: unknown): void {
    this.add(...pathsIn(recipe));
  }

  /** Checks the `path`, the `recipe` and the `draft` of a request. */
  check(input: unknown): void {
    for (const path of [
      valueAt(input, ['path']) ?? [],
      ...['recipe', 'draft'].map((key) => pathsIn(valueAt(input, [key]))),
    ].flat()) {
      if (!this.paths.has(path)) throw new TamizError('path_not_chosen', { path: String(path) });
    }
  }
}
