// The settings that an export's record holds. A folder can come from anywhere, so they are checked as a recipe's are.
import { readFile } from 'node:fs/promises';
import { basename, isAbsolute, join, resolve } from 'node:path';
import * as z from 'zod';
import { asMessage, TamizError } from '../../../../shared/errors';
import type { Message } from '../../../../shared/messages';
import { METRICS_VERSION, type HistoryEntry } from '../../../../shared/results';
import { valueAt } from '../../../../shared/settings/merge';
import { correctionSchema, RECIPE_VERSION, type Recipe, type Settings } from '../../../../shared/settings/schema';
import { unpinned } from '../../dataset/follow-rows';
import { jobOf, resolveJob, type Job } from '../../settings/resolve';
import { readState } from '../../system/files';
import { CORRECTIONS_FILE, datesOf, entrySchema, recordFolder } from './history';

const anyMap = z.record(z.string(), z.unknown());

/** Every release wrote these settings. Where one is lacking, the defaults would take its place unseen. */
const metricsSchema = z.object({
  settings: z.looseObject({
    profile: z.string(),
    environment: z.string(),
    filters: anyMap,
    delivery_types: anyMap,
    unit_factors: anyMap,
    rules: anyMap,
    corrections: z.array(z.unknown()),
    output: anyMap,
  }),
  lists: z.array(z.object({ id: z.string(), path: z.string(), sha256: z.string().optional() })).default([]),
});

export interface Recorded {
  entry: Omit<HistoryEntry, 'state'>;
  /** With whole paths for its lists, and corrections that follow their rows. */
  job: Job;
  /** The files that its lists were read from. */
  lists: z.infer<typeof metricsSchema>['lists'];
}

export const withListPaths = (settings: Settings, pathOf: (path: string, id: string) => string): Settings => ({
  ...settings,
  lists: Object.fromEntries(
    Object.entries(settings.lists).map(([id, list]) => [id, { ...list, path: pathOf(list.path, id) }]),
  ),
});

async function readMetrics(path: string): Promise<z.infer<typeof metricsSchema>> {
  const metrics: unknown = JSON.parse(await readFile(path, 'utf8'));
  const versionAt = (...key: string[]): number => Number(valueAt(metrics, key));
  if (versionAt('metrics_version') > METRICS_VERSION || versionAt('settings', 'version') > RECIPE_VERSION)
    throw new TamizError('state_too_new', { path });
  return metricsSchema.parse(metrics);
}

/** The record lists every unit, so one that it lacks was removed. */
function jobAsRecorded(settings: Recipe, where: string): Job {
  const { profile, environment } = settings;
  const units = Object.keys(jobOf({ profile, environment }).settings.unit_factors);
  const noUnits = { unit_factors: Object.fromEntries(units.map((unit) => [unit, null])) };
  return resolveJob({
    values: [
      [where, noUnits],
      [where, settings],
    ],
  });
}

/** The job that wrote a metrics file. */
export const jobOfMetrics = async (path: string): Promise<Job> =>
  jobAsRecorded((await readMetrics(path)).settings as Recipe, basename(path));

async function read(root: string, id: string): Promise<Recorded> {
  const inRecord = (name: string): string => join(root, recordFolder(id), name);
  const found = await readState(inRecord('entry.json'), entrySchema.extend({ working_folder: z.string().optional() }));
  if (!found) throw new TamizError('state_damaged', { path: inRecord('entry.json') });
  const { working_folder: workingFolder, ...entry } = found;
  const metrics = await readMetrics(inRecord('metrics.json'));
  const job = jobAsRecorded(metrics.settings as Recipe, 'metrics.json');
  const following = await readState(inRecord(CORRECTIONS_FILE), z.object({ corrections: z.array(correctionSchema) }));

  const settings = withListPaths(job.settings, (path, list) => {
    if (isAbsolute(path)) return path;
    if (workingFolder) return resolve(workingFolder, path);
    // An older record names only the file that was read.
    const file = metrics.lists.find((one) => one.id === list)?.path;
    return file && basename(file) === basename(path) ? file : resolve(path);
  });
  const corrections = following?.corrections ?? unpinned(settings.corrections);
  return {
    entry: { id, ...entry, dates: await datesOf(root, id, entry) },
    job: { ...job, settings: { ...settings, corrections } },
    lists: metrics.lists,
  };
}

function whyUnusable(error: unknown): Message {
  if (!(error instanceof TamizError) || error.code === 'state_damaged') return { code: 'record_damaged' };
  return error.code === 'state_too_new' ? { code: 'record_too_new' } : asMessage(error);
}

/** Fails only with `record_unusable`. */
export const readRecorded = (root: string, id: string): Promise<Recorded> =>
  read(root, id).catch((error: unknown) => {
    throw new TamizError('record_unusable', { path: join(root, recordFolder(id)), why: whyUnusable(error) });
  });
