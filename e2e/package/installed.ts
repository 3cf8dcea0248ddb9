import { spawn, spawnSync, type SpawnOptions } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { chromium, expect } from '@playwright/test';
import { writeBenchInput } from '../bench/generate';
import { csvRowsUnder, filesUnder, input, ROOT } from '../support/files';

const RELEASE = join(ROOT, 'release');

export const artifact = (ending: string) =>
  readdirSync(RELEASE)
    .filter((name) => name.endsWith(ending))
    .map((name) => join(RELEASE, name))[0];

export interface Installed {
  command: string;
  home: string;
  options: SpawnOptions;
}

/** The release fuses shut out Playwright's way into Electron, so this goes in as into a browser. */
export async function exportSampleFromWindow({ command, home, options }: Installed) {
  const data = join(home, 'user-data');
  const app = spawn(command, ['--remote-debugging-port=0', `--user-data-dir=${data}`, '--lang=en-US'], {
    ...options,
    cwd: home,
    stdio: ['ignore', 'ignore', 'inherit'],
  });
  const exit = once(app, 'exit');
  try {
    const portFile = join(data, 'DevToolsActivePort');
    const port = () => (existsSync(portFile) ? parseInt(readFileSync(portFile, 'utf8')) : 0);
    await expect.poll(port).toBeGreaterThan(0);
    const [context] = (await chromium.connectOverCDP(`http://127.0.0.1:${port()}`)).contexts();
    const page = context!.pages()[0] ?? (await context!.waitForEvent('page'));
    await page.getByRole('button', { name: 'Try the sample' }).click();
    await page.getByRole('button', { name: 'Export…' }).click();
    const output = await page.getByTestId('output').innerText();
    await page.getByRole('button', { name: /^Export [\d,]+ rows/ }).click();
    await page.getByRole('button', { name: 'Close', exact: true }).click();
    expect(csvRowsUnder(join(output, 'processed')).length.toLocaleString('en')).toBe(
      await page.getByTestId('exported').innerText(),
    );
    await page.keyboard.press('ControlOrMeta+Q').catch(() => undefined);
    expect((await exit)[0]).toBe(0);
    return output;
  } finally {
    app.kill('SIGKILL');
  }
}

export async function runCommandLine({ command, home, options }: Installed) {
  cpSync(input('sap-unicode.xls'), join(home, 'in.xls'));
  const run = (...args: string[]) =>
    spawnSync(command, args, { ...options, cwd: home, env: { ...options.env, DISPLAY: '' }, encoding: 'utf8' });
  const { stdout, stderr, status } = run('run', 'in.xls', '--profile', 'warehouse', '--json');
  expect(status, stderr).toBe(0);
  expect(JSON.parse(stdout).rows).toMatchObject({ read: 9, exported: 6 });
  expect(
    filesUnder(join(home, 'data', 'processed')).filter((name) => name.endsWith('.parquet')).length,
  ).toBeGreaterThan(0);
  // Large enough for the scanning thread.
  await writeBenchInput(150_000, join(home, 'large.csv'), 'plain');
  const large = run('run', 'large.csv', '--dry-run', '--json', '--output', 'large');
  expect(large.status, large.stderr).toBe(0);
  expect(JSON.parse(large.stdout).rows.read).toBe(150_000);
  expect(run('run', 'absent.csv')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('absent.csv does not exist'),
  });
}
