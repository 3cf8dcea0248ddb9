// Starting from an output folder's standing settings.
import { resolve } from 'node:path';
import type { Notice } from '../../shared/messages';
import { readFolder } from './folder/history/standing';
import { recoverFolder } from './run';
import { outputOf, resolveJob, type Job, type SettingsSources } from './settings/resolve';
import type { Task } from './system/task';

export async function resolveOverStanding(sources: SettingsSources, task: Task = {}): Promise<Job> {
  const root = resolve(outputOf(sources));
  const recovery = await recoverFolder(root, task);
  const { standing, state, problem } = await readFolder(root);
  const job = resolveJob({ ...sources, standing });
  const none: Notice[] = state === 'used' ? [] : [{ code: 'settings_none', params: { path: root } }];
  return { ...job, notices: [...recovery, ...(problem ? [problem] : none), ...job.notices] };
}
