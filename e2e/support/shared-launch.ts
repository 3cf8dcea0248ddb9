// Starting Node and loading the command line is over half of a small run, so many commands share one launch.
import { join } from 'node:path';
import { MessageChannel, receiveMessageOnPort, Worker } from 'node:worker_threads';
import { ROOT } from './files';

const PATIENCE_MS = 240_000;

function launch(env: NodeJS.ProcessEnv) {
  const { port1, port2 } = new MessageChannel();
  const answered = new Int32Array(new SharedArrayBuffer(4));
  new Worker(join(ROOT, 'e2e', 'support', 'command-thread.cjs'), {
    argv: ['--version'],
    execArgv: [],
    env,
    workerData: { bundle: join(ROOT, 'dist', 'cli-main.cjs'), port: port2, answered },
    transferList: [port2],
  }).unref();
  return { port: port1, answered };
}

let launched: ReturnType<typeof launch> | undefined;

/** Blocks until the command ends, as `spawnSync` does. */
export function runInSharedLaunch(args: string[], env: NodeJS.ProcessEnv) {
  const { port, answered } = (launched ??= launch(env));
  Atomics.store(answered, 0, 0);
  port.postMessage({ args, env });
  if (Atomics.wait(answered, 0, 0, PATIENCE_MS) === 'timed-out') {
    launched = undefined;
    throw new Error(`tamiz ${args.join(' ')} did not end`);
  }
  return receiveMessageOnPort(port)!.message as { status: number | null; stdout: string; stderr: string };
}
