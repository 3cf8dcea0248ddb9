import { join } from 'node:path';
import { pathToFileURL } from 'node:url';

/** Stands for `import.meta.url` in the bundles. */
export const moduleUrl: string = pathToFileURL(join(__dirname, 'bundle.cjs')).href;
