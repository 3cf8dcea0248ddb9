import { cpSync, mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '../support/app-test';
import { csvRowsUnder } from '../support/files';
import { moveIn, released, WITH_OWN_DATA } from '../support/released';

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
  await expect(app.flow).toHaveText(['9', '5', '0', '4']);
  await app.tab('Historial');
  await expect(app.page.getByRole('row', { name: /febrero\.csv/ })).toBeVisible();
});

test('preferences with a kept column, a list and an own rule open with all of them', async ({ launch, folder }) => {
  mkdirSync(join(folder, 'user-data'));
  WITH_OWN_DATA.moveIn(folder, 'preferences.json', join(folder, 'user-data', 'preferences.json'));
  const app = await launch();
  await app.button(/^EXPORT.csv/).click();
  await expect(app.flow).toHaveText(['9', '6', '0', '3']);
  await app.tab('Rules');
  for (const name of ['Not in maestro', 'Bonificación grande'])
    await expect(app.page.getByRole('radiogroup', { name })).toBeVisible();
  await app.tab('Rejected');
  await expect(app.page.getByRole('columnheader').last()).toHaveText('Cliente');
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
