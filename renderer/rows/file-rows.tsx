import type { ReactNode } from 'react';
import type { Summary, View } from '../../shared/review';
import { useAccepted } from '../app/accepted';
import { withOutput } from '../app/recipe';
import { useScreen } from '../app/screen';
import { useColumns } from './columns';
import { TableView } from './table-view';

export function FileRows({ kind, summary }: { kind: View['kind']; summary: Summary }): ReactNode {
  const accepted = useAccepted();
  const { settings, keys } = accepted.description;
  const view = useScreen((screen) => screen.views[kind]);
  const columns = useColumns(view, summary.files.length > 1);
  const reasons = Object.entries(summary.rules)
    .filter(
      ([id, { total, severity }]) => id === view.reason || (total && (kind === 'rejected' || severity === 'warn')),
    )
    .map(([id]) => id);
  // Only an export's changes depend on its folder.
  const recipe = kind === 'changes' ? withOutput(accepted) : accepted.recipe;
  const source = {
    recipe,
    filters: settings.filters,
    columns,
    keys: kind === 'clean' ? keys : [],
    reasons,
    wording: settings,
  };
  return <TableView view={view} source={source} />;
}
