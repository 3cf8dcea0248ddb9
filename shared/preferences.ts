import * as z from 'zod';
import { LANGUAGES } from './messages';
import { isTree } from './settings/merge';
import type { Recipe } from './settings/schema';

export const PREFERENCES_VERSION = 1;

/** Only its shape: the pipeline checks the keys and values, and says what is wrong with them. */
export const recipeSchema = z.custom<Recipe>(isTree);

export const appearanceSchema = z.object({
  language: z.enum(['system', ...LANGUAGES]).catch('system'),
  theme: z.enum(['system', 'light', 'dark']).catch('system'),
});

/** A damaged value falls back on its own, so that the others survive. */
export const preferencesSchema = z.looseObject({
  ...appearanceSchema.shape,
  version: z.number().catch(PREFERENCES_VERSION),
  window: z
    .object({ width: z.number(), height: z.number(), maximized: z.boolean() })
    .catch({ width: 1280, height: 800, maximized: false }),
  /** Newest first. Each entry is the inputs that were opened together. */
  recent: z.array(z.array(z.string())).catch([]),
  /** The last folder chosen for each profile and format. */
  outputs: z.record(z.string(), z.string()).catch({}),
  /** Where each kind of dialog was last used. */
  folders: z.record(z.string(), z.string()).catch({}),
  recipe: recipeSchema.catch({}),
});

export type Appearance = z.infer<typeof appearanceSchema>;
export type Preferences = z.infer<typeof preferencesSchema>;

/** These are choices for one file. Left on, adding would keep the rows that the next file corrects. */
export function withoutExportChoices(recipe: Recipe): Recipe {
  if (!recipe.output) return recipe;
  const kept = Object.entries(recipe.output).filter(([key]) => key !== 'existing' && key !== 'columns');
  return { ...recipe, output: Object.fromEntries(kept) };
}
