import { useMemo, useState } from 'react';
import type { InputOf } from '../../shared/contract';
import { PAGE_ROWS, type Row, type View } from '../../shared/review';
import { useAccepted } from '../app/accepted';
import { useData, type Options } from '../app/queries';

/** More rows than a tall window shows. */
const LOOK_AHEAD = 70;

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
  const isNearNext = first % PAGE_ROWS >= PAGE_ROWS - LOOK_AHEAD;
  const request = (slot: number): [InputOf<'page'>, Options] => {
    const isLeading = page % 2 === slot;
    const offset = (isLeading ? page : page + 1) * PAGE_ROWS;
    return [
      { recipe, view, offset },
      { subject: isLeading || isNearNext ? description.columns : null, enabled: isLeading || isNearNext },
    ];
  };
  const even = useData('page', ...request(0));
  const odd = useData('page', ...request(1));
  const loaded = useMemo(
    () =>
      new Map(
        [even.data, odd.data].flatMap((data) => data?.rows.map((row, at) => [data.offset + at, row] as const) ?? []),
      ),
    [even.data, odd.data],
  );
  const leading = page % 2 ? odd : even;
  // A jump may land on a slot that has no answer yet, and the table must not collapse meanwhile.
  const [total, setTotal] = useState<number>();
  if (leading.data && leading.data.total !== total) setTotal(leading.data.total);
  return { total, loaded, isStale: leading.isPlaceholderData, error: even.error ?? odd.error };
}
