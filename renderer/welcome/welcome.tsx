import { FileSpreadsheet, FileUp, FolderOpen, Sparkles } from 'lucide-react';
import type { ReactNode } from 'react';
import { runCommand } from '../app/commands';
import { openPaths } from '../app/documents';
import { inputsName, useLocale } from '../app/locale';
import { attempt } from '../app/screen';
import { AppearanceFields } from '../frame/appearance';
import { Button } from '../ui/button';

const SHOWN_RECENT = 4;

export function Welcome(): ReactNode {
  const { t, recent } = useLocale();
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
        <section className="recent">
          <h2 className="eyebrow">{t('recent_files')}</h2>
          {!recent.length && <p>{t('recent_none')}</p>}
          {recent.slice(0, SHOWN_RECENT).map((paths) => (
            <Button
              key={paths.join()}
              look="quiet"
              icon={FileSpreadsheet}
              title={paths.join('\n')}
              onClick={() => attempt(openPaths(paths))}
            >
              <span className="cut">{inputsName(t, paths)}</span>
              <small className="cut">{paths[0]}</small>
            </Button>
          ))}
        </section>
        <AppearanceFields />
      </div>
    </main>
  );
}
