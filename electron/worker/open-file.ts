import { isTree, valueAt } from '../../shared/settings/merge';
import type { Recipe } from '../../shared/settings/schema';
import { Dataset, readingKey } from '../pipeline/dataset/dataset';
import { jobOf, type Job } from '../pipeline/settings/resolve';
import type { Task } from '../pipeline/system/task';

let latest: { text: string; job: Job } | undefined;

/** Requests come in bursts with one recipe. */
export function jobFor(recipe: Recipe): Job {
  const text = JSON.stringify(recipe);
  if (latest?.text !== text) latest = { text, job: jobOf(recipe) };
  return latest.job;
}

/** Which reading of which files a request is about, if any. */
export function readingKeyOf(input: unknown): string | undefined {
  const recipe = valueAt(input, ['recipe']);
  return isTree(recipe) ? readingKey(jobFor(recipe).settings) : undefined;
}

/** Holds the open dataset, and brings it in line with each request's settings. */
export class OpenFile {
  private dataset: Dataset | undefined;

  async under({ settings }: Job, task: Task): Promise<Dataset> {
    if (this.dataset && readingKey(this.dataset.settings) !== readingKey(settings)) await this.close();
    this.dataset ??= await Dataset.open(settings, task);
    return (this.dataset = await this.dataset.under(settings, task));
  }

  async close(): Promise<null> {
    const { dataset } = this;
    [this.dataset, latest] = [undefined, undefined];
    await dataset?.close();
    return null;
  }
}
