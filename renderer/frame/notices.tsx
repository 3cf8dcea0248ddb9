import { Info } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Message } from '../../shared/messages';
import { useLocale } from '../app/locale';
import { showTab } from '../app/screen';
import { canBeOverruled } from '../import/assumed';
import { Button } from '../ui/button';

/** One line that unfolds into all of them. */
export function Notices({ notices, look = '' }: { notices: readonly Message[]; look?: string }): ReactNode {
  const { t } = useLocale();
  const texts = notices.map(({ code, params }) => t(code, params));
  return (
    texts.length > 0 && (
      <details className="notices">
        <summary className={`banner ${look}`}>
          <Info size={15} aria-hidden />
          <strong>{t('notices_count', { count: texts.length })}</strong>
          <span className="cut">{texts.join(' ')}</span>
        </summary>
        <ul>
          {notices.map((notice, at) => (
            <li key={at}>
              {texts[at]}{' '}
              {canBeOverruled(notice) && (
                <Button look="link" onClick={() => showTab('import')}>
                  {t('notice_change')}
                </Button>
              )}
            </li>
          ))}
        </ul>
      </details>
    )
  );
}
