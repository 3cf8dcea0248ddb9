import { useMemo, useState } from 'react';
import { PAGE_ROWS, type Row, type View } from '../../shared/review';
import { keyOf } from '../../shared/recipe-transport';
import type { Recipe } from '../../shared/settings/schema';
import { useAccepted } from '../app/accepted';
import { useData } from '../app/queries';
import { withOutput } from '../app/recipe';

/** A page reaches at least one step above the first row shown and three below, more than a tall window shows. */
const STEP = PAGE_ROWS / 5;

export interface Rows {
  total: number | undefined;
  /** The rows at hand, by their place in the view. */
  loaded: ReadonlyMap<number, Row>;
  /** Whether they are of an earlier recipe or view. Scrolling leaves them right. */
  isStale: boolean;
  error: Error | null;
}

/** Only an export's changes depend on its folder. */
export function useViewRecipe({ kind }: View): Recipe {
  const accepted = useAccepted();
  return kind === 'changes' ? withOutput(accepted) : accepted.recipe;
}

/** One page around row `first`, so that any jump takes one request. The last page stays until the next has come. */
export function useRows(view: View, first: number): Rows {
  const { description } = useAccepted();
  const recipe = useViewRecipe(view);
  const offset = Math.max(0, Math.floor(first / STEP) - 1) * STEP;
  const { data, isPlaceholderData, error } = useData(
    'page',
    { recipe, view, offset },
    { subject: description.columns },
  );
  const asked = keyOf([recipe, view]);
  const [answered, setAnswered] = useState(asked);
  if (data && !isPlaceholderData && answered !== asked) setAnswered(asked);
  const loaded = useMemo(() => new Map(data?.rows.map((row, at) => [data.offset + at, row])), [data]);
  return { total: data?.total, loaded, isStale: isPlaceholderData && answered !== asked, error };
}
