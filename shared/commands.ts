/** What the menus offer, each with its shortcut. The window carries them out. */
export const COMMANDS = {
  open: 'CmdOrCtrl+O',
  open_folder: null,
  open_output: null,
  open_sample: null,
  reload: 'F5',
  close_file: 'CmdOrCtrl+W',
  open_recipe: 'CmdOrCtrl+Shift+O',
  save_recipe: 'CmdOrCtrl+S',
  save_recipe_as: 'CmdOrCtrl+Shift+S',
  copy_command: null,
  export: 'CmdOrCtrl+E',
  report: null,
  spark_job: null,
  undo: 'CmdOrCtrl+Z',
  redo: 'CmdOrCtrl+Shift+Z',
  find: 'CmdOrCtrl+F',
  quit: 'CmdOrCtrl+Q',
} as const;

export type Command = keyof typeof COMMANDS;

export const FILE_TABS = ['quality', 'rejected', 'warned', 'clean', 'fixes', 'rules', 'import'] as const;
export const FOLDER_TABS = ['clean', 'rejected', 'calendar', 'history'] as const;
/** Of both places, in the order of their shortcuts. */
export const TABS = [...FILE_TABS, 'history', 'calendar'] as const;

export type FileTab = (typeof FILE_TABS)[number];
export type FolderTab = (typeof FOLDER_TABS)[number];
export type Tab = (typeof TABS)[number];

export const tabShortcut = (tab: Tab): string => `CmdOrCtrl+${TABS.indexOf(tab) + 1}`;

/** The commands that work with no file open. */
export const needsFile = (command: Command): boolean => !command.startsWith('open') && command !== 'quit';
