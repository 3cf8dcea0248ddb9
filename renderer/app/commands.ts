import { COMMANDS, needsFile, TABS, tabShortcut, type Command } from '../../shared/commands';
import { ask } from './bridge';
import { chooseInputs, closeFile, openRecipe, reload } from './documents';
import { chooseFolderToSee, goToTab, readFolderAgain, showFile } from './places';
import { redo, undo, useEditor, withOutput } from './recipe';
import { mayDiscard, save, saveRecipe } from './saving';
import { attempt, tell, useScreen } from './screen';

export const SEARCH_ID = 'row-search';

const isTyping = (): boolean => !!document.activeElement?.matches('input[type=text], input[type=search]');

/** Menus and shortcuts wait while a dialog asks something. */
const isBlocked = (): boolean => !!document.querySelector('dialog[open]');

async function copyCommand(): Promise<void> {
  const { accepted } = useEditor.getState();
  if (!accepted) return;
  await ask('copyText', { text: await ask('commandLine', { recipe: withOutput(accepted) }) });
  tell({ code: 'copied' });
}

function find(): void {
  if (!document.getElementById(SEARCH_ID)) goToTab('rejected');
  requestAnimationFrame(() => document.getElementById(SEARCH_ID)?.focus());
}

const ACTIONS: Record<Command, () => unknown> = {
  open: () => chooseInputs('files'),
  open_folder: () => chooseInputs('folder'),
  open_output: chooseFolderToSee,
  open_sample: () => chooseInputs('sample'),
  reload,
  close_file: closeFile,
  open_recipe: () => openRecipe(null),
  save_recipe: () => saveRecipe(useEditor.getState().recipePath),
  save_recipe_as: () => saveRecipe(null),
  copy_command: copyCommand,
  export: () => useScreen.setState({ isExporting: true, isShowingChanges: false }),
  report: () => save((recipe) => ask('saveReport', { recipe })),
  spark_job: () => save((recipe) => ask('saveSparkJob', { recipe })),
  undo: () => (isTyping() ? document.execCommand('undo') : undo()),
  redo: () => (isTyping() ? document.execCommand('redo') : redo()),
  find,
  quit: async () => (await mayDiscard()) && ask('quit', {}),
};

/** What these do while a folder is shown. Any other command that needs the file goes back to it. */
const IN_FOLDER: Partial<Record<Command, () => unknown>> = {
  reload: readFolderAgain,
  close_file: showFile,
  find,
  undo: () => isTyping() && document.execCommand('undo'),
  redo: () => isTyping() && document.execCommand('redo'),
};

export function runCommand(command: Command): void {
  if (command !== 'quit' && isBlocked()) return;
  const inFolder = useScreen.getState().place === 'folder' ? IN_FOLDER[command] : undefined;
  if (!inFolder && needsFile(command)) {
    if (!useEditor.getState().accepted) return;
    showFile();
  }
  attempt(Promise.resolve((inFolder ?? ACTIONS[command])()));
}

export function handleShortcut(event: KeyboardEvent): void {
  const key = /^Digit(\d)$/.exec(event.code)?.[1] ?? event.key.toUpperCase();
  const pressed = [
    (event.ctrlKey || event.metaKey) && 'CmdOrCtrl',
    event.altKey && 'Alt',
    event.shiftKey && 'Shift',
    key,
  ]
    .filter(Boolean)
    .join('+');
  const command =
    pressed === 'CmdOrCtrl+Y' ? 'redo' : (Object.keys(COMMANDS) as Command[]).find((id) => COMMANDS[id] === pressed);
  const tab = TABS.find((id) => tabShortcut(id) === pressed);
  if (command || tab) event.preventDefault();
  if (command) runCommand(command);
  if (tab && !isBlocked()) goToTab(tab);
}
