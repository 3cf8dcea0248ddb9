import { columnHeadings } from '../../shared/catalogue/output-columns';
import type { Handlers, WorkerChannel } from '../../shared/contract';
import { translator } from '../../shared/messages';
import type { ExportResult, Inspection } from '../../shared/results';
import type { Description } from '../../shared/review';
import { differencesOf } from '../../shared/settings/differences';
import { merge } from '../../shared/settings/merge';
import type { Recipe } from '../../shared/settings/schema';
import type { Dataset } from '../pipeline/dataset/dataset';
import { followingRows } from '../pipeline/dataset/follow-rows';
import { listHeadings } from '../pipeline/dataset/lists/list-file';
import { exportDataset, previewPlan, type ExportOptions } from '../pipeline/export/export';
import { calendarOf } from '../pipeline/export/planning/gaps';
import { examplePath } from '../pipeline/folder/layout/target';
import { readRecorded } from '../pipeline/folder/history/recorded-settings';
import { folderKind, readFolder, standingRecipe, unreadableFolder } from '../pipeline/folder/history/standing';
import { folderAmong, isOutputFolder } from '../pipeline/from-folder/folder-input';
import { mendedSheet } from '../pipeline/mended/mend';
import { powerQueryOf } from '../pipeline/power-query/power-query';
import { outdatedRows } from '../pipeline/repair/outdated';
import { inspect } from '../pipeline/read/inspect';
import { originalsOf } from '../pipeline/read/view-sheet';
import { checkUnchanged, findSources } from '../pipeline/sources/sources';
import { causesOf } from '../pipeline/review/causes';
import { changeHeadings } from '../pipeline/review/changes';
import { detailOf } from '../pipeline/review/detail';
import { described, describedForReading, inputKeys } from '../pipeline/review/listing';
import { inflationWarning } from '../pipeline/review/price-meaning';
import { saveReport } from '../pipeline/review/report';
import { summaryOf } from '../pipeline/review/summary';
import { countOutliers, tryList, tryRule } from '../pipeline/review/trials';
import { pastExportsOf, recoverFolder, undoLatest } from '../pipeline/run';
import { checkSavable, saveFile } from '../pipeline/system/save-file';
import { readRecipe, recipeNotices, recipeText } from '../pipeline/settings/recipe-file';
import { configFiles, jobOf } from '../pipeline/settings/resolve';
import { writeSparkJob } from '../pipeline/spark/generate';
import type { Task } from '../pipeline/system/task';
import { commandLineOf } from './command-line';
import { jobFor, type OpenFile } from './open-file';
import { requestFor, type OpenFolder } from './open-folder';
import { tableHandlers } from './table-handlers';

function describe(recipe: Recipe): Description {
  const job = jobFor(recipe);
  const { settings, profile } = job;
  return {
    // The window has the corrections already, and there may be thousands.
    settings: { ...settings, corrections: [] },
    columns: describedForReading(columnHeadings(profile, settings)),
    keys: [...inputKeys(settings).keys()],
    changeColumns: {
      clean: changeHeadings(job, 'clean').map(described),
      rejected: changeHeadings(job, 'rejected').map(described),
    },
    examplePath: examplePath(job),
    hasTablePerDate: !!profile.table_per_date_layout,
    folderKind: folderKind(job),
    profiles: [...configFiles('profiles').keys()],
    environments: [...configFiles('env').keys()],
  };
}

async function inspectAll(recipe: Recipe, most: number, { workbooks }: OpenFile): Promise<Inspection[]> {
  const { settings } = jobFor(recipe);
  const inspections: Inspection[] = [];
  if (await folderAmong(settings.paths)) return inspections;
  for (const source of (await findSources(settings.paths.input)).slice(0, most))
    inspections.push(await inspect(source, settings, workbooks));
  return inspections;
}

