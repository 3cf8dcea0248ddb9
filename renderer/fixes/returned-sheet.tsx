// A saved view that someone has opened: its changes as corrections, or the question for its original.
import { ArrowRight, TriangleAlert } from 'lucide-react';
import type { ReactNode } from 'react';
import { HEADERS } from '../../shared/parsing/fields';
import { mayLackOriginal, type MendedSheet } from '../../shared/review';
import { useAccepted } from '../app/accepted';
import { ask } from '../app/bridge';
import { openInputs, openOwnRows } from '../app/documents';
import { fileNameOf, useLocale } from '../app/locale';
import { useData } from '../app/queries';
import { attempt, tell, useScreen, type ReturnedSheet as Sheet } from '../app/screen';
import { Answer } from '../ui/answer';
import { Button } from '../ui/button';
import { CellText } from '../ui/cell-text';
import { Dialog } from '../ui/dialog';
import { addCorrections } from './corrections';

const SHOWN = 200;

const close = (): void => useScreen.setState({ sheet: null });

function exportOwnRows(sheet: Sheet): void {
  close();
  attempt(openOwnRows(sheet));
}

function FromFolder({ sheet }: { sheet: Sheet }): ReactNode {
  const { t } = useLocale();
  return (
    <Dialog title={t('sheet_alone_title')} className="export" onDismiss={close}>
      <p>{t('sheet_from_folder', { name: fileNameOf(sheet.path) })}</p>
      <div className="dialog-actions">
        <Button onClick={close}>{t('cancel')}</Button>
        <Button look="primary" onClick={() => exportOwnRows(sheet)}>
          {t('sheet_as_input')}
        </Button>
      </div>
    </Dialog>
  );
}

/** The way on where the sheet's original is gone. */
function OwnRows({ sheet }: { sheet: Sheet }): ReactNode {
  const { t } = useLocale();
  return (
    <div className="own-rows">
      <p>{t('sheet_original_gone')}</p>
      <Button onClick={() => exportOwnRows(sheet)}>{t('sheet_as_input')}</Button>
    </div>
  );
}

function AskForOriginal({ sheet }: { sheet: Sheet }): ReactNode {
  const { t } = useLocale();
  async function chooseOriginal(): Promise<void> {
    const paths = await ask('chooseInputs', { kind: 'files' });
    if (!paths) return;
    close();
    await openInputs(paths, sheet.output);
    useScreen.setState({ sheet });
  }
  return (
    <Dialog title={t('sheet_alone_title')} className="export" onDismiss={close}>
      <p>{t('sheet_alone_text', { name: fileNameOf(sheet.path), originals: sheet.originals.join(', ') || '—' })}</p>
      <OwnRows sheet={sheet} />
      <div className="dialog-actions">
        <Button onClick={close}>{t('cancel')}</Button>
        <Button look="primary" onClick={() => attempt(chooseOriginal())}>
          {t('sheet_choose_original')}
        </Button>
      </div>
    </Dialog>
  );
}

function SheetChanges({ found: { corrections, refused } }: { found: MendedSheet }): ReactNode {
  const { t } = useLocale();
  return (
    <>
      {(corrections.length > 0 || !refused.length) && (
        <strong>{t('sheet_changes', { count: corrections.length })}</strong>
      )}
      {corrections.length > 0 && (
        <div className="scrolls plan" tabIndex={0} role="group" aria-label={t('corrections_title')}>
          <table className="plain-table">
            <thead>
              <tr>
                <th>{t('column_line')}</th>
                <th>{t('rule_column')}</th>
                <th>{t('column_change')}</th>
              </tr>
            </thead>
            <tbody>
              {corrections.slice(0, SHOWN).map(({ file, line, column, row, to }, at) => (
                <tr key={at}>
                  <td>{file ? `${file}:${line}` : line}</td>
                  <td>{t(`field_${column}`)}</td>
                  <td className="wraps">
                    <CellText value={row?.[HEADERS.indexOf(column)]} /> <ArrowRight size={12} aria-hidden />{' '}
                    <strong>
                      <CellText value={to} />
                    </strong>
                  </td>
                </tr>
              ))}
            </tbody>
          </table>
          {corrections.length > SHOWN && <p className="more">{t('and_more', { count: corrections.length - SHOWN })}</p>}
        </div>
      )}
      {refused.length > 0 && (
        <div className="callout">
          <TriangleAlert size={16} aria-hidden />
          <div className="scrolls" tabIndex={0}>
            <strong>{t('sheet_refused', { count: refused.length })}</strong>
            {refused.slice(0, SHOWN).map(({ line, why }) => (
              <div key={line}>{t('sheet_refusal', { line, why })}</div>
            ))}
          </div>
        </div>
      )}
    </>
  );
}

function TakeBack({ sheet }: { sheet: Sheet }): ReactNode {
  const { t } = useLocale();
  const { path } = sheet;
  const query = useData('mended', { recipe: useAccepted().recipe, path }, { subject: null });
  const corrections = query.data?.following ?? [];
  function accept(): void {
    close();
    addCorrections(corrections);
    tell({ code: 'sheet_accepted', params: { count: corrections.length } });
  }
  return (
    <Dialog title={t('sheet_title', { name: fileNameOf(path) })} className="export" onDismiss={close}>
      <Answer query={query}>{(found) => <SheetChanges found={found} />}</Answer>
      {query.data && mayLackOriginal(query.data) && <OwnRows sheet={sheet} />}
      <div className="dialog-actions">
        <Button onClick={close}>{t('cancel')}</Button>
        <Button look="primary" disabled={!corrections.length} onClick={accept}>
          {t('sheet_accept', { count: corrections.length })}
        </Button>
      </div>
    </Dialog>
  );
}

/** `files` are the names of those that are open. */
export function ReturnedSheet({ files }: { files: readonly string[] }): ReactNode {
  const sheet = useScreen((screen) => screen.sheet);
  if (!sheet) return null;
  if (sheet.isFromFolder) return <FromFolder sheet={sheet} />;
  // Either name may hold some of its path.
  const ownName = (name: string): string => fileNameOf(name).toLowerCase();
  const isOpen = (original: string): boolean => files.some((name) => ownName(name) === ownName(original));
  const hasOriginal = sheet.originals.some(isOpen) || (files.length > 0 && !sheet.originals.length);
  return hasOriginal ? <TakeBack sheet={sheet} /> : <AskForOriginal sheet={sheet} />;
}
