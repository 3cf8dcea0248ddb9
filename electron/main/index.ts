import { app } from 'electron';
import { isCommandLine } from '../cli/command-names';
import { startDesktop } from './desktop';
import { userArguments } from './launch-arguments';

async function runCommandLine(args: string[]): Promise<void> {
  app.commandLine.appendSwitch('ozone-platform', 'headless');
  app.disableHardwareAcceleration();
  app.dock?.hide();
  // Chromium turns Ctrl-C into a quit, which would leave no time to clean up.
  app.on('before-quit', (event) => {
    event.preventDefault();
    process.emit('SIGINT');
  });
  const { main } = await import('../cli/program');
  const code = await main(args);
  // Exiting would cut short what is still on its way down a pipe.
  for (const stream of [process.stdout, process.stderr]) await new Promise((resolve) => stream.write('', resolve));
  app.exit(code);
}

const args = userArguments(process.argv);
if (isCommandLine(args)) void runCommandLine(args);
else startDesktop();
