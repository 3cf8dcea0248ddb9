import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { removeFolder, ROOT } from '../support/files';
import { csv, row } from '../support/jobs';
import { installed } from './installed';
import { NODE, onWindows, start } from './wine';

const IN_DRIVE = ['users', userInfo().username, 'AppData', 'Local'];
const LOCAL = join(process.env.WINEPREFIX!, 'drive_c', ...IN_DRIVE);
const COMMAND = join(LOCAL, 'Microsoft', 'WindowsApps', 'tamiz.cmd');
const KEYS = [
  'Environment /v TAMIZ_HOME',
  'Software\\Classes\\Tamiz.csv',
  'Software\\Classes\\.csv\\OpenWithProgids /v Tamiz.csv',
];
const [NEW_TERMINAL, OLD_TERMINAL, STALE_TERMINAL] = ['rem', 'set TAMIZ_HOME=', 'set TAMIZ_HOME=C:\\gone'];

/** Compiles the installer's script, and runs it. `onDrive` is the folder as Windows names it. */
async function install(folder: string, onDrive?: string) {
  const { root, home, write, type } = installed(folder);
  onTestFinished(() => removeFolder(home));
  const setup = join(root, 'tamiz-installer.exe');
  const defines = [`-DSETUP=${setup}`, `-DMACROS=${join(ROOT, 'scripts', 'lib', 'installer.nsh')}`];
  execFileSync('makensis', ['-WX', '-INPUTCHARSET', 'UTF8', ...defines, join(__dirname, 'installer.nsi')]);
  // NSIS takes the folder last and without quotes, which Wine would add.
  async function runSilently(program: string, option: string) {
    const options = { windowsVerbatimArguments: true, argv0: 'setup', stdio: 'ignore' };
    const call = JSON.stringify([onWindows(program), ['/S', option + (onDrive ?? onWindows(home))], options]);
    const script = write('silently.js', `process.exit(require('child_process').spawnSync(...${call}).status)`);
    expect((await start([NODE, onWindows(script)]).ended).status).toBe(0);
  }
  await runSilently(setup, '/D=');
  write('in.csv', csv(row()));
  const path = 'set "PATH=%LOCALAPPDATA%\\Microsoft\\WindowsApps;%SystemRoot%\\System32"';
  return {
    uninstall: () => runSilently(join(home, 'Uninstall.exe'), '_?='),
    inTerminal: (terminal: string, line: string) => type(path, terminal, line, 'echo ended %errorlevel%'),
    async registered() {
      const { stdout } = await type(...KEYS.flatMap((key) => [`reg query HKCU\\${key}`, 'echo found=%errorlevel%']));
      return stdout.match(/found=0/g)?.length ?? 0;
    },
  };
}

const DRY_RUN = 'call tamiz run in.csv --dry-run --json';
const DONE = /"exported": 1[^]*ended 0/;

test('tamiz is a command, also in a terminal from before the install, until it is uninstalled', async () => {
  const onDrive = ['C:', ...IN_DRIVE, 'Programs', 'tamiz'].join('\\');
  const { uninstall, inTerminal, registered } = await install(join(LOCAL, 'Programs', 'tamiz'), onDrive);
  expect(await registered()).toBe(KEYS.length);
  // The user's name may have accents.
  expect(readFileSync(COMMAND, 'latin1')).not.toContain('users');
  for (const terminal of [NEW_TERMINAL, OLD_TERMINAL, STALE_TERMINAL])
    expect((await inTerminal(terminal, DRY_RUN)).stdout, terminal).toMatch(DONE);
  expect((await inTerminal(OLD_TERMINAL, 'tamiz run in.csv --country XX')).status).toBe(2);
  await uninstall();
  expect([await registered(), existsSync(COMMAND)]).toEqual([0, false]);
});

test('installed elsewhere it works at once, or under a name with accents says to open a new terminal', async () => {
  const plain = await install('R&D (x64)');
  expect((await plain.inTerminal(OLD_TERMINAL, DRY_RUN)).stdout).toMatch(DONE);
  const accented = await install('José');
  expect((await accented.inTerminal(NEW_TERMINAL, DRY_RUN)).stdout).toMatch(DONE);
  expect((await accented.inTerminal(OLD_TERMINAL, DRY_RUN)).stderr).toContain('Open a new terminal');
  await accented.uninstall();
});
