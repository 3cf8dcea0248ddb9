// Opening and saving: input files, recipes, and what is made from them.
import { withoutExportChoices } from '../../shared/preferences';
import type { Recipe } from '../../shared/settings/schema';
import { ask } from './bridge';
import { fileNameOf } from './locale';
import { hasUnsavedChanges, moveTo, useEditor, without, withOutput } from './recipe';
import { complain, FIRST_SCREEN, tell, useScreen, type DiscardChoice, type ReturnedSheet } from './screen';

/** Among more files than this, none is looked into for being a saved view. */
const FEW_FILES = 5;

const isRecipe = (path: string): boolean => /\.ya?ml$/i.test(path);

/** Runs a save that needs an open file, and says where it went. */
export async function save(write: (recipe: Recipe) => Promise<string | null>): Promise<string | null> {
  const { accepted } = useEditor.getState();
  useScreen.setState({ isSaving: true });
  const path = await write(accepted ? withOutput(accepted) : useEditor.getState().recipe).finally(() =>
    useScreen.setState({ isSaving: false }),
  );
  if (path) tell({ code: 'saved', params: { path: fileNameOf(path) } }, path);
  return path;
}

export async function saveRecipe(path: string | null): Promise<boolean> {
  const { recipe: saved } = useEditor.getState();
  const recipePath = await save((recipe) => ask('saveRecipe', { recipe, path }));
  if (recipePath) useEditor.setState({ recipePath, saved });
  return !!recipePath;
}

/** Whether to go on with something that would lose unsaved changes. */
export async function mayDiscard(): Promise<boolean> {
  if (!hasUnsavedChanges(useEditor.getState())) return true;
  const choice = await new Promise<DiscardChoice>((answerDiscard) => useScreen.setState({ answerDiscard }));
  useScreen.setState({ answerDiscard: null });
  return choice === 'save' ? saveRecipe(useEditor.getState().recipePath) : choice === 'discard';
}

async function startOn(recipe: Recipe, saved: Recipe, recipePath: string | null, output?: string): Promise<boolean> {
  // With the window on its first screen, nothing asks about the old file while it closes.
  useEditor.setState({ accepted: null });
  useScreen.setState(FIRST_SCREEN);
  await ask('closeFile', {});
  return moveTo({ recipe, saved, recipePath, past: [], future: [], reading: useEditor.getState().reading + 1 }, output);
}

/** A recipe from a file stays whole. Otherwise what was chosen for the last file stays behind with it. */
export async function openInputs(input: string[]): Promise<void> {
  const { recipe: old, recipePath: wasSaved } = useEditor.getState();
  if (!wasSaved && (old.input || old.corrections?.length) && !(await mayDiscard())) return;
  const { recipe, saved, recipePath, accepted } = useEditor.getState();
  const forThisFile = (values: Recipe): Recipe =>
    wasSaved ? values : without(withoutExportChoices(values), ['input', 'corrections']);
  useEditor.setState({ hasOldFilters: !wasSaved });
  const next = { ...forThisFile(recipe), paths: { input } };
  // Remembered settings may name a profile that is gone; the file then opens without them.
  if (!(await startOn(next, forThisFile(saved), wasSaved && recipePath, accepted?.output ?? pendingOutput))) {
    const { toast } = useScreen.getState();
    await startOn({ paths: { input } }, {}, null);
    useScreen.setState({ toast });
  }
  pendingOutput = undefined;
}

/** Opens a saved view whose original is gone, to export its rows beside the stored ones. Its cells are corrected already. */
export async function openOwnRows(sheet: string): Promise<void> {
  if (!(await mayDiscard())) return;
  const { recipe, accepted } = useEditor.getState();
  const kept = without(withoutExportChoices(recipe), ['input', 'corrections']);
  const next: Recipe = { ...kept, paths: { input: [sheet] }, output: { ...kept.output, existing: 'update' } };
  useEditor.setState({ hasOldFilters: true });
  if (await startOn(next, next, null, accepted?.output ?? pendingOutput)) useScreen.setState({ isExporting: true });
}

/** The folder of a recipe that names no input, until one is opened. */
let pendingOutput: string | undefined;

export async function openRecipe(path: string | null, inputs: string[] = []): Promise<void> {
  const opened = (await mayDiscard()) && (await ask('openRecipe', { path }));
  if (!opened) return;
  const { paths } = opened.recipe;
  const input = inputs.length ? inputs : (paths?.input ?? useEditor.getState().recipe.paths?.input ?? []);
  const recipe = {
    ...opened.recipe,
    paths: { input, ...(!inputs.length && paths?.mended && { mended: paths.mended }) },
  };
  pendingOutput = input.length ? undefined : paths?.output;
  useEditor.setState({ hasOldFilters: false });
  if (!(await startOn(recipe, recipe, opened.path, paths?.output))) return;
  const [notice] = opened.notices;
  if (notice) complain(notice);
  else tell({ code: 'recipe_opened', params: { name: fileNameOf(opened.path) } });
}

async function savedViewAmong(paths: string[]): Promise<ReturnedSheet | null> {
  for (const path of paths.length <= FEW_FILES ? paths : []) {
    const originals = await ask('originals', { path });
    if (originals) return { path, originals };
  }
  return null;
}

/** What was chosen, dropped or passed as arguments: input files, a recipe, a mended sheet, or several of those. */
export async function openPaths(paths: string[]): Promise<void> {
  const [recipe, tables] = [paths.find(isRecipe), paths.filter((path) => !isRecipe(path))];
  const sheet = await savedViewAmong(tables);
  const inputs = tables.filter((path) => path !== sheet?.path);
  if (recipe) await openRecipe(recipe, inputs);
  else if (inputs.length) await openInputs(inputs);
  if (sheet) useScreen.setState({ sheet });
}

export async function chooseInputs(kind: 'files' | 'folder' | 'sample'): Promise<void> {
  const paths = await ask('chooseInputs', { kind });
  if (paths) await openPaths(paths);
}

export async function closeFile(): Promise<void> {
  if (!(await mayDiscard())) return;
  const recipe = without(withoutExportChoices(useEditor.getState().recipe), [
    'paths',
    'input',
    'corrections',
    'duplicate_key',
  ]);
  await startOn(recipe, recipe, null);
}

export async function reload(): Promise<void> {
  await ask('closeFile', {});
  useEditor.setState(({ reading }) => ({ reading: reading + 1 }));
  useScreen.setState({ isWorkerStopped: false });
}
