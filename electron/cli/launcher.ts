import { join } from 'node:path';
import { runBundle } from './code-cache';

/** The build calls it after a run, to store what was compiled. */
export const makeCache: () => Buffer = runBundle(join(__dirname, 'cli-main.cjs'));
