import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { isCommandLine } from '../cli/command-names';

const isSwitch = (argument: string): boolean => argument.startsWith('-');

/** What follows the program, the app's folder (when Electron is run by hand) and Chromium's switches. */
export function userArguments(argv: readonly string[]): string[] {
  const args = argv.slice(1);
  if (process.defaultApp) args.splice(0, args.findIndex((argument) => !isSwitch(argument)) + 1);
  const first = args.findIndex((argument) => !isSwitch(argument) || isCommandLine([argument]));
  return first < 0 ? [] : args.slice(first);
}

/** A desktop entry may pass files as URLs. */
export const launchPaths = (): string[] =>
  userArguments(process.argv)
    .filter((argument) => !isSwitch(argument))
    .map((path) => (path.startsWith('file://') ? fileURLToPath(path) : resolve(path)));
