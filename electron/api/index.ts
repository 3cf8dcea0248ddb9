import { asTamizError } from '../../shared/errors';
import { historyOf, runJob, undoLatest } from '../pipeline/run';
import { resolveOverStanding } from '../pipeline/same-settings';
import { resolveJob, type Job, type SettingsSources } from '../pipeline/settings/resolve';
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
    return await work(sameSettings ? await resolveOverStanding(sources, { signal }) : resolveJob(sources));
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

export const history: typeof Public.history = (options) =>
  withJob(options, ({ settings }) => historyOf(settings, { signal: options.signal }));

export const undo: typeof Public.undo = (options) =>
  withJob(options, async ({ settings }) => (await undoLatest(settings, { signal: options.signal })).entry);
