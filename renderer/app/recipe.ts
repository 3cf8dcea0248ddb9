// The recipe being edited, with undo and redo. Everything else in the window follows from it.
import { create } from 'zustand';
import type { Opened } from '../../shared/contract';
import type { Message, MessageId } from '../../shared/messages';
import { keyOf } from '../../shared/recipe-transport';
import type { Folder } from '../../shared/results';
import type { Description } from '../../shared/review';
import { merge } from '../../shared/settings/merge';
import type { Recipe } from '../../shared/settings/schema';
import { standingPart, withStanding } from '../../shared/settings/standing';
import { ask } from './bridge';
import { fileNameOf } from './locale';
import { folderOrigin, haveSameValues, type Origin } from './origins';
import { showError } from './screen';

export interface Accepted {
  recipe: Recipe;
  description: Description;
  /** The output folder. */
  folder: Folder;
}

/** Other settings, which a banner holds against the window's until the user answers. */
export interface Offer {
  title: Message;
  apply: (recipe: Recipe) => Recipe;
  /** The words for taking it and for declining it, where the usual ones would mislead. */
  answers?: [MessageId, MessageId];
  origin?: Origin;
  onAnswer?: () => void;
}

export interface Editor {
  /** It holds no output folder, which no figure depends on. */
  recipe: Recipe;
  /** The latest recipe that proved valid. Data is asked for with this one. */
  accepted: Accepted | null;
  past: Recipe[];
  future: Recipe[];
  /** Where this file's settings came from, and where they were exported or saved. Oldest first. */
  origins: Origin[];
  offers: Offer[];
  /** The values that the user did not just set. */
  given: Recipe;
  /** This file's output folder for each kind, so that going back to a profile goes back to its folder. */
  outputs: Record<string, string>;
  isSample: boolean;
  recipePath: string | null;
  /** A recipe that names no input, until one is opened. */
  waiting: Opened | null;
  /** Goes up when the file is read again. */
  reading: number;
}

export const NO_FILE: Omit<Editor, 'reading'> = {
  recipe: {},
  accepted: null,
  past: [],
  future: [],
  origins: [],
  offers: [],
  given: {},
  outputs: {},
  isSample: false,
  recipePath: null,
  waiting: null,
};

export const useEditor = create<Editor>(() => ({ ...NO_FILE, reading: 0 }));

export const without = (recipe: Recipe, keys: readonly (keyof Recipe)[]): Recipe =>
  Object.fromEntries(Object.entries(recipe).filter(([key]) => !keys.includes(key as keyof Recipe)));

/** Without a recipe file, only work counts: neither the side bar's choices nor what is for one file. */
export function hasUnsavedChanges({ recipe, origins, recipePath }: Editor): boolean {
  const counted = (values: Recipe): Recipe =>
    recipePath ? without(values, ['paths']) : without(standingPart(values), ['filters', 'profile', 'output']);
  return origins.length > 0 && !origins.some((origin) => haveSameValues(counted(origin.recipe), counted(recipe)));
}

/** It takes the place of an earlier one of its kind. */
export const withOffer = (offers: readonly Offer[], offer: Offer): Offer[] => [
  ...offers.filter(({ title }) => title.code !== offer.title.code),
  offer,
];

export const folderOffer = (folder: Folder): Offer => ({
  title: { code: 'offer_folder', params: { folder: fileNameOf(folder.path) } },
  apply: (recipe) => withStanding(recipe, folder.standing),
  origin: folderOrigin(folder),
});

/** Another folder changes no setting by itself. Its own are offered. */
export function arriveAt(accepted: Accepted): void {
  const { folder, description } = accepted;
  useEditor.setState(({ accepted: before, offers, outputs }) => {
    const others = offers.filter(({ title }) => title.code !== 'offer_folder');
    const isAnother = !!before && before.folder.path !== folder.path;
    return {
      accepted,
      outputs: { ...outputs, [folder.kind ?? description.folderKind]: folder.path },
      ...(isAnother && { offers: folder.latest ? [...others, folderOffer(folder)] : others }),
    };
  });
}

async function accept(recipe: Recipe, given?: Folder): Promise<Accepted> {
  const description = await ask('describe', { recipe });
  const { folderKind: kind } = description;
  const { accepted, outputs, isSample } = useEditor.getState();
  const isFitting = accepted?.description.folderKind === kind || accepted?.folder.kind === kind;
  const paths = { input: recipe.paths?.input, output: outputs[kind] };
  const folder =
    given ?? (isFitting ? accepted.folder : await ask('findFolder', { recipe: { paths }, kind, isSample }));
  return { recipe, description, folder };
}

/** The controls show the change at once. If the recipe then proves invalid, it is taken back. */
export async function moveTo(changes: Partial<Editor> & { recipe: Recipe }, folder?: Folder): Promise<boolean> {
  const before = useEditor.getState();
  const isCurrent = (): boolean => useEditor.getState().recipe === changes.recipe;
  useEditor.setState(changes);
  try {
    const accepted = await accept(changes.recipe, folder);
    if (isCurrent()) arriveAt(accepted);
    return true;
  } catch (error) {
    if (isCurrent()) useEditor.setState({ ...before, accepted: useEditor.getState().accepted });
    showError(error);
    return false;
  }
}

/** One step that can be undone. */
export function stepTo(next: Recipe, changes: Partial<Editor> = {}): Promise<boolean> {
  const { recipe, past } = useEditor.getState();
  return moveTo({ ...changes, recipe: next, past: [...past, recipe], future: [] });
}

export function edit(rewrite: (recipe: Recipe) => Recipe): void {
  const { recipe } = useEditor.getState();
  const next = rewrite(recipe);
  if (keyOf(next) !== keyOf(recipe)) void stepTo(next);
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

export const withOutput = ({ recipe, folder }: Accepted): Recipe => merge(recipe, { paths: { output: folder.path } });
