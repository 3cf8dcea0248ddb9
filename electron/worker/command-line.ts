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
  if (/^\w[\w=-]*$|^--\w+$|^tamiz\.cmd$/.test(argument) || (shell === 'posix' && /^[\w./=-]+$/.test(argument)))
    return argument;
  if (shell === 'posix') return `'${argument.replaceAll("'", "'\\''")}'`;
  // On its way to the launcher it passes cmd.exe, which acts on these signs outside double quotes.
  const guarded = /[&|<>^]|\s.*\\$/.test(argument) ? `"${argument.replace(/\\+$/, '$&$&')}"` : argument;
  // PowerShell also takes curly quotes for quotes.
  return `'${guarded.replace(/['‘’‚‛]/g, '$&$&')}'`;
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
  // By its bare name PowerShell would prefer npm's script, which its default policy forbids.
  const words = [
    shell === 'posix' ? 'tamiz' : 'tamiz.cmd',
    'run',
    ...(paths?.input ?? []),
    ...output,
    ...mended,
    ...overrides,
  ];
  const command = words.map((argument) => quoted(argument, shell)).join(' ');
  // No quoting takes these through cmd.exe.
  const isSafe = shell === 'posix' || !/["\r\n]|%.*%/s.test(words.join(' '));
  if (!isSafe || command.length > LONGEST[shell]) throw new TamizError('command_impossible');
  return command;
}
