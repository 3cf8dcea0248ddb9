// What each command does. DuckDB and the Spark generator load only for the commands that need them.
import { cleanColumns } from '../../shared/catalogue/output-columns';
import { TamizError } from '../../shared/errors';
import type { Metrics } from '../../shared/results';
import type { Settings } from '../../shared/settings/schema';
import type { Dataset } from '../pipeline/dataset/dataset';
import { inputListing } from '../pipeline/review/listing';
import { toYaml } from '../pipeline/settings/recipe-file';
import type { Job } from '../pipeline/settings/resolve';
import { jobFrom, type Flags } from './options';
import { historyText, planText, summaryText } from './summary-text';
import { LOCALE, print, printJson, printLabelled, t, tableText, terminalTask } from './terminal';

interface RunFlags extends Flags {
  dryRun?: boolean;
  report?: string;
  review?: string;
  engine: string;
  master?: string;
}

/** As many columns as the terminal has room for, then the next ones below. */
async function firstRowsText(dataset: Dataset, { profile, settings }: Job, { timestamp }: Metrics): Promise<string> {
  const { firstRowsOf } = await import('../pipeline/review/views');
  const columns = cleanColumns(profile, dataset.context(timestamp));
  const rows = await firstRowsOf(inputListing(dataset, { kind: 'clean' }, columns), settings.log.preview_rows);
  const table = [
    columns.map(({ name }) => name),
    ...rows.map(({ cells }) => cells.map((cell) => (cell ?? '').replace(/\s/g, ' ').slice(0, 40))),
  ];
  const blocks: number[][] = [];
  let room = 0;
  columns.forEach((_, at) => {
    const width = Math.max(...table.map((row) => row[at]?.length ?? 0)) + 2;
    if (width > room) {
      blocks.push([]);
      room = process.stdout.columns || 120;
    }
    blocks.at(-1)?.push(at);
    room -= width;
  });
  const texts = blocks.map((block) => tableText(table.map((row) => block.map((at) => row[at] ?? ''))));
  return rows.length ? `${t('first_rows')}\n${texts.join('\n\n')}\n` : '';
}

async function runOnSpark(job: Job, flags: RunFlags): Promise<Metrics> {
  if (flags.report) throw new TamizError('spark_unsupported', { what: '--report' });
  if (flags.review !== undefined) throw new TamizError('spark_unsupported', { what: '--review' });
  const { submitJob } = await import('../pipeline/spark/submit');
  const metrics = await submitJob(job, { master: flags.master, dryRun: !!flags.dryRun }, terminalTask(job.settings));
  for (const { message } of metrics.notices) print(`${t('notice_label')}: ${message}`, process.stderr);
  return metrics;
}

async function runOnDuckdb(job: Job, { dryRun, report, review, json, master }: RunFlags): Promise<Metrics> {
  if (master) throw new TamizError('option_needs_spark', { option: '--master' });
  const task = terminalTask(job.settings);
  const { runJob } = await import('../pipeline/run');
  const { metrics, notices } = await runJob(
    job,
    {
      dryRun,
      report: report === undefined ? undefined : { path: report, locale: LOCALE },
      review: review === undefined ? undefined : { path: review, locale: LOCALE },
      async afterwards(dataset, result) {
        if (!json && job.settings.log.preview_rows && result.metrics.rows.exported)
          print(await firstRowsText(dataset, job, result.metrics));
      },
    },
    task,
  );
  for (const notice of notices) printLabelled('notice_label', notice);
  return metrics;
}

export async function run(args: string[], flags: RunFlags): Promise<void> {
  const metrics = await (flags.engine === 'spark' ? runOnSpark : runOnDuckdb)(await jobFrom(args, flags), flags);
  if (flags.json) return printJson(metrics);
  if (metrics.plan?.length) print(`${planText(metrics.plan)}\n`);
  print(summaryText(metrics));
}

export async function config(args: string[], flags: Flags): Promise<void> {
  const { settings, notices } = await jobFrom(args, flags);
  for (const notice of notices) printLabelled('notice_label', notice);
  if (flags.json) printJson(settings);
  else print(toYaml(settings).trimEnd());
}

/** A bare folder would be taken for an input, and the command would act on the default folder instead. */
async function folderSettings(args: string[], flags: Flags): Promise<Settings> {
  const { settings } = await jobFrom(args, flags);
  const stray = args.find((argument) => settings.paths.input.includes(argument));
  if (stray) throw new TamizError('argument_stray', { argument: stray });
  return settings;
}

export async function history(args: string[], flags: Flags): Promise<void> {
  const settings = await folderSettings(args, flags);
  const entries = await (await import('../pipeline/run')).historyOf(settings, terminalTask(settings));
  if (flags.json) printJson(entries);
  else print(entries.length ? historyText(entries) : t('history_empty', { path: settings.paths.output }));
}

export async function undo(args: string[], flags: Flags): Promise<void> {
  const settings = await folderSettings(args, flags);
  const { entry, notices } = await (await import('../pipeline/run')).undoLatest(settings, terminalTask(settings));
  for (const notice of notices) printLabelled('notice_label', notice);
  if (flags.json) printJson(entry);
  else print(t('undo_done', { inputs: entry.inputs.join(', ') }));
}

export async function sparkJob(args: string[], flags: Flags & { out: string }): Promise<void> {
  const { writeSparkJob } = await import('../pipeline/spark/generate');
  const job = await jobFrom(args, flags);
  for (const notice of flags.sameSettings ? job.notices : []) printLabelled('notice_label', notice);
  const path = await writeSparkJob(job, flags.out);
  if (flags.json) printJson({ path });
  else print(t('saved', { path }));
}
