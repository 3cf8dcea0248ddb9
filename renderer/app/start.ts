// Connects the stores to the main process, before anything is drawn.
import type { AppEvent } from '../../shared/contract';
import { ask, bridge } from './bridge';
import { handleShortcut, runCommand } from './commands';
import { openGiven } from './documents';
import { setShell } from './locale';
import { goToTab } from './places';
import { hasUnsavedChanges, useEditor } from './recipe';
import { setRemembered } from './remembered';
import { attempt, useProgress, useScreen } from './screen';

function onEvent(event: AppEvent): void {
  if (event.type === 'progress') useProgress.setState({ progress: event.progress });
  else if (event.type === 'command') runCommand(event.command);
  else if (event.type === 'tab') goToTab(event.tab);
  else if (event.type === 'open') attempt(openGiven(event.paths));
  else if (event.type === 'shell') setShell(event.shell);
  else useScreen.setState({ isWorkerStopped: true, isExporting: false });
}

export async function start(): Promise<void> {
  bridge.listen(onEvent);
  const { shell, remembered, paths } = await ask('start', {});
  setShell(shell);
  setRemembered(remembered);
  useEditor.subscribe((editor) => {
    const isSettled = editor.accepted ? editor.accepted.recipe === editor.recipe : !editor.recipe.paths?.input?.length;
    if (isSettled) attempt(ask('sync', { recipe: { paths: editor.recipe.paths }, unsaved: hasUnsavedChanges(editor) }));
  });
  window.addEventListener('keydown', handleShortcut);
  if (paths.length) attempt(openGiven(paths));
}
