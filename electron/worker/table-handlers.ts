// The window's tables: the open file's rows or the folder's, and the totals of either.
import { cleanColumns } from '../../shared/catalogue/output-columns';
import type { Handlers } from '../../shared/contract';
import { translator } from '../../shared/messages';
import { PAGE_ROWS, type View } from '../../shared/review';
import type { Recipe } from '../../shared/settings/schema';
import { timestampNow, type Dataset } from '../pipeline/dataset/dataset';
import { changeMark } from '../pipeline/folder/reading';
import { folderAmong, isOutputFolder } from '../pipeline/from-folder/folder-input';
import { changesListing } from '../pipeline/review/changes';
import { inputListing, type Listing } from '../pipeline/review/listing';
import { saveView } from '../pipeline/review/save-input-view';
import { inputTotals, totalsListing, totalsOf } from '../pipeline/review/totals';
import { pageOf, valuesOf } from '../pipeline/review/views';
import { folderRows, folderTotals, type FromFolder } from '../pipeline/show/folder-tables';
import { holdingsOf, storedCalendar } from '../pipeline/show/holdings';
import { saveFromFolder } from '../pipeline/show/show';
import { storedDetailOf } from '../pipeline/show/stored-detail';
import type { Task } from '../pipeline/system/task';
import { jobFor, type OpenFile } from './open-file';
import { requestFor, type OpenFolder } from './open-folder';

type TableChannel =
  | 'page'
  | 'values'
  | 'totals'
  | 'writeView'
  | 'holdings'
  | 'storedDetail'
  | 'storedCalendar'
  | 'isFolderInput'
  | 'closeFolder'
  | 'isOutputFolder'
  | 'folderMark';

/** Fixed, so that a table's last column does not tick as it is scrolled. */
const SHOWN_TIME = timestampNow();

/** Where the table shows totals, the search and the filters have had their say. */
const ofTable = (view: View): View => (view.by ? { kind: view.kind, sort: view.sort } : view);

function inputRows(dataset: Dataset, recipe: Recipe, view: View): Listing | Promise<Listing> {
  const job = jobFor(recipe);
  if (view.changes) return changesListing(dataset, job, view.changes);
  const columns = view.kind === 'clean' ? cleanColumns(job.profile, dataset.context(SHOWN_TIME)) : null;
  return inputListing(dataset, view, columns);
}

async function inputTable(dataset: Dataset, recipe: Recipe, view: View): Promise<Listing> {
  const rows = await inputRows(dataset, recipe, view);
  return view.by ? totalsListing(dataset.database, await inputTotals(rows, view)) : rows;
}

export function tableHandlers(file: OpenFile, folder: OpenFolder): Handlers<TableChannel, Task> {
  const open = (recipe: Recipe, task: Task): Promise<Dataset> => file.under(jobFor(recipe), task);

  async function folderTable(recipe: Recipe, view: View, task: Task): Promise<FromFolder<Listing>> {
    const [database, request] = [await folder.under(task), requestFor(recipe)];
    if (!view.by) return folderRows(database, request, view);
    const read = await folderTotals(database, request, view);
    return { ...read, value: totalsListing(database, read.value) };
  }

  const table = async (recipe: Recipe, view: View, task: Task): Promise<Listing> =>
    view.isStored ? (await folderTable(recipe, view, task)).value : inputTable(await open(recipe, task), recipe, view);

  return {
    page: async ({ recipe, view, offset }, task) =>
      pageOf(await table(recipe, view, task), ofTable(view), offset, PAGE_ROWS),
    values: async ({ recipe, view, column, search }, task) =>
      valuesOf(await table(recipe, view, task), view, column, search),
    async totals({ recipe, view }, task) {
      if (view.isStored) {
        const database = await folder.under(task);
        return totalsOf(database, (await folderTotals(database, requestFor(recipe), view)).value, view.sort);
      }
      const dataset = await open(recipe, task);
      return totalsOf(dataset.database, await inputTotals(await inputRows(dataset, recipe, view), view), view.sort);
    },
    async writeView({ recipe, view, columns, path, locale }, task) {
      if (view.isStored) {
        await saveFromFolder(await folderTable(recipe, view, task), ofTable(view), path, columns);
      } else {
        const dataset = await open(recipe, task);
        await saveView(
          dataset,
          await inputTable(dataset, recipe, view),
          ofTable(view),
          path,
          translator(locale),
          columns,
        );
      }
      return path;
    },
    holdings: async ({ recipe }, task) => holdingsOf(await folder.under(task), requestFor(recipe)),
    storedDetail: async ({ recipe, view, id }, task) =>
      storedDetailOf(await folder.under(task), requestFor(recipe), view, id),
    isFolderInput: async ({ recipe }) => !!(await folderAmong(jobFor(recipe).settings.paths)),
    storedCalendar: async ({ recipe }, task) => storedCalendar(await folder.under(task), requestFor(recipe)),
    folderMark: ({ path }) => changeMark(path),
    closeFolder: () => folder.close(),
    isOutputFolder: ({ path }) => isOutputFolder(path),
  };
}
