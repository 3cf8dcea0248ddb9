import { Command, CommanderError, InvalidArgumentError, Option } from 'commander';
import { asTamizError } from '../../shared/errors';
import { KEYS } from '../../shared/totals';
import { VERSION } from '../pipeline/system/installation';
import * as commands from './commands';
import { withSettingOptions } from './options';
import type { RepairFlags } from './repair';
import type { ShowFlags } from './show';
import { printLabelled, ReaderGone } from './terminal';

const EXIT_BAD_ARGUMENTS = 2;
const DRY_RUN = 'show the figures and the plan, and write nothing';

function exportNumber(text: string): number {
  if (!/^\d{1,9}$/.test(text)) throw new InvalidArgumentError('Give a number from tamiz history.');
  return Number(text);
}

/** A comma in a column's name is written `\,`. */
const splitKeys = (keys: string): string[] => keys.split(/(?<!\\),/).map((key) => key.replaceAll('\\,', ',').trim());

export function createProgram(): Command {
  const program = new Command('tamiz')
    .description('Turns a raw export of product deliveries into clean, partitioned data.')
    .version(VERSION)
    .exitOverride()
    .showHelpAfterError('Add --help to see what the command takes.');
  const command = (name: string, description: string): Command =>
    withSettingOptions(program.command(name).description(description));
  const withSameSettings = (to: Command): Command =>
    to.option('--same-settings', "start from the settings of the output folder's last export");
  const withRunOptions = (to: Command): Command =>
    withSameSettings(to)
      .option('--dry-run', DRY_RUN)
      .option('--report <file>', 'also write an HTML quality report')
      .option('--review <sheet>', 'also save the rejected and warned rows as a workbook, to mend and give to --mended')
      .addOption(new Option('--engine <engine>', 'what does the work').choices(['duckdb', 'spark']).default('duckdb'))
      .option('--master <url>', 'the Spark master (default: local[*])');

  withRunOptions(command('run', 'clean the input and export it')).action(commands.run);
  withRunOptions(command('config', 'print the resolved settings')).action(commands.config);
  withSettingOptions(
    program.command('show').description('list the rows that an output folder holds, or their totals'),
    /^(paths\.output|environment|filters\..*)$/,
  )
    .option('--rejected', 'the rejected rows, in place of the clean ones')
    .option('--source', 'add to each row its export, file and line, and what its corrected cells were')
    .option(
      '--by <keys>',
      `totals by some of: ${KEYS.join(', ')}, a kept or list column, or reason`,
      (keys, earlier: string[] = []) => [...earlier, ...splitKeys(keys)],
    )
    .option('--save <file>', 'save them all in one .xlsx, .csv or .parquet file')
    .addOption(
      new Option('--power-query', 'print a query with which Power BI or Excel reads the clean rows').conflicts([
        'rejected',
        'source',
        'by',
        'save',
      ]),
    )
    .action(async (args: string[], flags: ShowFlags) => (await import('./show')).show(args, flags));
  withSettingOptions(
    program
      .command('recalculate')
      .description('take the stored rows through the corrections, lists, rules and formulas again'),
    /^(profile|paths\.output|environment|filters\..*)$/,
  )
    .option('--dry-run', DRY_RUN)
    .action(async (args: string[], flags: RepairFlags) => (await import('./repair')).recalculate(args, flags));
  program
    .command('withdraw')
    .description('take one export out of an output folder, and bring back the rows that it replaced')
    .argument('<number>', "the export's number in tamiz history", exportNumber)
    .option('--output <dir>', 'the output folder (default: data)')
    .option('--dry-run', DRY_RUN)
    .option('--json', 'print only JSON on standard output')
    .action(async (number: number, flags: RepairFlags) => (await import('./repair')).withdraw(number, flags));
  command('history', 'list the exports to an output folder').action(commands.history);
  command('undo', 'restore what the last export replaced').action(commands.undo);
  withSameSettings(command('spark-job', 'write the recipe as a self-contained Spark job'))
    .requiredOption('--out <dir>', 'the folder for the job')
    .action(commands.sparkJob);
  return program;
}

/** Runs one command line, and returns its exit code. */
export async function main(args: readonly string[]): Promise<number> {
  // A reader such as `head` may close the pipe early, which is no reason to stop an export.
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);
  try {
    await createProgram().parseAsync(args, { from: 'user' });
    return 0;
  } catch (error) {
    if (error instanceof ReaderGone) return 0;
    if (error instanceof CommanderError) return error.exitCode && EXIT_BAD_ARGUMENTS;
    const failure = asTamizError(error);
    printLabelled('error_label', failure);
    return failure.exitCode;
  }
}
