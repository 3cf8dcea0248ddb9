// node hold.cjs FILE SIGN: keeps FILE open, shared with nobody, until the file SIGN exists.
/* eslint-disable @typescript-eslint/no-require-imports -- it runs as CommonJS */
const { existsSync, openSync } = require('node:fs');

/** libuv's UV_FS_O_EXLOCK, which Node passes on but does not name. */
const EXCLUSIVE = 0x10000000;
const [path, sign] = process.argv.slice(2);

openSync(path, EXCLUSIVE);
console.error('holding');
setInterval(() => existsSync(sign) && process.exit(), 50);
