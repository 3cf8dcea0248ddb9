import { useMemo, type ReactNode } from 'react';
import type { Holdings, View } from '../../shared/review';
import { useLocale } from '../app/locale';
import { namedColumns, storedRejectedColumns } from './columns';
import type { RowSource } from './source';
import { TableView } from './table-view';

interface Props extends Pick<RowSource, 'recipe' | 'filters'> {
  view: View;
  holdings: Holdings;
}

export function FolderRows({ view, recipe, filters, holdings: { sides, rules, wording } }: Props): ReactNode {
  const { t } = useLocale();
  const isRejected = view.kind === 'rejected';
  const { columns: described, keys } = sides[isRejected ? 'rejected' : 'clean'];
  const columns = useMemo(
    () => (isRejected ? storedRejectedColumns(described, t, wording) : namedColumns(described)),
    [isRejected, described, t, wording],
  );
  return <TableView view={view} source={{ recipe, filters, columns, keys, reasons: rules, wording }} />;
}
