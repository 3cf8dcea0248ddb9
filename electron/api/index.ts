import { asTamizError } from '../../shared/errors';
import type { Recipe } from '../../shared/settings/schema';
import { pick } from '../../shared/settings/standing';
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

export const show: typeof Public.show = async (options) => {
  const {
    config,
    settings = {},
    output,
    startDate,
    endDate,
    country,
    rejected,
    source,
    by,
    save,
    signal,
    onProgress,
  } = options;
  const given = pick(
    { paths: { output }, filters: { start_date: startDate, end_date: endDate, country } } as Recipe,
    () => true,
  );
  try {
    const request = folderRequest({
      config,
      values: [
        ['settings', settings],
        ['options', given],
      ],
    });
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
