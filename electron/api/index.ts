import { asTamizError } from '../../shared/errors';
import type { ExportResult } from '../../shared/results';
import type { Recipe } from '../../shared/settings/schema';
import { pick } from '../../shared/settings/standing';
import * as repairs from '../pipeline/repair/repair';
import { allRows } from '../pipeline/review/row-query';
import { historyOf, runJob, undoLatest } from '../pipeline/run';
import { resolveRun } from '../pipeline/resolve-run';
import type { Job, SettingsSources } from '../pipeline/settings/resolve';
import { folderRequest, noticesOf, recordOf, showFolder } from '../pipeline/show/show';
import type * as Public from './public';

export { TamizError } from '../../shared/errors';

async function withJob<T>(options: Public.RunOptions, work: (job: Job) => Promise<T>): Promise<T> {
  const { config, settings = {}, input, output, profile, sameSettings, signal } = options;
  const paths = { ...(input !== undefined && { input: [input].flat() }), ...(output !== undefined && { output }) };
  const sources: SettingsSources = {
    config,
    values: [
      ['settings', settings],
      ['options', { paths, ...(profile && { profile }) }],
    ],
  };
  try {
    return await work(await resolveRun(sources, !!sameSettings, { signal }));
  } catch (error) {
    throw asTamizError(error);
  }
}

export const run: typeof Public.run = (options) =>
  withJob(options, async (job) => {
    const { dryRun, report, review, signal, onProgress } = options;
    const inEnglish = (path?: string): { path: string; locale: string } | undefined =>
      path ? { path, locale: 'en' } : undefined;
    const result = await runJob(
      job,
      { dryRun, report: inEnglish(report), review: inEnglish(review) },
      { signal, onProgress },
    );
    return result.metrics;
  });

/** For the functions that act on what a folder holds. */
function folderSources({
  config,
  settings = {},
  output,
  startDate,
  endDate,
  country,
}: Public.ShowOptions): SettingsSources {
  const given = pick(
    { paths: { output }, filters: { start_date: startDate, end_date: endDate, country } } as Recipe,
    () => true,
  );
  return {
    config,
    values: [
      ['settings', settings],
      ['options', given],
    ],
  };
}

async function metricsOf(repair: Promise<ExportResult>): Promise<Public.RunResult> {
  try {
    return (await repair).metrics;
  } catch (error) {
    throw asTamizError(error);
  }
}

export const recalculate: typeof Public.recalculate = ({ dryRun = false, signal, onProgress, ...options }) =>
  metricsOf(repairs.recalculate(folderSources(options), dryRun, { signal, onProgress }));

export const withdraw: typeof Public.withdraw = ({ number, dryRun = false, signal, onProgress, ...options }) =>
  metricsOf(repairs.withdraw(folderSources(options), Number(number), dryRun, { signal, onProgress }));

export const show: typeof Public.show = async (options) => {
  const { rejected, source, by, save, signal, onProgress } = options;
  try {
    const request = folderRequest(folderSources(options));
    const keys = typeof by === 'string' ? by.split(',') : by;
    return await showFolder(request, { rejected, source, by: keys, save }, { signal, onProgress }, async (shown) => {
      const records = (await allRows(shown.batches)).map((row) => recordOf(shown, row));
      const found = shown.totals ? { groups: records } : { count: shown.count, ...(!save && { rows: records }) };
      return { ...found, ...noticesOf(shown) };
    });
  } catch (error) {
    throw asTamizError(error);
  }
};

export const history: typeof Public.history = (options) =>
  withJob(options, ({ settings }) => historyOf(settings, { signal: options.signal }));

export const undo: typeof Public.undo = (options) =>
  withJob(options, async ({ settings }) => (await undoLatest(settings, { signal: options.signal })).entry);
