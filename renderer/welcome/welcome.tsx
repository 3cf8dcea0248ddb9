import { FileCog, FileSpreadsheet, FileUp, FolderOpen, Sparkles, type LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';
import { runCommand } from '../app/commands';
import { openPaths } from '../app/documents';
import { fileNameOf, inputsName, useLocale } from '../app/locale';
import { useEditor } from '../app/recipe';
import { attempt } from '../app/screen';
import { AppearanceFields } from '../frame/appearance';
import { Button } from '../ui/button';
import { Folders } from './folders';

const SHOWN_RECENT = 4;

function Recent({ title, icon, entries }: { title: string; icon: LucideIcon; entries: string[][] }): ReactNode {
  const { t } = useLocale();
  return (
    entries.length > 0 && (
      <section className="recent">
        <h2 className="eyebrow">{title}</h2>
        {entries.slice(0, SHOWN_RECENT).map((paths) => (
          <Button
            key={paths.join()}
            look="quiet"
            icon={icon}
            title={paths.join('\n')}
            onClick={() => attempt(openPaths(paths))}
          >
            <span className="cut">{inputsName(t, paths)}</span>
            <small className="cut">{paths[0]}</small>
          </Button>
        ))}
      </section>
    )
  );
}

function WaitingRecipe(): ReactNode {
  const { t } = useLocale();
  const waiting = useEditor((editor) => editor.waiting);
  return (
    waiting && (
      <div className="callout" role="status">
        <FileCog size={16} aria-hidden />
        <span>{t('recipe_waiting', { name: fileNameOf(waiting.path) })}</span>
        <Button look="link" onClick={() => useEditor.setState({ waiting: null })}>
          {t('cancel')}
        </Button>
      </div>
    )
  );
}

export function Welcome(): ReactNode {
  const { t, recent, recipes } = useLocale();
  return (
    <main className="welcome">
      <div className="welcome-column">
        <div className="brand">
          <img src="icon.png" alt="" />
          <div>
            <h1>Tamiz</h1>
            <p>{t('welcome_lead')}</p>
          </div>
        </div>
        <div className="drop-zone">
          <FileUp size={32} strokeWidth={1.5} aria-hidden />
          <h2>{t('drop_here')}</h2>
          <p>{t('drop_kinds')}</p>
          <div className="actions">
            <Button look="primary" icon={FolderOpen} onClick={() => runCommand('open')}>
              {t('command_open')}
            </Button>
            <Button icon={Sparkles} onClick={() => runCommand('open_sample')}>
              {t('command_open_sample')}
            </Button>
            <Button look="quiet" onClick={() => runCommand('open_recipe')}>
              {t('command_open_recipe')}
            </Button>
          </div>
        </div>
        <WaitingRecipe />
        <Folders />
        <div className="recents">
          <Recent title={t('recent_files')} icon={FileSpreadsheet} entries={recent} />
          <Recent title={t('recent_recipes')} icon={FileCog} entries={recipes.map((path) => [path])} />
        </div>
        <AppearanceFields />
      </div>
    </main>
  );
}
