import { spawnSync } from 'node:child_process';
import {
  copyFileSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { build, type BuildOptions } from 'esbuild';
import { cachePathOf } from '../../electron/cli/code-cache';
import { name, productName, version } from '../../package.json';
import { guideFiles } from './guides';
import { licencesOf } from './licences';
import { inProject, ROOT } from './project';
import { sampleCsv, sampleListCsv } from './sample';

export const CLI_FILE: string = inProject('dist', 'cli.cjs');
export const APP_FOLDER: string = inProject('dist', 'app');
export const SOURCE_FOLDERS: readonly string[] = ['electron', 'renderer', 'shared', 'scripts', 'docs'].map((folder) =>
  inProject(folder),
);

const FOR_NODE: BuildOptions = {
  platform: 'node',
  target: 'node20',
  mainFields: ['module', 'main'],
  minifyWhitespace: true,
  minifySyntax: true,
  // Some libraries find their files through it, and a CommonJS bundle has none.
  inject: [inProject('scripts', 'lib', 'module-url.ts')],
  define: { 'import.meta.url': 'moduleUrl' },
  external: ['electron', '@duckdb/node-bindings'],
  loader: { '.py': 'text' },
  outExtension: { '.js': '.cjs' },
};

/** The command line and the app both start it from `dist/`. */
const SPREADSHEET_THREAD: BuildOptions = {
  ...FOR_NODE,
  entryPoints: ['electron/pipeline/sheets/spreadsheet-thread.ts'],
  outdir: 'dist',
};

function writeWhole(path: string, content: string | Uint8Array, mode = 0o644): void {
  mkdirSync(dirname(path), { recursive: true });
  // Another process may be starting from the old file.
  writeFileSync(`${path}.${process.pid}`, content, { mode });
  renameSync(`${path}.${process.pid}`, path);
}

/** Returns the files that went in. */
async function bundle(options: BuildOptions): Promise<string[]> {
  const { outputFiles = [], metafile } = await build({
    absWorkingDir: ROOT,
    bundle: true,
    write: false,
    metafile: true,
    logLevel: 'warning',
    ...options,
  });
  for (const { path, contents } of outputFiles) writeWhole(path, contents, path === CLI_FILE ? 0o755 : undefined);
  return Object.keys(metafile?.inputs ?? {});
}

function isFresh(output: string): boolean {
  const sources = SOURCE_FOLDERS.filter(existsSync).flatMap((folder) =>
    readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((file) => join(folder, file)),
  );
  const built = statSync(output, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  return [...sources, inProject('package.json')].every(
    (path) => (statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0) < built,
  );
}

/** Exports the sample, and keeps the code that V8 compiled for it. Without a cache the command only starts later. */
function writeCodeCache(): void {
  const folder = mkdtempSync(join(tmpdir(), 'build-tamiz-'));
  const [driver, cache] = [join(folder, 'driver.cjs'), join(folder, 'cache')];
  writeFileSync(
    driver,
    `const { makeCache } = require(${JSON.stringify(CLI_FILE)});
    process.on('exit', () => require('node:fs').writeFileSync(${JSON.stringify(cache)}, makeCache()));`,
  );
  const args = ['run', inProject('dist', 'sample.csv'), '--output', join(folder, 'output')];
  if (spawnSync(process.execPath, [driver, ...args], { stdio: 'ignore' }).status === 0)
    writeWhole(cachePathOf(inProject('dist', 'cli-main.cjs')), readFileSync(cache));
  rmSync(folder, { recursive: true, force: true });
}

/** The command line, the programs' entry point and the sample: all that the npm package holds. */
export async function buildForNode(): Promise<void> {
  if (isFresh(CLI_FILE)) return;
  writeWhole(inProject('dist', 'sample.csv'), sampleCsv());
  writeWhole(inProject('dist', 'sample-materials.csv'), sampleListCsv());
  copyFileSync(inProject('electron', 'api', 'public.ts'), inProject('dist', 'api.d.ts'));
  await bundle({ ...FOR_NODE, entryPoints: { api: 'electron/api/index.ts' }, outdir: 'dist' });
  const inputs = await bundle({ ...FOR_NODE, entryPoints: { 'cli-main': 'electron/cli/index.ts' }, outdir: 'dist' });
  writeWhole(inProject('dist', 'LICENSES.txt'), licencesOf([...inputs, ...(await bundle(SPREADSHEET_THREAD))]));
  await bundle({
    ...FOR_NODE,
    entryPoints: { cli: 'electron/cli/launcher.ts' },
    outdir: 'dist',
    banner: { js: '#!/usr/bin/env node' },
  });
  writeCodeCache();
}

export async function buildApp(): Promise<void> {
  await buildForNode();
  const manifest = join(APP_FOLDER, 'package.json');
  if (isFresh(manifest)) return;
  const entryPoints = {
    main: 'electron/main/index.ts',
    worker: 'electron/worker/index.ts',
  };
  const inputs = await Promise.all([
    bundle({ ...FOR_NODE, entryPoints, outdir: APP_FOLDER }),
    // In the sandbox there are no Node modules, which the injected code needs.
    bundle({ ...FOR_NODE, inject: [], entryPoints: ['electron/main/preload.ts'], outdir: APP_FOLDER }),
    bundle(SPREADSHEET_THREAD),
    bundle({
      entryPoints: ['renderer/index.html', 'renderer/index.tsx', 'renderer/icon.png'],
      outdir: join(APP_FOLDER, 'renderer'),
      target: 'chrome130',
      minify: true,
      define: { 'process.env.NODE_ENV': '"production"' },
      loader: { '.html': 'copy', '.png': 'copy', '.woff2': 'file', '.svg': 'file' },
    }),
  ]);
  for (const [file, content] of guideFiles()) writeWhole(join(APP_FOLDER, 'renderer', file), content);
  writeWhole(join(APP_FOLDER, 'LICENSES.txt'), licencesOf(inputs.flat()));
  writeWhole(manifest, JSON.stringify({ name, productName, version, main: 'main.cjs' }));
}
