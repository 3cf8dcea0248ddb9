// Text and rows lie in shared memory that is used again and again, since a message of ordinary bytes is copied twice.
import { on } from 'node:events';
import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { MAX_BLOCK_BYTES } from '../read/limits';
import THREAD_CODE from './scan-thread.ts?bundled';
import { Scanner, type LineForm, type Scanned } from './scanner';

/** A smaller file is scanned before a thread would make up for its start. */
export const THREAD_FROM_BYTES = 8e6;
/** How many blocks' rows are valid at a time. */
export const BLOCKS_KEPT = 16;
/** Enough to keep the thread busy while a run of rows is stored. */
const BLOCKS_AHEAD = 10;

/** Reads each block into the next room. */
type Blocks = (nextRoom: () => Buffer) => AsyncIterable<Uint8Array | null>;

type Answers = AsyncIterator<unknown[], unknown>;
/** The rows of each block in turn, or null for one that is not plain. */
type Scanning = AsyncGenerator<Scanned | null, void, void>;
export type Scan = (blocks: Blocks, form: LineForm) => Scanning;

function inTurn(count: number): () => Buffer {
  const rooms: Buffer[] = [];
  let next = 0;
  return () => (rooms[next++ % count] ??= Buffer.from(new SharedArrayBuffer(MAX_BLOCK_BYTES)));
}

async function* scanHere(blocks: Blocks, form: LineForm): Scanning {
  const scanner = new Scanner(form, BLOCKS_KEPT);
  for await (const block of blocks(inTurn(1))) yield block && scanner.scan(block);
}

async function* scanOnThread(thread: Worker, answers: Answers, blocks: Blocks, form: LineForm): Scanning {
  const next = async (): Promise<Scanned | null> => ((await answers.next()).value as [Scanned | null])[0];
  let ahead = 0;
  thread.postMessage(form);
  for await (const block of blocks(inTurn(BLOCKS_AHEAD + 1))) {
    if (!block) return yield null;
    thread.postMessage(block);
    if (ahead < BLOCKS_AHEAD) ahead++;
    else yield await next();
  }
  while (ahead--) yield await next();
}

/** Gives `work` one scan of a file. A thread for it starts at once, and so is ready by the time the form is known. */
export async function withScan<T>(fileBytes: number, work: (scan: Scan) => Promise<T>): Promise<T> {
  if (fileBytes < THREAD_FROM_BYTES || availableParallelism() < 2) return work(scanHere);
  // Flags of the program that uses Tamiz, such as `--input-type`, must not apply to this code.
  const thread = new Worker(THREAD_CODE, { eval: true, workerData: BLOCKS_KEPT + BLOCKS_AHEAD, execArgv: [] });
  const answers = on(thread, 'message');
  try {
    return await work((blocks, form) => scanOnThread(thread, answers, blocks, form));
  } finally {
    await thread.terminate();
  }
}
