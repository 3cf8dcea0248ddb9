import { Folder } from 'lucide-react';
import type { ReactNode } from 'react';
import { useAccepted } from '../app/accepted';
import { ask } from '../app/bridge';
import { useLocale } from '../app/locale';
import { setOutput } from '../app/recipe';
import { attempt } from '../app/screen';
import { Button } from '../ui/button';

export function OutputFolder({ isLocked }: { isLocked?: boolean }): ReactNode {
  const { t } = useLocale();
  const { output } = useAccepted();
  async function choose(): Promise<void> {
    const path = await ask('chooseOutput', { current: output });
    if (path) setOutput(path);
  }
  return (
    <div className="output-folder">
      <Folder size={18} aria-hidden />
      <div>
        <small>{t('output_folder')}</small>
        <span data-testid="output">{output}</span>
      </div>
      <Button disabled={isLocked} onClick={() => attempt(choose())}>
        {t('output_choose')}
      </Button>
    </div>
  );
}
