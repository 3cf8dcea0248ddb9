import { buildSync } from 'esbuild';

/** What `import CODE from './x-thread.ts?bundled'` gives. As text, a thread's code travels in every bundle that starts it. */
export const threadCode = (path: string): string =>
  buildSync({ entryPoints: [path], bundle: true, platform: 'node', minify: true, write: false }).outputFiles[0]?.text ??
  '';
