import type { ReactNode } from 'react';
import { selectionText } from '../../shared/charts';
import type { Selection } from '../../shared/catalogue/choices';
import { useLocale } from '../app/locale';

/** Says that the figures beside it cover the selection, and what that is. */
export function Scope({ filters }: { filters: Selection }): ReactNode {
  const { t, format } = useLocale();
  const text = selectionText({ selections: null, ...filters }, t, format);
  return (
    <span className="scope cut" title={text}>
      <strong>{t('scope_selection')}:</strong> {text}
    </span>
  );
}
