// The README's commands in a checkout that has no packages yet, as far as they go without an Electron for Windows.
import { once } from 'node:events';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { version } from '../../package.json';
import { copyCheckout } from '../../scripts/lib/checkout';
import { onDriveC } from '../../scripts/lib/wine';
import { removeFolder, ROOT, SAMPLE } from '../support/files';
import { exportTo, workspace } from '../support/jobs';
import { storedIn } from '../support/stored';
import { start } from './wine';

const FOLDER = onDriveC('Mis documentos [1]');
const CHECKOUT = join(FOLDER, 'tamiz');
const README = readFileSync(join(ROOT, 'README.md'), 'utf8');

/** It stands where Electron is downloaded from, and has nothing. */
const mirror = createServer((_, response) => response.writeHead(404).end());

beforeAll(async () => {
  removeFolder(FOLDER);
  copyCheckout(CHECKOUT);
  await once(mirror.listen(0, '127.0.0.1'), 'listening');
});
afterAll(() => {
  mirror.close();
  removeFolder(FOLDER);
});

function type(line: string, cwd = CHECKOUT) {
  const env = { ELECTRON_MIRROR: `http://127.0.0.1:${(mirror.address() as AddressInfo).port}/` };
  return start(['cmd', '/c', ...line.split(' ')], { cwd, env }).ended;
}

test('the command without a window installs, builds and exports', async () => {
  const { status, stderr } = await type(/^npm start -- run .*/m.exec(README)![0]);
  expect(status, stderr).toBe(0);
  expect(stderr).toContain('Installing packages');
  const { output } = workspace();
  await exportTo(output, SAMPLE, { filters: { country: ['GT', 'SV'] } });
  expect(await storedIn(join(CHECKOUT, 'data'))).toEqual(await storedIn(output));
});

test('a flag that npm took for itself, as it does after PowerShell drops the two dashes, stops the run', async () => {
  const { status, stderr } = await type('npm start run dist/sample.csv --dry-run');
  expect([status, stderr]).toEqual([2, expect.stringContaining('npm.cmd start')]);
});

test.for(['npm start', 'npm run package'])('%s stops at the download of Electron, and says so', async (line) => {
  const { status, stderr } = await type(line);
  expect([status, stderr]).toEqual([1, expect.stringMatching(/installer failed[^]*set ELECTRON_MIRROR/)]);
  // The fallback is for Linux.
  expect(stderr).not.toMatch(/fallback/);
  expect(existsSync(join(CHECKOUT, 'dist', 'app', 'renderer', 'index.js'))).toBe(true);
});

// All of the tests that need no window take a quarter of an hour under Wine.
test('npm test runs', async () => {
  const { status, stdout, stderr } = await type('npm test -- core shared/catalogue scripts/ accounting');
  expect([status, stripVTControlCharacters(stdout)], stderr).toEqual([0, expect.stringMatching(/Tests.* \d+ passed/)]);
});

test('what npm pack makes installs and runs', async () => {
  const project = join(FOLDER, 'project');
  mkdirSync(project);
  writeFileSync(join(project, 'package.json'), '{ "private": true }');
  for (const [line, cwd] of [
    ['npm pack --pack-destination ..\\project', CHECKOUT],
    [`npm install tamiz-${version}.tgz`, project],
    // Wine's cmd ends at once in the script that npm makes for a command.
    ['node node_modules\\tamiz\\dist\\cli.cjs run node_modules\\tamiz\\dist\\sample.csv --country GT', project],
  ] as const) {
    const { status, stderr } = await type(line, cwd);
    expect(status, stderr).toBe(0);
  }
  expect((await storedIn(join(project, 'data'))).clean.length).toBeGreaterThan(500);
});
