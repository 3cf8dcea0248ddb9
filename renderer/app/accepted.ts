import { createContext, use, useMemo } from 'react';
import { merge } from '../../shared/settings/merge';
import type { Settings } from '../../shared/settings/schema';
import { useEditor, type Accepted } from './recipe';

export const AcceptedContext = createContext<Accepted | null>(null);

export function useAccepted(): Accepted {
  const accepted = use(AcceptedContext);
  if (!accepted) throw new Error('Only the desk has an accepted recipe');
  return accepted;
}

/** The settings for controls to show, with the change that is still being checked. */
export function useSettings(): Settings {
  const { description, recipe: checked } = useAccepted();
  const recipe = useEditor((editor) => editor.recipe);
  return useMemo(
    () =>
      recipe === checked
        ? description.settings
        : { ...merge(description.settings, recipe as Settings), unit_factors: description.settings.unit_factors },
    [description, recipe, checked],
  );
}
