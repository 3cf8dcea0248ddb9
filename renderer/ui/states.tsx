// What a view shows when it has nothing, is waiting, or has failed.
import { CircleAlert, type LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';
import { asMessage } from '../../shared/errors';
import { messageText, useLocale } from '../app/locale';
import { useProgress } from '../app/screen';

export function Empty({
  icon: Icon,
  title,
  children,
}: {
  icon: LucideIcon;
  title: string;
  children?: ReactNode;
}): ReactNode {
  return (
    <div className="state">
      <Icon size={28} strokeWidth={1.5} aria-hidden />
      <p className="state-title">{title}</p>
      {children}
    </div>
  );
}

export function ProgressBar(): ReactNode {
  const { t, format } = useLocale();
  const { progress } = useProgress();
  const text = progress ? t(`phase_${progress.phase}`) : t('loading');
  return (
    <div className="progress">
      <progress aria-label={text} value={progress?.fraction ?? undefined} />
      <span>{text}…</span>
      <span>{typeof progress?.fraction === 'number' && format.percent(Math.floor(progress.fraction * 100) / 100)}</span>
    </div>
  );
}

export function Loading({ children }: { children?: ReactNode }): ReactNode {
  return (
    <div className="state delayed">
      <ProgressBar />
      {children}
    </div>
  );
}

export function Problem({ title, text, children }: { title?: string; text?: string; children?: ReactNode }): ReactNode {
  return (
    <div className="problem" role="alert">
      <CircleAlert size={18} aria-hidden />
      <div>
        {title && <strong>{title}</strong>}
        {text && <p>{text}</p>}
        {children && <div className="actions">{children}</div>}
      </div>
    </div>
  );
}

export function Failure({
  error,
  title,
  children,
}: {
  error: unknown;
  title?: string;
  children?: ReactNode;
}): ReactNode {
  const { t } = useLocale();
  return (
    <Problem title={title} text={messageText(t, asMessage(error))}>
      {children}
    </Problem>
  );
}
