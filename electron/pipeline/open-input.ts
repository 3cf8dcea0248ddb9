// An input is files, or an output folder that stands for the source rows of what it stores.
import type { Settings } from '../../shared/settings/schema';
import { Dataset } from './dataset/dataset';
import { folderAmong } from './from-folder/folder-input';
import { loadFolder } from './from-folder/load-folder';
import type { KeptWorkbooks } from './sheets/workbooks';
import type { Task } from './system/task';

export async function openInput(settings: Settings, task: Task, workbooks?: KeptWorkbooks): Promise<Dataset> {
  const root = await folderAmong(settings.paths);
  if (!root) return Dataset.open(settings, task, workbooks);
  return Dataset.openWith(settings, task, (database) => loadFolder(database, settings, root));
}
