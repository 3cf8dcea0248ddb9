import { isCommandLine } from '../electron/cli/command-names';
import { buildApp, buildForNode, CLI_FILE } from './lib/bundles';
import { hasDisplay } from './lib/display';
import { electronLauncher } from './lib/electron';
import { exitCodeOf, ScriptError } from './lib/project';

const NO_DISPLAY = `There is no display, so the window cannot open. The command line does the same job:
  npm start -- run FILE
To try it on the sample:
  npm start -- run dist/sample.csv`;

/** Without one of these a run would write other data, and not say so. */
const WEIGHTY_FLAGS = ['dry-run', 'same-settings', 'output', 'profile', 'country', 'start-date', 'end-date'];

/** npm takes every flag for its own unless `--` comes first, and PowerShell may drop that. */
function checkFlagsArrived(): void {
  const taken = WEIGHTY_FLAGS.find((flag) => process.env[`npm_config_${flag.replace('-', '_')}`]);
  if (!taken) return;
  const advice = 'Write "npm start -- run …", or in PowerShell "npm.cmd start -- run …".';
  throw new ScriptError(`npm took --${taken} for itself, so nothing was run. ${advice}`, 2);
}

export async function main(args: string[]): Promise<void> {
  // npm starts scripts in the project's folder, but paths are meant from where the user stands.
  const cwd = process.env.INIT_CWD ?? process.cwd();
  if (isCommandLine(args)) {
    checkFlagsArrived();
    await buildForNode();
    // Ctrl-C reaches the command too, which needs a moment to clean up.
    process.on('SIGINT', () => undefined);
    process.exitCode = await exitCodeOf(process.execPath, [CLI_FILE, ...args], { cwd });
    return;
  }
  if (!hasDisplay() && !args.some((argument) => argument.includes('headless'))) throw new ScriptError(NO_DISPLAY);
  await buildApp();
  const launcher = await electronLauncher();
  process.exitCode = await exitCodeOf(launcher.executable, [...launcher.args, ...args], {
    cwd,
    env: { ...process.env, ELECTRON_RUN_AS_NODE: undefined },
  });
}
