// Saving the recipe and what is made from it, and asking before it is lost.
import type { Recipe } from '../../shared/settings/schema';
import { ask } from './bridge';
import { fileNameOf } from './locale';
import { recipeOrigin } from './origins';
import { hasUnsavedChanges, useEditor, withOutput } from './recipe';
import { tell, useScreen, type DiscardChoice } from './screen';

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
  if (!recipePath) return false;
  useEditor.setState(({ origins }) => ({
    recipePath,
    origins: [...origins.filter(({ file }) => file !== recipePath), recipeOrigin(recipePath, saved)],
  }));
  return true;
}

/** Whether to go on with something that would lose unsaved changes. */
export async function mayDiscard(): Promise<boolean> {
  if (!hasUnsavedChanges(useEditor.getState())) return true;
  const choice = await new Promise<DiscardChoice>((answerDiscard) => useScreen.setState({ answerDiscard }));
  useScreen.setState({ answerDiscard: null });
  return choice === 'save' ? saveRecipe(useEditor.getState().recipePath) : choice === 'discard';
}
