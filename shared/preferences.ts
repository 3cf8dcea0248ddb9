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

/** `inputs` are those that this user last exported there, and `kind` is that export's. A folder that was only added has neither. */
const destinationSchema = z.object({ path: z.string(), kind: z.string().nullable(), inputs: z.array(z.string()) });

/** A damaged value falls back on its own, so that the others survive. */
export const preferencesSchema = z.looseObject({
  ...appearanceSchema.shape,
  version: z.number().catch(PREFERENCES_VERSION),
  window: z
    .object({ width: z.number(), height: z.number(), maximized: z.boolean() })
    .catch({ width: 1280, height: 800, maximized: false }),
  /** Newest first. Each entry is the inputs that were opened together. */
  recent: z.array(z.array(z.string())).catch([]),
  /** The recipe files that were opened or saved, newest first. */
  recipes: z.array(z.string()).catch([]),
  /** The user's output folders, newest first. Earlier releases have `outputs` in its place. */
  destinations: z.array(destinationSchema).optional().catch(undefined),
  /** Where each kind of dialog was last used. */
  folders: z.record(z.string(), z.string()).catch({}),
  /** From earlier releases: the last output folder of each kind, and the last settings. Nothing writes these. */
  outputs: z.record(z.string(), z.string()).catch({}),
  recipe: recipeSchema.catch({}),
  /** The user has taken or declined `recipe`. */
  isRecipeAnswered: z.boolean().catch(false),
});

export type Appearance = z.infer<typeof appearanceSchema>;
export type Destination = z.infer<typeof destinationSchema>;
export type Preferences = z.infer<typeof preferencesSchema>;
