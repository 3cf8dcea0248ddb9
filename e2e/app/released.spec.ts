import { cpSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '../support/app-test';
import { csvRowsUnder } from '../support/files';
import { moveIn, released, WITH_OWN_DATA, WITH_WEEKS } from '../support/released';

test("the release's preferences open, with the recent file, its settings and its output folder", async ({
  launch,
  folder,
}) => {
  mkdirSync(join(folder, 'user-data'));
  moveIn(folder, 'preferences.json', join(folder, 'user-data', 'preferences.json'));
  cpSync(released('folders', 'warehouse'), join(folder, 'almacen'), { recursive: true });
  const app = await launch();
  await app.button(/^enero.csv/).click();
  await expect(app.page.locator('html')).toHaveAttribute('data-theme', 'dark');
  await expect(app.page.getByLabel('Perfil')).toHaveValue('warehouse');
  await expect(app.page.locator('.offer li')).toHaveText([
    'Entorno: prod → develop',
    'Unidades por KG: sin definir → 2.5',
  ]);
  await app.button('Usar esos ajustes').click();
  await expect(app.flow).toHaveText(['9', '5', '0', '4']);
  await app.place('folder');
  await app.tab('Historial');
  await expect(app.page.getByRole('row', { name: /febrero\.csv/ })).toBeVisible();
});

test('preferences with a kept column, a list and an own rule are offered whole, until they are answered', async ({
  launch,
  folder,
}) => {
  mkdirSync(join(folder, 'user-data'));
  WITH_OWN_DATA.moveIn(folder, 'preferences.json', join(folder, 'user-data', 'preferences.json'));
  const first = await launch([join(folder, 'w1', 'EXPORT.csv')]);
  await expect(first.page.locator('.offer li')).toHaveCount(3);
  await first.stop();

  const app = await launch();
  await app.button(/^EXPORT.csv/).click();
  await app.button('Use those settings').click();
  await expect(app.flow).toHaveText(['9', '6', '0', '3']);
  await app.tab('Rules');
  for (const name of ['Not in maestro', 'Bonificación grande'])
    await expect(app.page.getByRole('radiogroup', { name })).toBeVisible();
  await app.tab('Rejected');
  await expect(app.page.getByRole('columnheader').last()).toHaveText('Cliente');
  await app.stop();

  const again = await launch([join(folder, 'w1', 'EXPORT.csv')]);
  await expect(again.flow.first()).toHaveText('9');
  await expect(again.page.getByTestId('origin')).toHaveText('The default settings');
  await expect(again.page.locator('.offer')).toHaveCount(0);
});

test("the release's recipe opens with its corrections, and exports the same data", async ({ launch, folder }) => {
  const app = await launch();
  await app.choose(moveIn(folder, 'recipe.yaml'));
  await app.button('Open recipe…').click();
  await expect(app.flow).toHaveText(['9', '3', '0', '6']);
  await app.tab('Fixes');
  await expect(app.page.locator('.correction .badge')).toHaveText(['1 cell', '1 cell']);
  await app.exportTo(join(folder, 'out'));
  expect(csvRowsUnder(join(folder, 'out'))).toEqual(csvRowsUnder(released('folders', 'recipe')));
});

test("preferences with folders list them, and start the week's file from its folder's settings", async ({
  launch,
  folder,
}) => {
  mkdirSync(join(folder, 'user-data'));
  WITH_WEEKS.moveIn(folder, 'preferences.json', join(folder, 'user-data', 'preferences.json'));
  cpSync(WITH_WEEKS.released('folders', 'recipe'), join(folder, 'ventana'), { recursive: true });
  cpSync(WITH_WEEKS.released('folders', 'analytics'), join(folder, 'folders', 'analytics'), { recursive: true });
  const app = await launch();
  await expect(app.page.locator('html')).toHaveAttribute('data-theme', 'dark');
  await expect(app.page.locator('.folders li')).toHaveText([/ventana/, /analytics/]);
  await app.open(join(folder, 'w1', 'EXPORT.csv'));
  await expect(app.flow).toHaveText(['16', '7', '0', '9']);
});
