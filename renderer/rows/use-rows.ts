import { useMemo, useState } from 'react';
import { PAGE_ROWS, type Row } from '../../shared/review';
import { keyOf } from '../../shared/recipe-transport';
import { useData } from '../app/queries';
import type { TableProps } from './source';

/** A page reaches at least one step above the first row shown and three below, more than a tall window shows. */
const STEP = PAGE_ROWS / 5;

export interface Rows {
  total: number | undefined;
  /** The rows at hand, by their place in the view. */
  loaded: ReadonlyMap<number, Row>;
  /** Whether they are of an earlier recipe or view. Scrolling leaves them right. */
  isStale: boolean;
  error: Error | null;
  retry: () => void;
}

/** One page around row `first`, so that any jump takes one request. The last page stays until the next has come. */
export function useRows({ view, source: { recipe, columns } }: TableProps, first: number): Rows {
  const offset = Math.max(0, Math.floor(first / STEP) - 1) * STEP;
  const { data, isPlaceholderData, error, refetch } = useData(
    'page',
    { recipe, view, offset },
    { subject: columns.map(({ id }) => id) },
  );
  const asked = keyOf([recipe, view]);
  const [answered, setAnswered] = useState(asked);
  if (data && !isPlaceholderData && answered !== asked) setAnswered(asked);
  const loaded = useMemo(() => new Map(data?.rows.map((row, at) => [data.offset + at, row])), [data]);
  return {
    total: data?.total,
    loaded,
    isStale: isPlaceholderData && answered !== asked,
    error,
    retry: () => void refetch(),
  };
}
