// The recipe being edited, with undo and redo. Everything else in the window follows from it.
import { create } from 'zustand';
import { keyOf } from '../../shared/recipe-transport';
import type { Description } from '../../shared/review';
import { merge } from '../../shared/settings/merge';
import type { Recipe } from '../../shared/settings/schema';
import { ask } from './bridge';
import { showError } from './screen';

export interface Accepted {
  recipe: Recipe;
  description: Description;
  /** The profile and format, as the name of their proposed folder. */
  outputName: string;
  output: string;
}

interface Editor {
  /** It holds no output folder, which no figure depends on. */
  recipe: Recipe;
  /** The latest recipe that proved valid. Data is asked for with this one. */
  accepted: Accepted | null;
  past: Recipe[];
  future: Recipe[];
  saved: Recipe;
  recipePath: string | null;
  /** The filters are still those of the last time. */
  hasOldFilters: boolean;
  /** Goes up when the file is read again. */
  reading: number;
}

export const useEditor = create<Editor>(() => ({
  recipe: {},
  accepted: null,
  past: [],
  future: [],
  saved: {},
  recipePath: null,
  hasOldFilters: false,
  reading: 0,
}));

export const without = (recipe: Recipe, keys: readonly (keyof Recipe)[]): Recipe =>
  Object.fromEntries(Object.entries(recipe).filter(([key]) => !keys.includes(key as keyof Recipe)));

/** Without a recipe file, the side bar's choices do not count: they are remembered anyway. */
export function hasUnsavedChanges({ recipe, saved, recipePath }: Editor): boolean {
  const text = (values: Recipe): string =>
    keyOf(without(values, recipePath ? ['paths'] : ['paths', 'filters', 'profile', 'output']));
  return text(recipe) !== text(saved);
}

async function accept(recipe: Recipe, output?: string): Promise<Accepted> {
  const description = await ask('describe', { recipe });
  const {
    profile,
    output: { format, table_per_date: perDate },
  } = description.settings;
  const outputName = [
    profile,
    format !== description.profileFormat && format,
    perDate && description.hasTablePerDate && 'by-date',
  ]
    .filter(Boolean)
    .join('-');
  const { accepted } = useEditor.getState();
  const kept = accepted?.outputName === outputName ? accepted.output : undefined;
  return {
    recipe,
    description,
    outputName,
    output: output ?? kept ?? (await ask('proposeOutput', { name: outputName })),
  };
}

/** The controls show the change at once. If the recipe then proves invalid, it is taken back. */
export async function moveTo(changes: Partial<Editor> & { recipe: Recipe }, output?: string): Promise<boolean> {
  const before = useEditor.getState();
  const isCurrent = (): boolean => useEditor.getState().recipe === changes.recipe;
  useEditor.setState(changes);
  try {
    const accepted = changes.recipe.paths?.input?.length ? await accept(changes.recipe, output) : null;
    if (isCurrent()) useEditor.setState({ accepted });
    return true;
  } catch (error) {
    if (isCurrent()) useEditor.setState({ ...before, accepted: useEditor.getState().accepted });
    showError(error);
    return false;
  }
}

export function edit(rewrite: (recipe: Recipe) => Recipe): void {
  const { recipe, past, hasOldFilters } = useEditor.getState();
  const next = rewrite(recipe);
  if (keyOf(next) === keyOf(recipe)) return;
  void moveTo({
    recipe: next,
    past: [...past, recipe],
    future: [],
    hasOldFilters: hasOldFilters && next.filters === recipe.filters,
  });
}

export const change = (changes: Recipe): void => edit((recipe) => merge(recipe, changes));

export function undo(): void {
  const { recipe, past, future } = useEditor.getState();
  const previous = past.at(-1);
  if (previous) void moveTo({ recipe: previous, past: past.slice(0, -1), future: [recipe, ...future] });
}

export function redo(): void {
  const {
    recipe,
    past,
    future: [next, ...later],
  } = useEditor.getState();
  if (next) void moveTo({ recipe: next, past: [...past, recipe], future: later });
}

export const setOutput = (output: string): void =>
  useEditor.setState(({ accepted }) => ({ accepted: accepted && { ...accepted, output } }));

export const withOutput = ({ recipe, output }: Accepted): Recipe => merge(recipe, { paths: { output } });
