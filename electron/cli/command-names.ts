export const COMMAND_OPENERS: readonly string[] = [
  'run',
  'config',
  'show',
  'history',
  'undo',
  'spark-job',
  'help',
  '--help',
  '-h',
  '--version',
  '-V',
];

/** Whether these arguments ask for the command line and not for the window. */
export const isCommandLine = ([first = '']: readonly string[]): boolean => COMMAND_OPENERS.includes(first);
