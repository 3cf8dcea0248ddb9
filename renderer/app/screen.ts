// What is on screen, as against what is in the recipe.
import { create } from 'zustand';
import type { Selection } from '../../shared/catalogue/choices';
import type { FileTab, FolderTab } from '../../shared/commands';
import { asMessage } from '../../shared/errors';
import type { Message } from '../../shared/messages';
import type { Progress } from '../../shared/results';
import type { View, ViewOrigin } from '../../shared/review';
import { isCancelled } from './bridge';

export type DiscardChoice = 'save' | 'discard' | 'cancel';

interface Toast {
  message: Message;
  isError?: boolean;
  /** A saved file, to show in its folder. */
  path?: string;
}

/** A saved view that was opened, with the names of the files that its rows came from. */
export interface ReturnedSheet extends ViewOrigin {
  path: string;
  /** The folder that it was opened for, if any. */
  output?: string | undefined;
}

/** What is shown of an output folder. */
export interface FolderScreen {
  path: string;
  tab: FolderTab;
  filters: Selection;
  views: Record<'clean' | 'rejected', View>;
}

interface Screen {
  place: 'file' | 'folder';
  /** The folder that was last looked at. */
  folder: FolderScreen | null;
  tab: FileTab;
  views: Record<View['kind'], View>;
  isExporting: boolean;
  isShowingChanges: boolean;
  sheet: ReturnedSheet | null;
  /** A file is being saved. */
  isSaving: boolean;
  isWorkerStopped: boolean;
  toast: Toast | null;
  /** Set while the user is asked about unsaved changes. */
  answerDiscard: ((choice: DiscardChoice) => void) | null;
}

export const FIRST_SCREEN: Screen = {
  place: 'file',
  folder: null,
  tab: 'quality',
  views: {
    rejected: { kind: 'rejected' },
    warned: { kind: 'warned' },
    clean: { kind: 'clean' },
    changes: { kind: 'changes' },
  },
  isExporting: false,
  isShowingChanges: false,
  sheet: null,
  isSaving: false,
  isWorkerStopped: false,
  toast: null,
  answerDiscard: null,
};

export const useScreen = create<Screen>(() => FIRST_SCREEN);

/** Apart from the rest, since it changes many times a second. */
export const useProgress = create<{ progress: Progress | null }>(() => ({ progress: null }));

export const showTab = (tab: FileTab): void => useScreen.setState({ place: 'file', tab });

export const changeFolderScreen = (changes: Partial<FolderScreen>): void =>
  useScreen.setState(({ folder }) => ({ folder: folder && { ...folder, ...changes } }));

export function showView(view: View): void {
  const { folder, views } = useScreen.getState();
  if (view.isStored && folder) return changeFolderScreen({ views: { ...folder.views, [view.kind]: view } });
  useScreen.setState({
    ...(view.kind === 'changes' ? { isShowingChanges: true } : { tab: view.kind }),
    views: { ...views, [view.kind]: view },
  });
}

export const tell = (message: Message, path?: string): void => useScreen.setState({ toast: { message, path } });

export const complain = (message: Message): void => useScreen.setState({ toast: { message, isError: true } });

export function showError(error: unknown): void {
  if (isCancelled(error)) tell({ code: 'cancelled' });
  else complain(asMessage(error));
}

/** Starts an action from a click or a key, and shows its failure. */
export const attempt = (work: Promise<unknown>): void => void work.catch(showError);
