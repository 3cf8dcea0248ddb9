// The window's two places: the open file, and an output folder.
import { NO_FILTERS, type Selection } from '../../shared/catalogue/choices';
import { FILE_TABS, FOLDER_TABS, type FolderTab, type Tab } from '../../shared/commands';
import { FIRST_KEYS } from '../../shared/totals';
import { ask } from './bridge';
import { queryClient } from './queries';
import { useEditor } from './recipe';
import { changeFolderScreen, showTab, useScreen, type FolderScreen } from './screen';

/** Totals come first, since they need no copy of the rows. */
const firstLook = (path: string): FolderScreen => ({
  path,
  tab: 'clean',
  filters: NO_FILTERS,
  views: {
    clean: { kind: 'clean', isStored: true, by: FIRST_KEYS },
    rejected: { kind: 'rejected', isStored: true },
  },
});

/** The same folder is found as it was left. */
export function showFolder(path: string, tab?: FolderTab): void {
  const { folder: last } = useScreen.getState();
  const folder = last?.path === path ? last : firstLook(path);
  useScreen.setState({ place: 'folder', folder: { ...folder, tab: tab ?? folder.tab }, isExporting: false });
}

/** The open file's output folder, or else the one that was last looked at. */
export function showOwnFolder(tab?: FolderTab): void {
  const path = useEditor.getState().accepted?.folder.path ?? useScreen.getState().folder?.path;
  if (path) showFolder(path, tab);
}

export const showFile = (): void => useScreen.setState({ place: 'file' });

export async function chooseFolderToSee(): Promise<void> {
  const path = await ask('chooseOutput', { current: useScreen.getState().folder?.path ?? '' });
  if (path) showFolder(path);
}

/** A tab that both places have is the present one's. */
export function goToTab(tab: Tab): void {
  const [ofFile, ofFolder] = [FILE_TABS.find((one) => one === tab), FOLDER_TABS.find((one) => one === tab)];
  if (ofFolder && useScreen.getState().place === 'folder') changeFolderScreen({ tab: ofFolder });
  else if (!ofFile) showOwnFolder(ofFolder);
  else if (useEditor.getState().accepted) showTab(ofFile);
}

/** Filters that are no valid setting, such as an end before the start, are refused. */
export async function filterFolder(changes: Partial<Selection>): Promise<void> {
  const wanted = (): Selection => ({ ...NO_FILTERS, ...useScreen.getState().folder?.filters, ...changes });
  const { start_date: start, end_date: end } = wanted();
  if (start && end && end < start) await ask('describe', { recipe: { filters: wanted() } });
  changeFolderScreen({ filters: wanted() });
}

/** Someone else may have exported there. */
export async function readFolderAgain(): Promise<void> {
  await ask('closeFolder', {});
  useScreen.setState({ isWorkerStopped: useScreen.getState().isWorkerStopped && !!useEditor.getState().accepted });
  await queryClient.resetQueries();
}
