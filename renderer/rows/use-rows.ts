import { useMemo } from 'react';
import { PAGE_ROWS, type Row, type View } from '../../shared/review';
import { useAccepted } from '../app/accepted';
import { useData } from '../app/queries';

export interface Rows {
  total: number | undefined;
  /** The rows at hand, by their place in the view. */
  loaded: ReadonlyMap<number, Row>;
  isStale: boolean;
  error: Error | null;
}

/** The page that holds row `first`, and the next. Even and odd pages each keep a slot, so scrolling on fetches only one. */
export function useRows(view: View, first: number): Rows {
  const { recipe, description } = useAccepted();
  const page = Math.floor(first / PAGE_ROWS);
  const options = { subject: description.columns };
  const even = useData('page', { recipe, view, offset: (page + (page % 2)) * PAGE_ROWS }, options);
  const odd = useData('page', { recipe, view, offset: (page + 1 - (page % 2)) * PAGE_ROWS }, options);
  const loaded = useMemo(
    () =>
      new Map(
        [even.data, odd.data].flatMap((data) => data?.rows.map((row, at) => [data.offset + at, row] as const) ?? []),
      ),
    [even.data, odd.data],
  );
  const leading = page % 2 ? odd : even;
  return { total: leading.data?.total, loaded, isStale: leading.isPlaceholderData, error: even.error ?? odd.error };
}
