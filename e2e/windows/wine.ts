// Runs Windows programs under the Wine that `npm run test:windows` has prepared.
import { spawn } from 'node:child_process';
import { closeSync, mkdirSync, openSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { join, relative } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { onDriveC, onWindows } from '../../scripts/lib/wine';
import { workspace } from '../support/jobs';

export const NODE = process.env.TAMIZ_WINDOWS_NODE!;

export { onWindows };

/** Of the checkout that Windows' npm has installed and built. */
export const CLI = `C:\\${relative(onDriveC(), process.env.TAMIZ_WINDOWS_CHECKOUT!).replaceAll('/', '\\')}\\dist\\cli.cjs`;
/** Windows then words its errors in Spanish, as it does for most users. */
export const SPANISH = { LC_ALL: 'es_MX.UTF-8' };

interface Options {
  cwd?: string;
  env?: Record<string, string>;
}

export function start(args: string[], { cwd, env }: Options = {}) {
  // Windows' Node cannot write to a Unix pipe.
  const { write } = workspace();
  const paths = ['stdout', 'stderr'].map((name) => write(name, ''));
  const files = paths.map((path) => openSync(path, 'a'));
  const child = spawn('wine', args, { cwd, env: { ...process.env, ...env }, stdio: ['ignore', ...files] });
  files.forEach((file) => closeSync(file));
  onTestFinished(() => void child.kill('SIGKILL'));
  const text = (at: number) => readFileSync(paths[at]!, 'utf8');
  const ended = new Promise<{ status: number | null; stdout: string; stderr: string }>((resolve) =>
    child.on('exit', (status) => resolve({ status, stdout: text(0), stderr: text(1) })),
  );
  const says = (words: string | RegExp) => expect.poll(() => text(1), { timeout: 60_000 }).toMatch(words);
  return { ended, says };
}

export const tamiz = (args: string[], options?: Options) => start([NODE, CLI, ...args], options).ended;

export async function tamizJson(args: string[], options?: Options) {
  const { status, stdout, stderr } = await tamiz([...args, '--json'], options);
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}

/** Starts Tamiz with one of the scripts in this folder loaded first. */
export const startWith = (script: string, args: string[], env: Record<string, string>) =>
  start([NODE, '--require', onWindows(join(__dirname, script)), CLI, ...args], { env });

/** Another Windows process holds the file, sharing it with nobody, until `release` is called. */
export async function hold(path: string) {
  const { write, root } = workspace();
  const holder = start([
    NODE,
    onWindows(join(__dirname, 'hold.cjs')),
    onWindows(path),
    onWindows(join(root, 'release')),
  ]);
  await holder.says('holding');
  return () => (write('release', ''), holder.ended);
}

/** Wine takes `folder` for that share until the test ends. Nothing goes over a network. */
export function share(folder: string, serverName: string, shareName: string) {
  const server = join(process.env.WINEPREFIX!, 'dosdevices', 'unc', serverName);
  rmSync(server, { recursive: true, force: true });
  mkdirSync(server, { recursive: true });
  symlinkSync(folder, join(server, shareName));
  onTestFinished(() => rmSync(join(server, shareName)));
}
