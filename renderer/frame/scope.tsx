import type { ReactNode } from 'react';
import { selectionText } from '../../shared/charts';
import { useAccepted } from '../app/accepted';
import { useLocale } from '../app/locale';

/** Says that the figures beside it cover the selection, and what that is. */
export function Scope(): ReactNode {
  const { t, format } = useLocale();
  const text = selectionText(useAccepted().description.settings.filters, t, format);
  return (
    <span className="scope cut" title={text}>
      <strong>{t('scope_selection')}:</strong> {text}
    </span>
  );
}
