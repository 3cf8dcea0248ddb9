// Loaded with `node --require`. The process sends itself SIGNAL just before the STEPth of the CALLS on a path that
// matches MATCH, which puts a kill, a pause or a Ctrl-C at an exact point with no hook in the product.
/* eslint-disable @typescript-eslint/no-require-imports -- a preload is CommonJS */
const { promises: files, writeSync } = require('node:fs');

const { SIGNAL, STEP = '1', MATCH = '', CALLS = 'rename,link,rm' } = process.env;
let steps = 0;

for (const call of CALLS.split(',')) {
  const original = files[call];
  files[call] = async (...args) => {
    if (new RegExp(MATCH).test(args[0]) && ++steps === Number(STEP)) {
      writeSync(2, `${SIGNAL}\n`);
      const isHandled = SIGNAL === 'SIGINT';
      // A signal handler alone does not keep a process alive.
      const alive = setInterval(() => undefined, 1000);
      const handled = isHandled && new Promise((resolve) => process.once(SIGNAL, resolve));
      process.kill(process.pid, SIGNAL);
      await handled;
      clearInterval(alive);
    }
    return original(...args);
  };
}
