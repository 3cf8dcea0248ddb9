import { CircleAlert, CircleCheck, X } from 'lucide-react';
import { useEffect, type ReactNode } from 'react';
import { ask } from '../app/bridge';
import { messageText, useLocale } from '../app/locale';
import { attempt, useProgress, useScreen } from '../app/screen';
import { Button } from '../ui/button';
import { ProgressBar } from '../ui/states';

const SHOWN_MS = 7000;

const dismiss = (): void => useScreen.setState({ toast: null });

function Saving(): ReactNode {
  const { t } = useLocale();
  const isUnderWay = useProgress(({ progress }) => !!progress);
  return (
    isUnderWay && (
      <div className="toast delayed" role="status">
        <ProgressBar />
        <Button onClick={() => attempt(ask('cancel', {}))}>{t('cancel')}</Button>
      </div>
    )
  );
}

/** The outcome of the last action. An error stays until it is closed. */
export function Toast(): ReactNode {
  const { t } = useLocale();
  const toast = useScreen((screen) => screen.toast);
  const isSaving = useScreen((screen) => screen.isSaving);
  useEffect(() => {
    const timer = toast && !toast.isError ? setTimeout(dismiss, SHOWN_MS) : undefined;
    return () => clearTimeout(timer);
  }, [toast]);
  if (isSaving) return <Saving />;
  if (!toast) return null;
  const { message, isError, path } = toast;
  return (
    <div className={`toast ${isError ? 'error' : ''}`} role={isError ? 'alert' : 'status'}>
      {isError ? <CircleAlert size={16} aria-hidden /> : <CircleCheck size={16} aria-hidden />}
      <span>{messageText(t, message)}</span>
      {path && (
        <Button look="link" onClick={() => attempt(ask('showInFolder', { path }))}>
          {t('show_in_folder')}
        </Button>
      )}
      <Button look="quiet" icon={X} label={t('close')} onClick={dismiss} />
    </div>
  );
}
