import type { ReactNode } from 'react';
import { removeEntry } from '../app/entries';
import { useLocale } from '../app/locale';
import { Button } from '../ui/button';

interface Props {
  kind: 'list' | 'rule';
  /** The id of the entry that is being changed; null for a new one. */
  given: string | null;
  canSave: boolean;
  onSave: () => void;
  onClose: () => void;
}

/** The buttons under the form of a list, or of an own rule. */
export function EntryActions({ kind, given, canSave, onSave, onClose }: Props): ReactNode {
  const { t } = useLocale();
  return (
    <div className="dialog-actions">
      {given !== null && (
        <Button look="quiet" onClick={() => (removeEntry(kind === 'list' ? 'lists' : 'own_rules', given), onClose())}>
          {t(`${kind}_remove`)}
        </Button>
      )}
      <span className="spacer" />
      <Button onClick={onClose}>{t('cancel')}</Button>
      <Button look="primary" disabled={!canSave} onClick={onSave}>
        {t(`${kind}_save`)}
      </Button>
    </div>
  );
}
