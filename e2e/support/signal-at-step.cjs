// Loaded with `node --require`. The process sends itself SIGNAL just before the STEPth of the CALLS on a path that
// matches MATCH, which puts a kill, a pause or a Ctrl-C at an exact point with no hook in the product.
/* eslint-disable @typescript-eslint/no-require-imports -- a preload is CommonJS */
const files = require('node:fs');

const { SIGNAL, STEP = '1', MATCH = '', CALLS = 'rename,link,rm' } = process.env;
let steps = 0;

function signalAt(path) {
  if (!new RegExp(MATCH).test(path) || ++steps !== Number(STEP)) return;
  files.writeSync(2, `${SIGNAL}\n`);
  process.kill(process.pid, SIGNAL);
}

for (const call of CALLS.split(',')) {
  const [original, blocking] = [files.promises[call], files[`${call}Sync`]];
  files.promises[call] = (...args) => (signalAt(args[0]), original(...args));
  files[`${call}Sync`] = (...args) => (signalAt(args[0]), blocking(...args));
}
