/** What the menus offer, each with its shortcut. The window carries them out. */
export const COMMANDS = {
  open: 'CmdOrCtrl+O',
  open_folder: null,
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

export const TABS = [
  'quality',
  'rejected',
  'warned',
  'clean',
  'fixes',
  'rules',
  'import',
  'history',
  'calendar',
] as const;
export type Tab = (typeof TABS)[number];

export const tabShortcut = (tab: Tab): string => `CmdOrCtrl+${TABS.indexOf(tab) + 1}`;

/** The commands that work with no file open. */
export const needsFile = (command: Command): boolean => !command.startsWith('open') && command !== 'quit';
