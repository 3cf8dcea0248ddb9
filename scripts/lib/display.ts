import type { SpawnOptions } from 'node:child_process';
import { run } from './project';
import { ensureCommands } from './system-packages';

export const hasDisplay = (): boolean =>
  process.platform !== 'linux' || !!(process.env.DISPLAY || process.env.WAYLAND_DISPLAY);

/** Runs a command that opens windows, under Xvfb where there is no display. */
export async function runWithDisplay(command: string, args: readonly string[], options?: SpawnOptions): Promise<void> {
  if (hasDisplay()) return run(command, args, options);
  await ensureCommands({ 'xvfb-run': 'xvfb', xauth: 'xauth' }, 'Opening windows without a display');
  await run(
    'xvfb-run',
    ['--auto-servernum', '--server-args=-screen 0 1920x1200x24 -nolisten tcp', command, ...args],
    options,
  );
}
