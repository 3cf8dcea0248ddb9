// Loaded with `node --require`. Just before the first CALL on a path that matches MATCH, the process ends at once
// or, with SIGN set, waits until that file exists. Windows has no signals to do this with.
/* eslint-disable @typescript-eslint/no-require-imports -- a preload is CommonJS */
const files = require('node:fs');

const { CALL, MATCH, SIGN } = process.env;
let isReached = false;

function stopAt(path) {
  if (isReached || !new RegExp(MATCH).test(path)) return;
  isReached = true;
  files.writeSync(2, 'reached\n');
  if (!SIGN) process.kill(process.pid, 'SIGKILL');
  while (!files.existsSync(SIGN)) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 50);
}

const [original, blocking] = [files.promises[CALL], files[`${CALL}Sync`]];
files.promises[CALL] = (...args) => (stopAt(args[0]), original(...args));
files[`${CALL}Sync`] = (...args) => (stopAt(args[0]), blocking(...args));
