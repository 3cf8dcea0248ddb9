import { keyOf, latestOnly } from '../../shared/recipe-transport';
import { isTree, valueAt } from '../../shared/settings/merge';
import type { Recipe, Settings } from '../../shared/settings/schema';
import { readingKey, type Dataset } from '../pipeline/dataset/dataset';
import { applyMendedSheets } from '../pipeline/mended/mend';
import { openInput } from '../pipeline/open-input';
import { jobOf, type Job } from '../pipeline/settings/resolve';
import { KeptWorkbooks } from '../pipeline/sheets/workbooks';
import type { Source } from '../pipeline/sources/source';
import { checkUnchanged } from '../pipeline/sources/sources';
import type { Task } from '../pipeline/system/task';

let latest: { text: string; job: Job } | undefined;

/** They may be thousands, and seldom change with the rest. */
const checkedCorrections = latestOnly(
  (corrections: Recipe['corrections']) => jobOf({ corrections }).settings.corrections,
);

function resolved({ corrections, ...recipe }: Recipe): Job {
  // Every file in the window starts from standing settings.
  const job = { ...jobOf(recipe), isStanding: () => true };
  return corrections ? { ...job, settings: { ...job.settings, corrections: checkedCorrections(corrections) } } : job;
}

/** Requests come in bursts with one recipe. */
export function jobFor(recipe: Recipe): Job {
  const text = keyOf(recipe);
  if (latest?.text !== text) latest = { text, job: resolved(recipe) };
  return latest.job;
}

/** Which reading of which files a request is about, if any. */
export function readingKeyOf(input: unknown): string | undefined {
  const recipe = valueAt(input, ['recipe']);
  return isTree(recipe) ? readingKey(jobFor(recipe).settings) : undefined;
}

/** Holds the open dataset, and brings it in line with each request's settings. */
export class OpenFile {
  workbooks = new KeptWorkbooks();
  private dataset: Dataset | undefined;
  /** The files as they were first read. */
  private first: { input: string; sources: readonly Source[] } | undefined;

  async under({ settings }: Job, task: Task): Promise<Dataset> {
    if (this.dataset && readingKey(this.dataset.settings) !== readingKey(settings)) await this.drop();
    this.dataset ??= await this.read(settings, task);
    return (this.dataset = await this.dataset.under(settings, task));
  }

  async close(): Promise<null> {
    this.first = undefined;
    this.workbooks = new KeptWorkbooks();
    await this.drop();
    return null;
  }

  private async read(settings: Settings, task: Task): Promise<Dataset> {
    const input = JSON.stringify(settings.paths.input);
    // The answers that were given for a file must not go to one that has overwritten it.
    for (const source of this.first?.input === input ? this.first.sources : []) await checkUnchanged(source);
    const opened = await openInput(settings, task, this.workbooks);
    const dataset = await applyMendedSheets(opened, task).catch(async (error: unknown) => {
      await opened.close();
      throw error;
    });
    this.first = { input, sources: dataset.files.filter(({ stored }) => !stored) };
    return dataset;
  }

  private async drop(): Promise<void> {
    const { dataset } = this;
    [this.dataset, latest] = [undefined, undefined];
    await dataset?.close();
  }
}
