import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { commandLineOf } from '../../electron/worker/command-line';
import { csv, row } from '../support/jobs';
import { materialsIn } from '../support/stored';
import { installed } from './installed';
import { onWindows } from './wine';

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
  // Wine's call turns every failure into 1, so the launcher is held against a script that only exits.
  write('two.cmd', '@exit /b 2\r\n');
  const called = ['tamiz run in.csv --dry-run', 'tamiz run in.csv --country XX', 'two'];
  const { stdout } = await type(...called.flatMap((command) => [`call ${command}`, 'echo ended %errorlevel%']));
  expect(stdout.match(/(?<=ended )\d+/g)?.join()).toMatch(/^0,([12]),\1$/);
});

test('the console takes UTF-8 while a command runs, and gets its code page back', () => {
  const { root, env, write, script } = installed();
  write('history.js', "require('fs').writeFileSync('during', require('child_process').execSync('chcp'));");
  const typed = script(['chcp 850', 'call tamiz history', 'chcp > after']);
  // Wine gives a console only to a program on a terminal.
  execFileSync('script', ['-qc', `wine cmd /c '${typed}'`, '/dev/null'], {
    cwd: root,
    env: { ...process.env, ...env },
    stdio: 'ignore',
  });
  const numbers = ['during', 'after'].map((name) => readFileSync(join(root, name), 'latin1').match(/\d+/)?.[0]);
  expect(numbers).toEqual(['65001', '850']);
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
