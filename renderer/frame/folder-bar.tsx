import { FolderOpen, RefreshCw } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Holdings } from '../../shared/review';
import { ask } from '../app/bridge';
import { chooseInputs } from '../app/documents';
import { fileNameOf, useLocale } from '../app/locale';
import { readFolderAgain } from '../app/places';
import { attempt } from '../app/screen';
import { Button } from '../ui/button';

/** The folder's rows inside the filters. */
export function FolderBar({ path, holdings }: { path: string; holdings: Holdings | undefined }): ReactNode {
  const { t, format } = useLocale();
  const rows = (side: 'clean' | 'rejected'): string => {
    const count = holdings?.sides[side].rows;
    return typeof count === 'number' ? format.number(count) : '—';
  };
  const dates = holdings?.dates;
  return (
    <div className="flow-bar folder-bar">
      <div className="flow" role="status" aria-label={t('place_folder')}>
        <div className="step exported">
          <span>{t('plan_clean')}</span>
          <strong>{rows('clean')}</strong>
          <small>{dates ? format.days(dates.first, dates.last) : t('scope_selection')}</small>
        </div>
        <div className="step rejected">
          <span>{t('plan_rejected')}</span>
          <strong>{rows('rejected')}</strong>
          <small>{t('scope_selection')}</small>
        </div>
      </div>
      <Button look="quiet" icon={RefreshCw} label={t('folder_refresh')} onClick={() => attempt(readFolderAgain())} />
      <Button look="quiet" onClick={() => attempt(ask('showInFolder', { path }))}>
        {t('show_in_folder')}
      </Button>
      <Button icon={FolderOpen} onClick={() => attempt(chooseInputs('files', path))}>
        <span className="cut">{t('folder_open_file', { folder: fileNameOf(path) })}</span>
      </Button>
    </div>
  );
}
