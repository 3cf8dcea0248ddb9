import { useEffect, type ReactNode } from 'react';
import { Desk } from './desk';
import { FolderDesk } from './folder-desk';
import { ReturnedSheet } from '../fixes/returned-sheet';
import { DiscardDialog } from '../frame/discard-dialog';
import { DropTarget } from '../frame/drop-target';
import { Toast } from '../frame/toast';
import { Opening } from '../welcome/opening';
import { Welcome } from '../welcome/welcome';
import { AcceptedContext } from '../app/accepted';
import { fileNameOf, inputsName, useLocale } from '../app/locale';
import { hasUnsavedChanges, useEditor } from '../app/recipe';
import { useScreen } from '../app/screen';

export function App(): ReactNode {
  const { t } = useLocale();
  const accepted = useEditor((editor) => editor.accepted);
  const inputs = useEditor((editor) => editor.recipe.paths?.input);
  const isUnsaved = useEditor(hasUnsavedChanges);
  const isSample = useEditor((editor) => editor.isSample);
  const folder = useScreen((screen) => (screen.place === 'folder' ? screen.folder : null));
  const file = inputs?.length
    ? `${isUnsaved ? '• ' : ''}${isSample ? t('sample_badge') : inputsName(t, inputs)}`
    : null;
  const name = folder ? fileNameOf(folder.path) : file;
  useEffect(() => void (document.title = name ? `${name} – Tamiz` : 'Tamiz'), [name]);
  const waiting = inputs?.length ? (
    <main className="welcome">
      <Opening heading="h1" />
    </main>
  ) : (
    <>
      <Welcome />
      <ReturnedSheet files={[]} />
    </>
  );
  const ofFile = accepted ? (
    <AcceptedContext value={accepted}>
      <Desk />
    </AcceptedContext>
  ) : (
    waiting
  );
  return (
    <>
      {folder ? <FolderDesk key={folder.path} screen={folder} /> : ofFile}
      <DropTarget />
      <DiscardDialog />
      <Toast />
    </>
  );
}
