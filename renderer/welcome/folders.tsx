// The user's output folders, each with what it last got and the way to give it the next file.
import { useQuery } from '@tanstack/react-query';
import { Download, Folder, FolderOpen, Table2, X } from 'lucide-react';
import type { ReactNode } from 'react';
import type { ListedFolder } from '../../shared/contract';
import { ask } from '../app/bridge';
import { chooseInputs, openPaths } from '../app/documents';
import { fileNameOf, inputsName, useLocale } from '../app/locale';
import { chooseFolderToSee, showFolder } from '../app/places';
import { attempt, useScreen } from '../app/screen';
import { Button } from '../ui/button';

/** The ERP writes each week's file over the last, so the same path leads straight to the plan. */
async function exportNext({ path, inputs }: ListedFolder): Promise<void> {
  if (await openPaths(inputs, path)) useScreen.setState({ isExporting: true });
}

function LastExport({ folder: { state, latest, problem } }: { folder: ListedFolder }): ReactNode {
  const { t, format } = useLocale();
  if (state === 'missing') return <span className="badge warning">{t('folder_missing_short')}</span>;
  if (problem) return <span className="badge warning">{t('folder_unreadable_short')}</span>;
  if (!latest) return <small>{t('history_none')}</small>;
  const { timestamp, rows, inputs, dates } = latest;
  const got = t('folder_last', { when: Date.parse(timestamp), count: rows.exported, inputs: inputsName(t, inputs) });
  return <small>{dates ? `${got} (${format.days(dates.first, dates.last)})` : got}</small>;
}

function FolderItem({ folder, onForget }: { folder: ListedFolder; onForget: () => void }): ReactNode {
  const { t } = useLocale();
  const { path, inputs, latest } = folder;
  const name = fileNameOf(path);
  return (
    <li>
      <Folder size={20} strokeWidth={1.5} aria-hidden />
      <div>
        <span className="cut" title={path}>
          <strong>{name}</strong> <small>{path}</small>
        </span>
        <LastExport folder={folder} />
      </div>
      {latest && inputs.length > 0 && (
        <Button icon={Download} title={inputs.join('\n')} onClick={() => attempt(exportNext(folder))}>
          <span className="cut">{t('folder_export_next', { name: inputsName(t, inputs) })}</span>
        </Button>
      )}
      {folder.state !== 'missing' && (
        <Button icon={Table2} label={t('folder_see_named', { folder: name })} onClick={() => showFolder(path)}>
          {t('folder_see')}
        </Button>
      )}
      <Button
        icon={FolderOpen}
        label={t('folder_open_file', { folder: name })}
        onClick={() => attempt(chooseInputs('files', path))}
      />
      <Button look="quiet" icon={X} label={t('folder_forget', { folder: name })} onClick={onForget} />
    </li>
  );
}

export function Folders(): ReactNode {
  const { t } = useLocale();
  const { data: folders, refetch } = useQuery({ queryKey: ['listFolders'], queryFn: () => ask('listFolders', {}) });
  const changing = (work: Promise<unknown>): void => attempt(work.then(() => refetch()));
  async function add(): Promise<void> {
    const output = await ask('chooseOutput', { current: '' });
    if (output) await ask('rememberFolder', { recipe: { paths: { output } }, kind: null });
  }
  return (
    <section className="folders" aria-busy={!folders}>
      <div className="section-head">
        <h2 className="eyebrow">{t('folders_title')}</h2>
        <span className="spacer" />
        <Button look="link" onClick={() => attempt(chooseFolderToSee())}>
          {t('command_open_output')}
        </Button>
        <Button look="link" onClick={() => changing(add())}>
          {t('folder_add')}
        </Button>
      </div>
      {folders?.length === 0 && <p>{t('folders_none')}</p>}
      <ul>
        {folders?.map((folder) => (
          <FolderItem
            key={folder.path}
            folder={folder}
            onForget={() => changing(ask('forgetFolder', { path: folder.path }))}
          />
        ))}
      </ul>
    </section>
  );
}
