// The worker thread: it owns the one open dataset, so that neither the window nor the main process ever waits on data.
import { parentPort } from 'node:worker_threads';
import type { FromWorker, Result, ToWorker, WorkerChannel } from '../../shared/contract';
import { asMessage } from '../../shared/errors';
import { unpacked } from '../../shared/recipe-transport';
import type { View } from '../../shared/review';
import type { Recipe } from '../../shared/settings/schema';
import { throttled, type Task } from '../pipeline/system/task';
import { createHandlers } from './handlers';
import { OpenFile, readingKeyOf } from './open-file';
import { OpenFolder } from './open-folder';
import { Queue } from './queue';

/** These do not touch the open dataset, so they do not wait their turn. */
const AT_ONCE: readonly WorkerChannel[] = [
  'describe',
  'differences',
  'inspect',
  'listHeadings',
  'originals',
  'isOutputFolder',
  'folderMark',
  'commandLine',
  'readRecipe',
  'readFolder',
  'readPastSettings',
  'writeRecipe',
];
/** Nobody wants their answer once another file, or another part of a folder, is asked about. */
const ONLY_LOOK: readonly WorkerChannel[] = [
  'summary',
  'page',
  'detail',
  'causes',
  'skipped',
  'plan',
  'calendar',
  'values',
  'totals',
  'outliers',
  'tryList',
  'tryRule',
  'mended',
];

const post = (message: FromWorker): void => parentPort?.postMessage(message);
const file = new OpenFile();
const folder = new OpenFolder();
const queue = new Queue();
// The main process has checked each input against its channel.
const handlers = createHandlers(file, folder) as Record<WorkerChannel, (input: unknown, task: Task) => unknown>;
let looking: ({ id: number } & Subject) | undefined;

/** What a request reads: the file or a folder, and which rows of it. */
interface Subject {
  place: 'file' | 'folder';
  key: string | undefined;
}

function subjectOf(channel: WorkerChannel, input: unknown): Subject {
  if (channel === 'closeFile' || channel === 'closeFolder')
    return { place: channel === 'closeFile' ? 'file' : 'folder', key: 'nothing' };
  const { recipe, view } = input as { recipe?: Recipe; view?: View };
  if (!view?.isStored) return { place: 'file', key: recipe?.paths?.input ? readingKeyOf(input) : undefined };
  // Rows are copied once for any search, while totals read the files for each.
  return {
    place: 'folder',
    key: JSON.stringify([recipe, view.by ? { ...view, sort: null } : [view.kind, view.group]]),
  };
}

function takeTurn(id: number, channel: WorkerChannel, input: unknown): Promise<unknown> {
  const subject = subjectOf(channel, input);
  if (looking?.place === subject.place && subject.key && subject.key !== looking.key) queue.cancel(looking.id);
  return queue.add(id, async (signal) => {
    if (ONLY_LOOK.includes(channel)) looking = { id, ...subject };
    const onProgress = throttled((progress) => post({ type: 'progress', progress }));
    try {
      return await handlers[channel](input, { signal, onProgress });
    } finally {
      looking = undefined;
      post({ type: 'progress', progress: null });
    }
  });
}

async function answer(id: number, channel: WorkerChannel, sent: unknown): Promise<Result<unknown>> {
  try {
    const input = unpacked(sent);
    return {
      ok: true,
      value: await (AT_ONCE.includes(channel) ? handlers[channel](input, {}) : takeTurn(id, channel, input)),
    };
  } catch (error) {
    return { ok: false, error: asMessage(error) };
  }
}

/** Ending the thread during a query would abort the whole process, so the database is closed first. */
async function stop(): Promise<void> {
  queue.cancel();
  await queue.add(-1, () => Promise.all([file.close(), folder.close()])).finally(() => process.exit());
}

parentPort?.on('message', (message: ToWorker) => {
  if (message.type === 'withdraw') queue.withdraw(message.id);
  else if (message.type === 'cancel') queue.cancel();
  else if (message.type === 'stop') void stop();
  else
    void answer(message.id, message.channel, message.input).then((result) =>
      post({ type: 'result', id: message.id, result }),
    );
});
