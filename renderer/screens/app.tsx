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
  useEffect(() => {
    document.title = inputs?.length ? `${isUnsaved ? '• ' : ''}${inputsName(t, inputs)} – Tamiz` : 'Tamiz';
  }, [inputs, isUnsaved, t]);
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
