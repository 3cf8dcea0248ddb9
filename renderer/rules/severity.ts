import { isBuiltIn, LIST_RULE } from '../../shared/catalogue/all-rules';
import type { Severity } from '../../shared/catalogue/choices';
import { merge } from '../../shared/settings/merge';
import type { Recipe } from '../../shared/settings/schema';
import { edit } from '../app/recipe';

/** A list and an own rule hold their own severity, unless the recipe has set it under `rules`. */
export function setSeverity(id: string, severity: Severity): void {
  edit((recipe) => {
    if (isBuiltIn(id) || Object.hasOwn(recipe.rules ?? {}, id))
      return merge<Recipe>(recipe, { rules: { [id]: severity } });
    if (id.startsWith(LIST_RULE))
      return merge<Recipe>(recipe, { lists: { [id.slice(LIST_RULE.length)]: { missing: severity } } });
    return merge<Recipe>(recipe, { own_rules: { [id]: { severity } } });
  });
}
