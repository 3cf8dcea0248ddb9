import type { ReactNode } from 'react';
import type { Message } from '../../shared/messages';
import { useLocale } from '../app/locale';

/** As many as show without scrolling. */
const IN_VIEW = 4;

/** How some settings differ from others. */
export function Differences({ label, differences }: { label: string; differences: readonly Message[] }): ReactNode {
  const { t } = useLocale();
  return (
    <>
      <ul className="differences" tabIndex={0} aria-label={label}>
        {differences.map(({ code, params }, at) => (
          <li key={at}>{t(code, params)}</li>
        ))}
      </ul>
      {differences.length > IN_VIEW && <div>{t('differences_count', { count: differences.length })}</div>}
    </>
  );
}
