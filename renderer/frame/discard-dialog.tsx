import type { ReactNode } from 'react';
import { useLocale } from '../app/locale';
import { useScreen } from '../app/screen';
import { Button } from '../ui/button';
import { Dialog } from '../ui/dialog';

export function DiscardDialog(): ReactNode {
  const { t } = useLocale();
  const answer = useScreen((screen) => screen.answerDiscard);
  if (!answer) return null;
  return (
    <Dialog title={t('unsaved_title')} onDismiss={() => answer('cancel')}>
      <p>{t('unsaved_text')}</p>
      <div className="dialog-actions">
        <Button onClick={() => answer('cancel')}>{t('cancel')}</Button>
        <Button onClick={() => answer('discard')}>{t('unsaved_discard')}</Button>
        <Button look="primary" onClick={() => answer('save')}>
          {t('command_save_recipe')}
        </Button>
      </div>
    </Dialog>
  );
}
