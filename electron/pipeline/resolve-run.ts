// The settings that a run starts from, below its own: with `--same-settings` the standing ones of its output
// folder, and otherwise, or where that has none, those of an output folder that is its input.
import { resolve } from 'node:path';
import type { Notice } from '../../shared/messages';
import type { Recipe } from '../../shared/settings/schema';
import { readFolder } from './folder/history/standing';
import { folderAmong, settingsToMove } from './from-folder/folder-input';
import { recoverFolder } from './run';
import { pathsOf, resolveJob, type Job, type SettingsSources } from './settings/resolve';
import type { Task } from './system/task';

export async function resolveRun(sources: SettingsSources, isSame: boolean, task: Task = {}): Promise<Job> {
  const paths = pathsOf(sources);
  const from = await folderAmong(paths);
  if (!from && !isSame) return resolveJob(sources);

  const notices: Notice[] = [];
  let standing: Recipe = {};
  if (from) {
    notices.push(...(await recoverFolder(from, task)));
    standing = await settingsToMove(from);
  }
  if (isSame) {
    const root = resolve(paths.output);
    notices.push(...(await recoverFolder(root, task)));
    const folder = await readFolder(root);
    if (folder.latest) standing = folder.standing;
    if (folder.problem) notices.push(folder.problem);
    else if (folder.state !== 'used' && !from) notices.push({ code: 'settings_none', params: { path: root } });
  }
  const job = resolveJob({ ...sources, standing });
  return { ...job, notices: [...notices, ...job.notices] };
}
