import { stringify } from 'yaml';
import { TamizError } from '../../shared/errors';
import { leaves } from '../../shared/settings/merge';
import type { Recipe } from '../../shared/settings/schema';
import { literally } from '../pipeline/settings/yaml/interpolate';

type Shell = 'posix' | 'powershell';

/** What cmd.exe takes on a line, and Linux in one argument. */
const LONGEST: Record<Shell, number> = { powershell: 7_500, posix: 130_000 };

const isWord = (value: unknown): value is string =>
  typeof value === 'string' && /^[\w-]+$/.test(value) && !/^(null|true|false)$/i.test(value);

function quoted(argument: string, shell: Shell): string {
  if (/^\w[\w=-]*$|^--\w+$/.test(argument) || (shell === 'posix' && /^[\w./=-]+$/.test(argument))) return argument;
  // PowerShell also takes curly quotes for quotes.
  return `'${shell === 'posix' ? argument.replaceAll("'", "'\\''") : argument.replace(/['‘’‚‛]/g, '$&$&')}'`;
}

/** The `tamiz run` command that does what this recipe does. */
export function commandLineOf({ paths, ...settings }: Recipe, shell: Shell): string {
  // Windows PowerShell drops double quotes on the way to a program.
  const defaultStringType = shell === 'posix' ? 'QUOTE_DOUBLE' : 'QUOTE_SINGLE';
  const asYaml = (value: unknown): string =>
    stringify(literally(value), {
      collectionStyle: 'flow',
      defaultStringType,
      doubleQuotedAsJSON: true,
      flowCollectionPadding: false,
      lineWidth: 0,
    }).trim();
  const overrides = Object.entries(settings).flatMap(([key, value]) => {
    const entries = leaves({ [key]: value }).filter(([, leaf]) => leaf !== undefined);
    if (!entries.every(([path]) => path.every(isWord))) return [`${key}=${asYaml(value)}`];
    return entries.map(([path, leaf]) => `${path.join('.')}=${isWord(leaf) ? leaf : asYaml(leaf)}`);
  });
  const output = paths?.output ? ['--output', paths.output] : [];
  const mended = (paths?.mended ?? []).flatMap((path) => ['--mended', path]);
  const words = ['tamiz', 'run', ...(paths?.input ?? []), ...output, ...mended, ...overrides];
  const command = words.map((argument) => quoted(argument, shell)).join(' ');
  if (command.length > LONGEST[shell]) throw new TamizError('command_too_long');
  return command;
}
