// No Electron for Windows is at hand, so Node stands in for Tamiz.exe: it takes the word after the dashes for a script.
import { cpSync, mkdirSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { WINDOWS_LAUNCHER } from '../../scripts/lib/launchers';
import { workspace } from '../support/jobs';
import { CLI, NODE, onWindows, start } from './wine';

/** The package's files in `folder`, and a terminal with its launcher on the PATH. */
export function installed(folder = 'Tamiz (x64)') {
  const { root, write } = workspace();
  const home = resolve(root, folder);
  mkdirSync(join(home, 'bin'), { recursive: true });
  writeFileSync(join(home, 'bin', 'tamiz.cmd'), WINDOWS_LAUNCHER);
  cpSync(NODE, join(home, 'Tamiz.exe'));
  write('run.js', `process.argv.splice(2, 0, 'run'); require(${JSON.stringify(CLI)});`);
  const env = { WINEPATH: onWindows(join(home, 'bin')) };
  const script = (lines: string[]) => onWindows(write('typed.cmd', lines.map((line) => `@${line}\r\n`).join('')));
  const type = (...lines: string[]) => start(['cmd', '/c', script(lines)], { cwd: root, env }).ended;
  return { root, home, env, write, script, type };
}
