import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Bridge } from '../../shared/contract';
import { App, launcher } from '../support/app';
import { expect, ROWS, test } from '../support/app-test';

test('size, language, theme and recent files are remembered, and a country filter that stands is plainly shown', async ({
  launch,
  deliveries,
}) => {
  const first = await launch();
  // It fits a screen of 1024×768.
  await first.electron.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0]!.setSize(1024, 640));
  await first.page.getByLabel('Theme').selectOption('dark');
  await first.page.getByLabel('Language').selectOption('es');
  await first.open(deliveries(ROWS));
  await first.page.getByRole('checkbox', { name: /Perú/ }).check();
  await first.page.getByLabel('Perfil').selectOption('audit');
  await expect(first.flow).toHaveText(['8', '3', '4', '1']);
  await first.button('Exportar…').click();
  await first.button('Exportar 1 fila').click();
  await first.button('Cerrar').click();
  await Promise.all([first.electron.waitForEvent('close'), first.closeWindow()]);

  const app = await launch();
  const { page } = app;
  await app.button(/^deliveries.csv/).click();
  expect(await app.electron.evaluate(({ BrowserWindow }) => BrowserWindow.getAllWindows()[0]!.getSize())).toEqual([
    1024, 640,
  ]);
  await expect(page.locator('html')).toHaveAttribute('data-theme', 'dark');
  expect(
    await app.electron.evaluate(({ Menu }) => Menu.getApplicationMenu()!.items.map(({ label }) => label)),
  ).toContain('Archivo');
  await expect(page.getByLabel('Perfil')).toHaveValue('audit');
  await expect(page.locator('.banner.warning')).toContainText('ocultan 4 filas: Todas las fechas · Perú');
  await page.locator('.banner.warning').getByRole('button').click();
  await expect(app.flow).toHaveText(['8', '3', '0', '5']);
  await app.tab('Rechazadas');
  await expect(app.rows.nth(1)).toContainText('Unidad desconocida');
  await page.getByLabel('Desde', { exact: true }).fill('1/3/2025');
  await page.keyboard.press('Enter');
  await expect(page.locator('.scope')).toContainText('Desde el 1 mar 2025');
});

test('when the worker dies the window says so, and reopens the file with its settings', async ({
  launch,
  deliveries,
}) => {
  const app = await launch();
  await app.watchWorker();
  await app.open(deliveries(ROWS));
  await app.tab('Fixes');
  await app.button('Read as ZVE1').click();
  await expect(app.flow).toHaveText(['8', '3', '0', '5']);
  await expect(app.button('Read as ZVE1')).toHaveCount(0);
  await app.killWorker();
  await expect(app.page.getByRole('alert')).toContainText('The data engine has stopped');
  await app.button('Open the file again').click();
  await expect(app.flow).toHaveText(['8', '3', '0', '5']);
});

test('a second start hands its file to the first', async ({ launch, deliveries, folder }) => {
  const app = await launch();
  await app.button('Try the sample').waitFor();
  const { args, env } = App.settings(folder);
  expect(spawnSync(launcher().executable, [...args, deliveries(ROWS)], { env, stdio: 'ignore' }).status).toBe(0);
  await expect(app.flow).toHaveText(['8', '4', '0', '4']);
});

test('the page has no Node, cannot leave, and can name only paths that the user chose', async ({
  launch,
  deliveries,
}) => {
  const { page, electron } = await launch();
  await page.getByRole('main').waitFor();
  expect(await page.evaluate(() => [typeof require, typeof process, location.protocol])).toEqual([
    'undefined',
    'undefined',
    'tamiz:',
  ]);
  const answers = await page.evaluate((path) => {
    const { ask } = (window as unknown as { tamiz: Bridge }).tamiz;
    const requests = [
      ['summary', { recipe: { paths: { input: [path] } } }],
      ['history', { recipe: { paths: { output: path } } }],
      ['openRecipe', { path }],
      ['findFolder', { recipe: { paths: { output: path } }, kind: null, isSample: false }],
      ['pastSettings', { path, id: '1' }],
      ['readFolder', { path, settle: false }],
      ['writeRecipe', { recipe: {}, path }],
      ['page', { recipe: {}, view: { kind: 'SELECT 1' }, offset: 0 }],
    ];
    return Promise.all(
      requests.map(async ([channel, input]) =>
        ask(channel as never, input as never, 0).then((result) => result.ok || result.error.code),
      ),
    );
  }, deliveries(ROWS));
  expect(answers).toEqual([...Array(5).fill('path_not_chosen'), ...Array(3).fill('unexpected')]);
  expect(await page.evaluate(() => [window.open('index.html'), Notification.permission])).toEqual([null, 'denied']);
  await page.evaluate(() => void (location.href = 'icon.png'));
  expect(
    await electron.evaluate(({ BrowserWindow }) =>
      BrowserWindow.getAllWindows().map(({ webContents }) => webContents.getURL()),
    ),
  ).toEqual(['tamiz://app/index.html']);
});

test('opening and exporting make no network request', async ({ deliveries, folder }) => {
  const log = join(folder, 'net-log.json');
  const app = await App.launch(folder, [`--log-net-log=${log}`, deliveries(ROWS)]);
  await app.exportTo(join(folder, 'out'));
  await app.stop();
  const text = readFileSync(log, 'utf8');
  const lines = text.split('\n');
  expect(lines[0]).toContain('"constants"');
  expect(lines.slice(1).filter((line) => /"(url|host|address)":/.test(line))).toEqual([]);
});

test('each dialog opens where the last of its kind did, also after a restart', async ({
  launch,
  folder,
  deliveries,
}) => {
  const first = await launch();
  await first.open(deliveries(ROWS));
  await expect(first.flow.first()).toHaveText('8');
  await first.stop();
  const app = await launch();
  await app.page.getByRole('main').waitFor();
  const asked = app.electron.evaluate(
    ({ dialog }) =>
      new Promise((resolve) => {
        dialog.showOpenDialog = (async (_: unknown, { defaultPath }: { defaultPath: string }) => (
          resolve(defaultPath),
          { canceled: true }
        )) as never;
      }),
  );
  await app.button('Open file…').click();
  expect(await asked).toBe(folder);
});

test('the Help menu opens the guide in the language of the window, with its pictures', async ({ launch }) => {
  const app = await launch([], 'es_GT');
  await app.page.getByRole('main').waitFor();
  const [guide] = await Promise.all([app.electron.waitForEvent('window'), app.menu('guide')]);
  await expect(guide.getByRole('heading', { level: 1 })).toHaveText('Guía de uso');
  await guide.waitForLoadState();
  const widths = await guide
    .locator('img')
    .evaluateAll((images: HTMLImageElement[]) => images.map((image) => image.naturalWidth));
  expect([widths.length > 5, widths.includes(0), await guide.evaluate(() => 'tamiz' in window)]).toEqual([
    true,
    false,
    false,
  ]);
});
