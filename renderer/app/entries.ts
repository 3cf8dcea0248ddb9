// Putting lists and own rules into the recipe, and taking them out.
import { isBuiltIn, LIST_RULE } from '../../shared/catalogue/all-rules';
import type { Recipe } from '../../shared/settings/schema';
import { edit } from './recipe';

type Section = 'lists' | 'own_rules';

const omit = <T>(entries: Record<string, T> | undefined, key: string): Record<string, T> =>
  Object.fromEntries(Object.entries(entries ?? {}).filter(([other]) => other !== key));

/** A name for the recipe, made of the user's words, that none of `taken` has. */
export function idFrom(words: string, fallback: string, taken: readonly string[]): string {
  const plain = words.normalize('NFD').replace(/\p{M}/gu, '').toLowerCase();
  const stem =
    (plain.match(/[a-z0-9]+/g) ?? [])
      .slice(0, 5)
      .join('_')
      .replace(/^[^a-z]+/, '') || fallback;
  const base = isBuiltIn(stem) || stem.startsWith(LIST_RULE) ? `${fallback}_${stem}` : stem;
  let id = base;
  for (let number = 2; taken.includes(id); number++) id = `${base}_${number}`;
  return id;
}

export const withEntry = (recipe: Recipe, section: Section, id: string, entry: object): Recipe => ({
  ...recipe,
  [section]: { ...recipe[section], [id]: entry },
});

/** Its severity and its limit go with it. */
export function removeEntry(section: Section, id: string): void {
  const rule = section === 'lists' ? LIST_RULE + id : id;
  edit((recipe) => ({
    ...recipe,
    [section]: omit<unknown>(recipe[section], id),
    ...(recipe.rules && { rules: omit(recipe.rules, rule) }),
    ...(recipe.quality?.max_ratio && {
      quality: { ...recipe.quality, max_ratio: omit(recipe.quality.max_ratio, rule) },
    }),
  }));
}
