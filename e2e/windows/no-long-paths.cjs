// Loaded with `node --require`. Wine opens a path of any length. Here the folder in which Tamiz tries one is never
// made, so DuckDB fails there as it does on Windows: with "path not found".
/* eslint-disable @typescript-eslint/no-require-imports -- a preload is CommonJS */
const files = require('node:fs');

const { mkdirSync } = files;
files.mkdirSync = (path, options) => (path.includes('long-path') ? undefined : mkdirSync(path, options));
