// Whole jobs, from settings to result, for the command line and for programs.
import { resolve } from 'node:path';
import { TamizError } from '../../shared/errors';
import { translator, type Notice } from '../../shared/messages';
import type { ExportResult, HistoryEntry, PastExport } from '../../shared/results';
import type { Settings } from '../../shared/settings/schema';
import { Database } from './database/database';
import type { Dataset } from './dataset/dataset';
import { exportDataset } from './export/export';
import { readHistory, readPastExports } from './folder/history/history';
import { hasJournal, recover } from './folder/transaction/transaction';
import { undoExport, type Undone } from './folder/history/undo';
import { applyMendedSheets } from './mended/mend';
import { openInput } from './open-input';
import { holdsEdits } from './read/view-sheet';
import { outdatedRows } from './repair/outdated';
import { saveReview } from './review/save-input-view';
import { isWorkbookName } from './review/save-view';
import { checkSavable } from './system/save-file';
import { jobOf, type Job } from './settings/resolve';
import { explained } from './system/system-errors';
import type { Task } from './system/task';

export interface RunOptions {
  dryRun?: boolean | undefined;
  report?: { path: string; locale: string } | undefined;
  /** Where to save the rejected and warned rows, for someone to mend. */
  review?: { path: string; locale: string } | undefined;
  /** Gets the dataset after the export, before it is closed. */
  afterwards?: (dataset: Dataset, result: ExportResult) => Promise<void>;
}

/** A file that is missing here may be where the window would look for it. */
function hintingAtPaths<T>({ notices }: Job, task: Task, reading: Promise<T>): Promise<T> {
  return reading.catch((error: unknown) => {
    for (const notice of notices.filter(({ code }) => code === 'recipe_path_differs')) task.onLog?.('warn', notice);
    throw error;
  });
}

export async function runJob(
  job: Job,
  { dryRun = false, report, review, afterwards }: RunOptions = {},
  task: Task = {},
): Promise<ExportResult> {
  const startedAt = performance.now();
  if (review && !isWorkbookName(review.path)) throw new TamizError('review_not_workbook', { path: review.path });
  if (review && (await holdsEdits(review.path, job.settings)))
    throw new TamizError('review_edited', { path: review.path });
  const opened = await hintingAtPaths(job, task, openInput(job.settings, task));
  try {
    const dataset = await hintingAtPaths(job, task, applyMendedSheets(opened, task));
    if (report) await checkSavable(report.path, dataset.files);
    // Before the export, since a check that stops it is when the sheet is needed most.
    if (review) await saveReview(dataset, review.path, translator(review.locale));
    const result = await exportDataset(dataset, job, { dryRun, startedAt, outdated: await outdatedRows(dataset, job) });
    // The export is in place, so a cancel from here on must not claim that nothing changed.
    const exported = await dataset.under(job.settings);
    if (report) await (await import('./review/report')).saveReport(exported, report.path, report.locale, 'terminal');
    await afterwards?.(exported, result);
    return result;
  } finally {
    await opened.close();
  }
}

async function withDatabase<T>(
  settings: Settings,
  task: Task,
  work: (database: Database, root: string) => Promise<T>,
): Promise<T> {
  const database = await Database.open(settings.engine, task);
  const root = resolve(settings.paths.output);
  try {
    return await work(database, root);
  } catch (error) {
    throw explained(error, 'input_unreadable', root);
  } finally {
    await database.close();
  }
}

/** An export that was cut short may have left its record, so that must be recovered before the record is believed. */
export async function recoverFolder(root: string, task: Task): Promise<Notice[]> {
  if (!(await hasJournal(root).catch(() => false))) return [];
  return withDatabase(jobOf({ paths: { output: root } }).settings, task, recover);
}

export const historyOf = (settings: Settings, task: Task = {}): Promise<HistoryEntry[]> =>
  withDatabase(settings, task, async (database, root) => {
    for (const notice of await recover(database, root)) task.onLog?.('info', notice);
    return readHistory(root);
  });

export const pastExportsOf = (settings: Settings, task: Task): Promise<PastExport[]> =>
  withDatabase(settings, task, async (database, root) => {
    await recover(database, root);
    return readPastExports(root);
  });

export const undoLatest = (settings: Settings, task: Task = {}, id?: string): Promise<Undone> =>
  withDatabase(settings, task, (database, root) => undoExport(database, root, id));
