import { useEffect, type ReactNode } from 'react';
import { Desk } from './desk';
import { ReturnedSheet } from '../fixes/returned-sheet';
import { DiscardDialog } from '../frame/discard-dialog';
import { DropTarget } from '../frame/drop-target';
import { Toast } from '../frame/toast';
import { Opening } from '../welcome/opening';
import { Welcome } from '../welcome/welcome';
import { AcceptedContext } from '../app/accepted';
import { inputsName, useLocale } from '../app/locale';
import { hasUnsavedChanges, useEditor } from '../app/recipe';

export function App(): ReactNode {
  const { t } = useLocale();
  const accepted = useEditor((editor) => editor.accepted);
  const inputs = useEditor((editor) => editor.recipe.paths?.input);
  const isUnsaved = useEditor(hasUnsavedChanges);
  const isSample = useEditor((editor) => editor.isSample);
  useEffect(() => {
    const name = isSample ? t('sample_badge') : inputsName(t, inputs ?? []);
    document.title = inputs?.length ? `${isUnsaved ? '• ' : ''}${name} – Tamiz` : 'Tamiz';
  }, [inputs, isSample, isUnsaved, t]);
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
  return (
    <>
      {accepted ? (
        <AcceptedContext value={accepted}>
          <Desk />
        </AcceptedContext>
      ) : (
        waiting
      )}
      <DropTarget />
      <DiscardDialog />
      <Toast />
    </>
  );
}