export function createHandlers(file: OpenFile, folder: OpenFolder): Handlers<WorkerChannel, Task> {
  const open = (recipe: Recipe, task: Task): Promise<Dataset> => file.under(jobFor(recipe), task);

  async function exportTo(
    recipe: Recipe,
    task: Task,
    options: Omit<ExportOptions, 'startedAt'>,
  ): Promise<ExportResult> {
    const startedAt = performance.now();
    const dataset = await open(recipe, task);
    // Otherwise the history would name a file that no longer gives this data.
    for (const source of dataset.files) if (!source.stored) await checkUnchanged(source);
    for (const source of dataset.lists.flatMap(({ sources }) => sources)) await checkUnchanged(source, 'list_changed');
    const job = jobFor(recipe);
    return exportDataset(dataset, job, { ...options, startedAt, outdated: await outdatedRows(dataset, job) });
  }

  return {
    ...tableHandlers(file, folder),
    describe: ({ recipe }) => describe(recipe),
    differences: ({ recipe, draft }) =>
      differencesOf(jobFor(recipe).settings, jobOf(draft).settings).map(({ text }) => text),
    inspect: ({ recipe, most }) => inspectAll(recipe, most, file),
    summary: async ({ recipe }, task) => summaryOf(await open(recipe, task)),
    detail: async ({ recipe, id }, task) => detailOf(await open(recipe, task), id),
    causes: async ({ recipe }, task) => causesOf(await open(recipe, task)),
    async skipped({ recipe, file: wanted, offset, count }, task) {
      const all = (await open(recipe, task)).files.find(({ name }) => name === wanted)?.ledger.skipped ?? [];
      return { lines: all.slice(offset, offset + count), total: all.length };
    },
    async calendar({ recipe: given }, task) {
      // The days do not depend on the columns, so the question about those can wait for the export.
      const recipe = merge<Recipe>(given, { output: { columns: 'extend' } });
      const dataset = await open(recipe, task);
      const { entries: slices, gaps } = await previewPlan(dataset, jobFor(recipe));
      return calendarOf(dataset.database, dataset.settings, slices, gaps);
    },
    outliers: async ({ recipe }, task) => countOutliers(await open(recipe, task)),
    tryList: async ({ recipe, draft, id }, task) => tryList(await open(recipe, task), jobOf(draft).settings, id),
    tryRule: async ({ recipe, draft, id }, task) => tryRule(await open(recipe, task), jobOf(draft).settings, id),
    listHeadings: ({ path, sheet }) => listHeadings(path, sheet, jobOf({}).settings),
    originals: async ({ path }) => ((await isOutputFolder(path)) ? null : originalsOf(path, jobOf({}).settings)),
    async mended({ recipe, path }, task) {
      const dataset = await open(recipe, task);
      const sheet = await mendedSheet(dataset, path);
      return { ...sheet, following: await followingRows(dataset, sheet.corrections) };
    },
    plan: async ({ recipe }, task) => ({
      ...(await exportTo(recipe, task, { dryRun: true })),
      inflation: await inflationWarning(await open(recipe, task), jobFor(recipe).profile),
    }),
    export: ({ recipe, planned }, task) => exportTo(recipe, task, { dryRun: false, planned }),
    history: ({ recipe }, task) => pastExportsOf(jobFor(recipe).settings, task),
    undo: async ({ recipe, id }, task) => (await undoLatest(jobFor(recipe).settings, task, id)).entry,
    commandLine: ({ recipe }) => commandLineOf(recipe, process.platform === 'win32' ? 'powershell' : 'posix'),
    powerQuery: async ({ recipe, locale }, task) =>
      powerQueryOf(await folder.under(task), requestFor(recipe), translator(locale)),
    closeFile: () => file.close(),
    readRecipe: ({ path }) => ({ recipe: readRecipe(path), notices: recipeNotices(path) }),
    async readFolder({ path, recover }, task) {
      try {
        if (recover) await recoverFolder(path, task);
      } catch (error) {
        return unreadableFolder(path, error);
      }
      return readFolder(path);
    },
    readPastSettings: async ({ path, id }) => standingRecipe((await readRecorded(path, id)).job.settings),
    async writeRecipe({ recipe, path }) {
      await checkSavable(
        path,
        (recipe.paths?.input ?? []).map((input) => ({ path: input })),
      );
      await saveFile(path, [recipeText(recipe)]);
      return path;
    },
    async writeReport({ recipe, path, locale }, task) {
      await saveReport(await open(recipe, task), path, locale, 'window');
      return path;
    },
    writeSparkJob: ({ recipe, path }) => writeSparkJob(jobFor(recipe), path),
  };
}
