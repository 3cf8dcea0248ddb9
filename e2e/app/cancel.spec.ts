import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { writeBenchInput } from '../bench/generate';
import type { App } from '../support/app';
import { expect, ROWS, test } from '../support/app-test';
import { tamizJson } from '../support/cli';
import { csvRowsUnder, makeFolder, removeFolder } from '../support/files';

// One worker may run these hooks several times, so each time makes its own folder.
let shelf: string;
let big: string;
test.beforeAll(async () => {
  shelf = makeFolder();
  big = join(shelf, 'big.csv');
  await writeBenchInput(3_000_000, big, 'plain');
});
test.afterAll(() => removeFolder(shelf));

const scratchFolders = (folder: string) =>
  readdirSync(join(folder, 'temp')).filter((name) => name.startsWith('tamiz-'));
const showsProgress = (app: App, phase: string) =>
  app.page.locator(`progress[aria-label="${phase}"][value]`).waitFor({ state: 'attached', timeout: 120_000 });
const closes = (app: App) =>
  Promise.all([new Promise((resolve) => app.electron.process().once('exit', resolve)), app.closeWindow()]).then(
    ([code]) => code,
  );

test('opening shows progress, and stops on Cancel and on closing the window', async ({ launch, folder }) => {
  const app = await launch();
  await app.open(big);
  await showsProgress(app, 'Reading');
  await app.button('Cancel').dispatchEvent('click');
  await expect(app.page.getByRole('alert')).toContainText('Cancelled');
  expect(scratchFolders(folder)).toEqual([]);

  await app.button('Open the file again').click();
  await showsProgress(app, 'Reading');
  expect(scratchFolders(folder)).toHaveLength(1);
  expect(await closes(app)).toBe(0);
  expect(scratchFolders(folder)).toEqual([]);
});

test(
  'a large workbook shows its first rows and its progress while it loads',
  { tag: '@wide' },
  async ({ launch, folder }) => {
    const path = join(folder, 'EXPORT.xlsx');
    await writeBenchInput(400_000, path, 'workbook');
    const app = await launch([path]);
    await expect(app.page.locator('.state:has(progress[value]) .first-rows tbody tr')).toHaveCount(12);
    await expect(app.flow.first()).toHaveText('400,000', { timeout: 120_000 });
  },
);

test("reading a folder's rows shows progress, and stops on Cancel", { tag: '@wide' }, async ({ launch, folder }) => {
  const output = join(folder, 'out');
  tamizJson(['run', big, '--profile', 'audit', '--output', output]);
  const app = await launch([output]);
  await app.rows.first().waitFor({ timeout: 120_000 });
  await app.page.getByRole('radio', { name: 'Rows' }).click();
  await showsProgress(app, 'Reading');
  await app.button('Cancel').dispatchEvent('click');
  await expect(app.page.getByRole('alert')).toContainText('Cancelled');
  await app.button('Try again').click();
  await expect(app.page.getByTestId('row-total')).toContainText(await app.flow.first().innerText(), {
    timeout: 120_000,
  });
  expect(await closes(app)).toBe(0);
  expect(scratchFolders(folder)).toEqual([]);
});

test(
  'exporting shows progress, and leaves the old data on Cancel and on closing the window',
  { tag: '@wide' },
  async ({ launch, deliveries, folder }) => {
    const output = join(folder, 'out');
    tamizJson(['run', deliveries(ROWS), '--output', output]);
    const before = csvRowsUnder(output);
    const app = await launch([big]);
    await expect(app.flow.first()).toHaveText('3,000,000', { timeout: 120_000 });
    await app.startExport(output);
    for (const stop of ['cancel', 'close']) {
      await app.button(/^Export and remove \d+ rows$/).click();
      await showsProgress(app, 'Writing');
      if (stop === 'close') expect(await closes(app)).toBe(0);
      else {
        await app.button('Cancel').click();
        await expect(app.page.getByRole('alert').first()).toContainText('Cancelled. Nothing was changed.');
      }
      expect(csvRowsUnder(output)).toEqual(before);
      expect(existsSync(join(output, '.tamiz', 'staging'))).toBe(false);
    }
    expect(scratchFolders(folder)).toEqual([]);
  },
);
