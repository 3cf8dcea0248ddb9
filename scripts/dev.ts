// Watch mode: rebuilds and restarts the app whenever a source file changes.
import { spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { watch } from 'node:fs';
import { buildApp, SOURCE_FOLDERS } from './lib/bundles';
import { electronLauncher } from './lib/electron';

const SETTLE_MS = 200;

export async function main(args: string[]): Promise<void> {
  await buildApp();
  const launcher = await electronLauncher();
  const start = (): ChildProcess => spawn(launcher.executable, [...launcher.args, ...args], { stdio: 'inherit' });
  let app = start();

  async function restart(): Promise<void> {
    await buildApp();
    if (app.kill('SIGKILL')) await once(app, 'exit');
    console.error('Rebuilt.');
    app = start();
  }

  let pending = Promise.resolve();
  let timer: NodeJS.Timeout | undefined;
  for (const folder of SOURCE_FOLDERS) {
    watch(folder, { recursive: true }, () => {
      clearTimeout(timer);
      // esbuild has printed the error by then, and the old app keeps running.
      timer = setTimeout(() => (pending = pending.then(restart).catch(() => undefined)), SETTLE_MS);
    });
  }
}
