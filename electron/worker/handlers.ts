import { isNumeric, type OutputColumn } from '../../shared/catalogue/column-types';
import { cleanColumns, columnHeadings } from '../../shared/catalogue/output-columns';
import type { Handlers, WorkerChannel } from '../../shared/contract';
import { translator } from '../../shared/messages';
import type { ExportResult, Inspection } from '../../shared/results';
import { PAGE_ROWS, type Description, type View } from '../../shared/review';
import type { Recipe } from '../../shared/settings/schema';
import { timestampNow, type Dataset } from '../pipeline/dataset/dataset';
import { exportDataset } from '../pipeline/export/export';
import { inspect } from '../pipeline/read/inspect';
import { checkUnchanged, findSources } from '../pipeline/sources/sources';
import { causesOf } from '../pipeline/review/causes';
import { detailOf } from '../pipeline/review/detail';
import { saveReport } from '../pipeline/review/report';
import { saveView } from '../pipeline/review/save-view';
import { summaryOf } from '../pipeline/review/summary';
import { pageOf } from '../pipeline/review/views';
import { historyOf, undoLatest } from '../pipeline/run';
import { checkSavable, saveFile } from '../pipeline/system/save-file';
import { readRecipe, recipeText } from '../pipeline/settings/recipe-file';
import { configFiles, jobOf } from '../pipeline/settings/resolve';
import { writeSparkJob } from '../pipeline/spark/generate';
import type { Task } from '../pipeline/system/task';
import { commandLineOf } from './command-line';
import { jobFor, type OpenFile } from './open-file';

const MOST_INSPECTED = 50;
/** Fixed, so that a table's last column does not tick as it is scrolled. */
const SHOWN_TIME = timestampNow();

function describe(recipe: Recipe): Description {
  const { settings, profile } = jobFor(recipe);
  const columns = columnHeadings(profile, settings);
  return {
    settings,
    columns: columns.map(({ name, type }) => ({ name, numeric: isNumeric(type) })),
    hasTablePerDate: !!profile.table_per_date_layout,
    profileFormat: recipe.output?.format
      ? jobOf({ profile: settings.profile }).settings.output.format
      : settings.output.format,
    profiles: [...configFiles('profiles').keys()],
    environments: [...configFiles('env').keys()],
  };
}

async function inspectAll(recipe: Recipe): Promise<Inspection[]> {
  const { settings } = jobFor(recipe);
  const inspections: Inspection[] = [];
  for (const source of (await findSources(settings.paths.input)).slice(0, MOST_INSPECTED))
    inspections.push(await inspect(source, settings));
  return inspections;
}

const columnsOf = (dataset: Dataset, recipe: Recipe, view: View): OutputColumn[] | null =>
  view.kind === 'clean' ? cleanColumns(jobFor(recipe).profile, dataset.context(SHOWN_TIME)) : null;

export function createHandlers(file: OpenFile): Handlers<WorkerChannel, Task> {
  const open = (recipe: Recipe, task: Task): Promise<Dataset> => file.under(jobFor(recipe), task);

  async function exportTo(recipe: Recipe, task: Task, dryRun: boolean): Promise<ExportResult> {
    const startedAt = performance.now();
    const dataset = await open(recipe, task);
    // Otherwise the history would name a file that no longer gives this data.
    for (const source of dataset.files) await checkUnchanged(source);
    return exportDataset(dataset, jobFor(recipe), { dryRun, startedAt });
  }

  return {
    describe: ({ recipe }) => describe(recipe),
    inspect: ({ recipe }) => inspectAll(recipe),
    summary: async ({ recipe }, task) => summaryOf(await open(recipe, task)),
    detail: async ({ recipe, id }, task) => detailOf(await open(recipe, task), id),
    causes: async ({ recipe }, task) => causesOf(await open(recipe, task)),
    async page({ recipe, view, offset }, task) {
      const dataset = await open(recipe, task);
      return pageOf(dataset, view, columnsOf(dataset, recipe, view), offset, PAGE_ROWS);
    },
    plan: ({ recipe }, task) => exportTo(recipe, task, true),
    export: ({ recipe }, task) => exportTo(recipe, task, false),
    history: ({ recipe }, task) => historyOf(jobFor(recipe).settings, task),
    undo: async ({ recipe }, task) => (await undoLatest(jobFor(recipe).settings, task)).entry,
    commandLine: ({ recipe }) => commandLineOf(recipe, process.platform === 'win32' ? 'powershell' : 'posix'),
    closeFile: () => file.close(),
    readRecipe: ({ path }) => readRecipe(path),
    async writeRecipe({ recipe, path }) {
      await checkSavable(
        path,
        (recipe.paths?.input ?? []).map((input) => ({ path: input })),
      );
      await saveFile(path, [recipeText(recipe)]);
      return path;
    },
    async writeView({ recipe, view, path, locale }, task) {
      const dataset = await open(recipe, task);
      await saveView(dataset, view, columnsOf(dataset, recipe, view), path, translator(locale));
      return path;
    },
    async writeReport({ recipe, path, locale }, task) {
      await saveReport(await open(recipe, task), path, locale);
      return path;
    },
    writeSparkJob: ({ recipe, path }) => writeSparkJob(jobFor(recipe), path),
  };
}
