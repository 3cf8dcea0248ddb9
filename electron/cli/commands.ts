// What each command does. DuckDB and the Spark generator load only for the commands that need them.
import { cleanColumns } from '../../shared/catalogue/output-columns';
import { TamizError } from '../../shared/errors';
import type { Message } from '../../shared/messages';
import { undoneMessage, type Metrics } from '../../shared/results';
import type { Settings } from '../../shared/settings/schema';
import type { Dataset } from '../pipeline/dataset/dataset';
import { inputListing } from '../pipeline/review/listing';
import { inflationWarning } from '../pipeline/review/price-meaning';
import { toYaml } from '../pipeline/settings/recipe-file';
import type { Job } from '../pipeline/settings/resolve';
import { noticeLines } from './notices-text';
import { jobFrom, type Flags } from './options';
import { historyText, planText, summaryText } from './summary-text';
import { firstRowsText, LOCALE, print, printJson, printLabelled, t, terminalTask } from './terminal';

interface RunFlags extends Flags {
  dryRun?: boolean;
  report?: string;
  review?: string;
  engine: string;
  master?: string;
}

/** What a run has to show, besides its metrics. */
interface Outcome {
  metrics: Metrics;
  warnings: Record<string, number>;
  /** What to doubt in the figures. */
  doubt?: Message | null;
}

async function printFirstRows(dataset: Dataset, { profile, settings }: Job, { timestamp }: Metrics): Promise<void> {
  const { firstRowsOf } = await import('../pipeline/review/views');
  const listing = inputListing(dataset, { kind: 'clean' }, cleanColumns(profile, dataset.context(timestamp)));
  print(`${firstRowsText(listing.columns, await firstRowsOf(listing, settings.log.preview_rows))}\n`);
}

async function runOnSpark(job: Job, flags: RunFlags): Promise<Outcome> {
  if (flags.report) throw new TamizError('spark_unsupported', { what: '--report' });
  if (flags.review !== undefined) throw new TamizError('spark_unsupported', { what: '--review' });
  const { folderAmong } = await import('../pipeline/from-folder/folder-input');
  const folder = await folderAmong(job.settings.paths);
  if (folder)
    throw new TamizError('spark_unsupported', { what: { code: 'spark_reading_folder', params: { path: folder } } });
  const { submitJob } = await import('../pipeline/spark/submit');
  const metrics = await submitJob(job, { master: flags.master, dryRun: !!flags.dryRun }, terminalTask(job.settings));
  for (const { message } of metrics.notices) print(`${t('notice_label')}: ${message}`, process.stderr);
  // The job counts each rule over the whole input only, so it has no warnings by rule to add to `warned`.
  return { metrics, warnings: {} };
}

async function runOnDuckdb(job: Job, { dryRun, report, review, json, master }: RunFlags): Promise<Outcome> {
  if (master) throw new TamizError('option_needs_spark', { option: '--master' });
  const task = terminalTask(job.settings);
  const { runJob } = await import('../pipeline/run');
  let doubt: Outcome['doubt'];
  const { metrics, notices, warnings } = await runJob(
    job,
    {
      dryRun,
      report: report === undefined ? undefined : { path: report, locale: LOCALE },
      review: review === undefined ? undefined : { path: review, locale: LOCALE },
      async afterwards(dataset, result) {
        if (!result.metrics.rows.exported) return;
        if (!json && job.settings.log.preview_rows) await printFirstRows(dataset, job, result.metrics);
        doubt = await inflationWarning(dataset, job.profile);
      },
    },
    task,
  );
  for (const line of noticeLines(notices)) print(line, process.stderr);
  return { metrics, warnings, doubt };
}

export async function run(args: string[], flags: RunFlags): Promise<void> {
  const runOnEngine = flags.engine === 'spark' ? runOnSpark : runOnDuckdb;
  const { metrics, warnings, doubt } = await runOnEngine(await jobFrom(args, flags), flags);
  if (flags.json && doubt) printLabelled('notice_label', doubt);
  if (flags.json) return printJson(metrics);
  if (metrics.plan?.length) print(`${planText(metrics.plan)}\n`);
  print(summaryText(metrics, warnings));
  if (doubt) print(t(doubt.code, doubt.params));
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
  const { code, params } = undoneMessage(entry);
  if (flags.json) printJson(entry);
  else print(t(code, params));
}

export async function sparkJob(args: string[], flags: Flags & { out: string }): Promise<void> {
  const { writeSparkJob } = await import('../pipeline/spark/generate');
  const job = await jobFrom(args, flags);
  for (const notice of flags.sameSettings ? job.notices : []) printLabelled('notice_label', notice);
  const path = await writeSparkJob(job, flags.out);
  if (flags.json) printJson({ path });
  else print(t('saved', { path }));
}
