import { runWithDisplay } from './display';
import { electronLauncher } from './electron';
import { inProject, runTool } from './project';

type Variables = Record<string, string>;

/** Runs one project of `vitest.config.mts`. */
export const runVitest = (project: string, args: readonly string[], variables: Variables = {}): Promise<void> =>
  runTool('vitest/vitest.mjs', ['run', '--project', project, ...args], { env: { ...process.env, ...variables } });

/** Runs one project of `playwright.config.ts`. */
export const runPlaywright = (project: string, args: readonly string[], variables: Variables): Promise<void> =>
  runWithDisplay(
    process.execPath,
    [inProject('node_modules/@playwright/test/cli.js'), 'test', `--project=${project}`, ...args],
    {
      env: { ...process.env, ELECTRON_RUN_AS_NODE: undefined, ...variables },
    },
  );

/** One that drives the built app. Without a graphics card, emulating one costs more than drawing without it. */
export async function runAppTests(project: string, args: readonly string[]): Promise<void> {
  const launcher = await electronLauncher();
  const withoutGpu = { ...launcher, args: [...launcher.args, '--disable-gpu'] };
  await runPlaywright(project, args, { TAMIZ_LAUNCHER: JSON.stringify(withoutGpu) });
}
