import { Folder } from 'lucide-react';
import type { ReactNode } from 'react';
import { useAccepted } from '../app/accepted';
import { chooseOutput } from '../app/folder';
import { useLocale } from '../app/locale';
import { useEditor } from '../app/recipe';
import { attempt } from '../app/screen';
import { Button } from '../ui/button';

export function OutputFolder({ isLocked }: { isLocked?: boolean }): ReactNode {
  const { t } = useLocale();
  const { folder } = useAccepted();
  const isSample = useEditor((editor) => editor.isSample);
  return (
    <div className="output-folder">
      <Folder size={18} aria-hidden />
      <div>
        <small>{t('output_folder')}</small>
        <span data-testid="output">{folder.path}</span>
      </div>
      {isSample ? (
        <span className="badge">{t('sample_badge')}</span>
      ) : (
        <Button disabled={isLocked} onClick={() => attempt(chooseOutput())}>
          {t('output_choose')}
        </Button>
      )}
    </div>
  );
}
