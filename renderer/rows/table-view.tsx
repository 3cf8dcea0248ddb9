import { useState, type ReactNode } from 'react';
import type { View } from '../../shared/review';
import { FIRST_KEYS } from '../../shared/totals';
import { showView } from '../app/screen';
import { RowsView } from './rows-view';
import type { TableProps } from './source';
import { TotalsView } from './totals-view';

/** Rows, or their totals. Going back to the totals finds them as they were. */
export function TableView({ view, source }: TableProps): ReactNode {
  const [last, setLast] = useState<Pick<View, 'by' | 'sort'>>({});
  if (view.by && (last.by !== view.by || last.sort !== view.sort)) setLast({ by: view.by, sort: view.sort });
  const first = view.group?.map(({ key }) => key) ?? (view.kind === 'rejected' ? ['reason'] : FIRST_KEYS);
  const showTotals = (): void => showView({ ...view, group: undefined, by: last.by ?? first, sort: last.sort });
  return view.by ? (
    <TotalsView view={view} by={view.by} source={source} />
  ) : (
    <RowsView view={view} source={source} onTotals={showTotals} />
  );
}
