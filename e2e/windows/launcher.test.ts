// No Electron for Windows is at hand, so Node stands in for Tamiz.exe: it takes the word after the dashes for a script.
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { commandLineOf } from '../../electron/worker/command-line';
import { WINDOWS_LAUNCHER } from '../../scripts/lib/launchers';
import { csv, row, workspace } from '../support/jobs';
import { materialsIn } from '../support/stored';
import { CLI, NODE, onWindows, start } from './wine';

function installed() {
  const { root, write } = workspace();
  write('Tamiz (x64)/bin/tamiz.cmd', WINDOWS_LAUNCHER);
  cpSync(NODE, join(root, 'Tamiz (x64)', 'Tamiz.exe'));
  write('run.js', `process.argv.splice(2, 0, 'run'); require(${JSON.stringify(CLI)});`);
  const env = { WINEPATH: onWindows(join(root, 'Tamiz (x64)', 'bin')) };
  const type = (line: string) =>
    start(['cmd', '/c', onWindows(write('typed.cmd', `@${line}\r\n`))], { cwd: root, env }).ended;
  return { root, write, type };
}

/** What PowerShell hands to a script: each word without its own quotes, and in double ones if it has a bare space. */
const afterPowerShell = (command: string) =>
  command.replace(/'((?:[^']|'')*)'/g, (_, quoted: string) => {
    const word = quoted.replaceAll("''", "'");
    return /\s/.test(word) && !word.startsWith('"') ? `"${word}"` : word;
  });

test('the launcher waits, and passes on the arguments and the exit code', async () => {
  const { root, write, type } = installed();
  write('in.csv', csv(row()));
  expect((await type(`tamiz run in.csv paths.output=${onWindows(root)}\\out --json`)).stdout).toContain(
    '"exported": 1',
  );
  expect((await type('tamiz run in.csv --country XX')).status).toBe(2);
});

test('a copied command goes through it as text', async () => {
  const { root, write, type } = installed();
  const input = onWindows(write('R&D/in put.csv', csv(row())));
  const corrections = [{ column: 'material' as const, from: 'AB200114', to: "O'NEIL&echo|x>y" }];
  const command = commandLineOf(
    { paths: { input: [input], output: `${onWindows(root)}\\the out\\` }, corrections },
    'powershell',
  );
  expect(await type(afterPowerShell(command))).toMatchObject({ status: 0 });
  expect((await materialsIn(join(root, 'the out'))).clean).toEqual([corrections[0]!.to]);
  for (const to of ['3" PVC', '%PATH%'])
    expect(() => commandLineOf({ corrections: [{ ...corrections[0]!, to }] }, 'powershell')).toThrow(/Save it/);
});
