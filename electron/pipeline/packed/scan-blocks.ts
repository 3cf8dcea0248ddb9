import { on } from 'node:events';
import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import THREAD_CODE from './scan-thread.ts?bundled';
import { Scanner, type LineForm, type Scanned } from './scanner';
import { SharedRing } from './shared-ring';

/** A smaller file is scanned before a thread would make up for its start. */
export const THREAD_FROM_BYTES = 8e6;
/** Enough to keep the thread busy while a run of rows is stored. */
const BLOCKS_AHEAD = 12;
const BLOCKS_IN_USE = BLOCKS_AHEAD + 1;

type Blocks = AsyncIterable<Uint8Array | null>;

async function* scanHere(blocks: Blocks, form: LineForm): AsyncGenerator<Scanned | null> {
  const scanner = new Scanner(form);
  for await (const block of blocks) yield block && scanner.scan(block);
}

async function* scanOnThread(blocks: Blocks, form: LineForm): AsyncGenerator<Scanned | null> {
  const workerData = { form, blocksInUse: BLOCKS_IN_USE };
  const ring = new SharedRing(BLOCKS_IN_USE);
  // Flags of the program that uses Tamiz, such as `--input-type`, must not apply to this code.
  const thread = new Worker(THREAD_CODE, { eval: true, workerData, execArgv: [] });
  const answers = on(thread, 'message');
  const next = async (): Promise<Scanned | null> => ((await answers.next()).value as [Scanned | null])[0];
  let ahead = 0;
  try {
    for await (const block of blocks) {
      if (!block) {
        yield null;
        return;
      }
      thread.postMessage(ring.copy(block));
      if (ahead < BLOCKS_AHEAD) ahead++;
      else yield await next();
    }
    while (ahead--) yield await next();
  } finally {
    await thread.terminate();
  }
}

/** The rows of each block in turn, valid until the next, or null for one that is not plain. */
export const scanBlocks = (blocks: Blocks, form: LineForm, fileBytes: number): AsyncGenerator<Scanned | null> =>
  (fileBytes < THREAD_FROM_BYTES || availableParallelism() < 2 ? scanHere : scanOnThread)(blocks, form);
