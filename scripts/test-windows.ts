// npm run test:windows [-- filters]: a clean checkout, installed by Windows' own npm and used under Wine.
import { closeSync, openSync, readFileSync } from 'node:fs';
import { buildForNode } from './lib/bundles';
import { copyCheckout } from './lib/checkout';
import { exitCodeOf, inCache, ScriptError } from './lib/project';
import { runVitest } from './lib/suites';
import { ensureCommands } from './lib/system-packages';
import { onDriveC, WINDOWS_NODE, withWine } from './lib/wine';

/** On a drive of its own, Node cannot find this system's packages in a folder above it. */
const CHECKOUT = onDriveC('Año 2025', 'tamiz');

/** As the workflow does, with the packages' install scripts. It also builds the command line. */
async function installCheckout(): Promise<void> {
  console.error("Installing a clean checkout with Windows' npm…");
  copyCheckout(CHECKOUT);
  // Windows' Node cannot write to a Unix pipe.
  const log = inCache('windows-install.log');
  const file = openSync(log, 'w');
  const code = await exitCodeOf('wine', ['cmd', '/c', 'npm', 'ci'], { cwd: CHECKOUT, stdio: ['ignore', file, file] });
  closeSync(file);
  if (code) throw new ScriptError(`${readFileSync(log, 'utf8')}\nnpm ci failed on Windows.`);
}

export async function main(filters: string[]): Promise<void> {
  if (process.platform !== 'linux' || process.arch !== 'x64')
    throw new ScriptError('This suite runs under Wine on Linux x64. On Windows itself, run npm test.');
  await ensureCommands({ makensis: 'nsis', script: 'bsdutils' }, "Trying the installer's script");
  await buildForNode();
  await withWine(async () => {
    await installCheckout();
    await runVitest('windows', filters, { TAMIZ_WINDOWS_NODE: WINDOWS_NODE, TAMIZ_WINDOWS_CHECKOUT: CHECKOUT });
  });
}
