// Runs one command line after another in the built bundle, for shared-launch.ts.
/* eslint-disable @typescript-eslint/no-require-imports -- the bundle is CommonJS */
const { workerData } = require('node:worker_threads');

const { bundle, port, answered } = workerData;
let printed = { stdout: '', stderr: '' };
for (const name of ['stdout', 'stderr']) {
  process[name].write = (text, done) => {
    printed[name] += text;
    done?.();
    return true;
  };
}

function answer(status) {
  port.postMessage({ status, ...printed });
  Atomics.store(answered, 0, 1);
  Atomics.notify(answered, 0);
}

process.on('uncaughtException', (error) => {
  printed.stderr += error.stack;
  answer(null);
});
// Each command leaves its listeners, since it expects the process to end.
for (const emitter of [process, process.stdout, process.stderr]) emitter.setMaxListeners(0);

// Loading the bundle runs the thread's own arguments.
const { main } = require(bundle);

port.on('message', async ({ args, env }) => {
  process.env = env;
  printed = { stdout: '', stderr: '' };
  answer(await main(args));
});
