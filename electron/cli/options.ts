import { existsSync } from 'node:fs';
import { Option, type Command } from 'commander';
import { treeWith } from '../../shared/settings/merge';
import type { Recipe } from '../../shared/settings/schema';
import type { Job, SettingsSources } from '../pipeline/settings/resolve';

/** Each flag that stands for a setting. */
const SETTING_FLAGS = [
  ['--profile <name>', 'profile', 'analytics (default), warehouse, lakehouse, by-country, audit, or your own'],
  ['--env <name>', 'environment', 'develop (default), qa, main or prod'],
  ['--output <dir>', 'paths.output', 'the output folder (default: data)'],
  ['--format <format>', 'output.format', "csv, parquet or delta (default: the profile's)"],
  ['--start-date <date>', 'filters.start_date', 'the first day, as YYYYMMDD or YYYY-MM-DD'],
  ['--end-date <date>', 'filters.end_date', 'the last day'],
  ['--country <codes>', 'filters.country', 'the countries, such as GT or GT,SV'],
  ['--mended <sheet>', 'paths.mended', 'a saved view whose changed cells correct the input; may be repeated'],
  ['--start_date <date>', 'filters.start_date', null],
  ['--end_date <date>', 'filters.end_date', null],
] as const;

const OVERRIDE = /^[a-z_][\w-]*(\.[^=/\\]+)?=/i;

export interface Flags extends Record<string, string | string[] | boolean | undefined> {
  config?: string;
  json?: boolean;
  sameSettings?: boolean;
}

/** With `only`, the command takes no input, and of the flags only those whose keys match. */
export function withSettingOptions(command: Command, only?: RegExp): Command {
  command.argument('[arguments...]', `${only ? '' : 'input files, folders or globs, and '}settings as key=value`);
  command.option('--config <file>', "a recipe, or an old job's YAML file");
  for (const [flags, key, help] of SETTING_FLAGS.filter(([, own]) => !only || only.test(own))) {
    const option = new Option(flags, help ?? undefined).hideHelp(!help);
    if (key === 'filters.country')
      option.argParser((codes, earlier?: string) => (earlier ? `${earlier},${codes}` : codes));
    if (key === 'paths.mended') option.argParser((path, earlier: string[] = []) => [...earlier, path]);
    command.addOption(option);
  }
  return command.option('--json', 'print only JSON on standard output');
}

export function sourcesFrom(args: readonly string[], flags: Flags): { sources: SettingsSources; inputs: string[] } {
  // A partition's folder looks like an override too.
  const isOverride = (argument: string): boolean => OVERRIDE.test(argument) && !existsSync(argument);
  const inputs = args.filter((argument) => !isOverride(argument));
  const values = SETTING_FLAGS.flatMap(([spelling, key]): [string, Recipe][] => {
    const option = new Option(spelling);
    const value = flags[option.attributeName()];
    return value === undefined ? [] : [[option.long ?? spelling, treeWith(key.split('.'), value)]];
  });
  if (inputs.length) values.push(['INPUT', { paths: { input: inputs } }]);
  return { sources: { config: flags.config, overrides: args.filter(isOverride), values }, inputs };
}

export async function jobFrom(args: readonly string[], flags: Flags): Promise<Job> {
  const { sources } = sourcesFrom(args, flags);
  return (await import('../pipeline/resolve-run')).resolveRun(sources, !!flags.sameSettings);
}
