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

/** One that drives the built app. */
export const runAppTests = async (project: string, args: readonly string[]): Promise<void> =>
  runPlaywright(project, args, { TAMIZ_LAUNCHER: JSON.stringify(await electronLauncher()) });
