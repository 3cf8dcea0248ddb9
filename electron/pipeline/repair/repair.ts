// A recalculation or a withdrawal, from its settings to its result. Once its rows are loaded, it is an export.
import { resolve } from 'node:path';
import { TamizError } from '../../../shared/errors';
import type { Notice } from '../../../shared/messages';
import type { ExportResult, HistoryMark } from '../../../shared/results';
import type { Recipe } from '../../../shared/settings/schema';
import { exportDataset } from '../export/export';
import { historyMark } from '../folder/history/history';
import { readFolder, standingRecipe } from '../folder/history/standing';
import { identifyAlone } from '../from-folder/folder-input';
import { recoverFolder } from '../run';
import {
  askedFilters,
  isSetIn,
  layersOf,
  pathsOf,
  resolveJob,
  type Job,
  type SettingsSources,
} from '../settings/resolve';
import type { Task } from '../system/task';
import { openRepair, type RepairRequest } from './load-repair';
import { recalculation } from './recalculate';
import { repairNotices } from './repair-notices';
import { withdrawal } from './withdraw';

/** What a repair starts from. */
interface Start {
  standing: Recipe;
  /** Its settings are the folder's only while the history is at this mark. */
  mark: HistoryMark;
  notices: Notice[];
}

/** The defaults would give every stored row other values unseen, so settings that are only guessed must be named. */
async function startOf(sources: SettingsSources, task: Task): Promise<Start> {
  const root = resolve(pathsOf(sources).output);
  const notices = await recoverFolder(root, task);
  const mark = await historyMark(root);
  const { latest, standing } = await readFolder(root);
  if (latest) return { standing, mark, notices };
  const found = await identifyAlone(root);
  const isNamed = !!sources.config || isSetIn(layersOf(sources, []), ['profile']);
  if (!isNamed && found.notices.some(({ code }) => code === 'folder_guessed'))
    throw new TamizError('repair_settings_unknown', { path: root });
  return { standing: standingRecipe(found.job.settings), mark, notices };
}

/** It has no input, and leaves the folder's country filter standing, whatever rows it chooses. */
function jobOver({ standing, notices }: Start, sources: SettingsSources): Job {
  const job = resolveJob({ ...sources, standing });
  const { paths, output } = job.settings;
  if (paths.mended.length) throw new TamizError('repair_takes_no_sheet');
  const { filters } = resolveJob({ standing }).settings;
  const settings = {
    ...job.settings,
    filters,
    paths: { ...paths, input: [] },
    output: { ...output, existing: 'update' as const },
  };
  return { ...job, settings, notices: [...notices, ...job.notices] };
}

async function repair(
  job: Job,
  request: RepairRequest,
  { mark }: Start,
  dryRun: boolean,
  task: Task,
): Promise<ExportResult> {
  const startedAt = performance.now();
  const dataset = await openRepair(job.settings, request, task);
  try {
    const notices = [...job.notices, ...(await repairNotices(dataset))];
    return await exportDataset(dataset, { ...job, notices }, { dryRun, startedAt, planned: mark });
  } finally {
    await dataset.close();
  }
}

export async function recalculate(sources: SettingsSources, dryRun: boolean, task: Task): Promise<ExportResult> {
  const start = await startOf(sources, task);
  const job = jobOver(start, sources);
  return repair(job, recalculation(job.settings, askedFilters(sources)), start, dryRun, task);
}

/** Of `sources`, it takes only the folder, since the standing settings do not change. */
export async function withdraw(
  sources: SettingsSources,
  number: number,
  dryRun: boolean,
  task: Task,
): Promise<ExportResult> {
  const ofFolder: SettingsSources = { values: [['--output', { paths: { output: pathsOf(sources).output } }]] };
  const start = await startOf(ofFolder, task);
  const job = jobOver(start, ofFolder);
  return repair(job, withdrawal(job.settings, number), start, dryRun, task);
}
