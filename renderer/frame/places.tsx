import { FileSpreadsheet, Folder, House } from 'lucide-react';
import type { ReactNode } from 'react';
import { useLocale } from '../app/locale';
import { showFile, showOwnFolder } from '../app/places';
import { useEditor } from '../app/recipe';
import { useScreen } from '../app/screen';
import { Button } from '../ui/button';

/** Between the open file, or the welcome screen where there is none, and the folder. */
export function Places(): ReactNode {
  const { t } = useLocale();
  const isFolder = useScreen((screen) => screen.place === 'folder');
  const hasFile = useEditor((editor) => !!editor.accepted);
  return (
    <nav className="places" aria-label={t('places')}>
      <Button look="quiet" icon={hasFile ? FileSpreadsheet : House} aria-current={!isFolder} onClick={showFile}>
        {t(hasFile ? 'place_file' : 'place_start')}
      </Button>
      <Button look="quiet" icon={Folder} aria-current={isFolder} onClick={() => isFolder || showOwnFolder()}>
        {t('place_folder')}
      </Button>
    </nav>
  );
}
