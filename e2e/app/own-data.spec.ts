import { appendFileSync, cpSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, ROWS, test } from '../support/app-test';
import { tamizJson } from '../support/cli';
import { readCsv, REFERENCE } from '../support/files';
import { SAMPLE_LIST, writeSampleWithCustomers } from '../support/own-data';
import { storedIn } from '../support/stored';

test('a recipe with all of it is built in forms, and the command line replays it', async ({ launch, folder }) => {
  const app = await launch([writeSampleWithCustomers(join(folder, 'in.csv'))]);
  const { page } = app;
  const dialog = page.getByRole('dialog');
  await app.tab('Import');
  await page.getByLabel('Cliente').check();
  await app.tab('Rules');

  cpSync(SAMPLE_LIST, join(folder, 'materials.csv'));
  await app.choose(join(folder, 'materials.csv'));
  await app.button('Add a list…').click();
  await app.button('Choose…').click();
  await expect(dialog.getByRole('status')).toContainText(/^\d+ rows of the file are not in this list/);
  const unlisted = parseInt(await dialog.getByRole('status').innerText());
  await dialog.getByText('Units per case, dates').click();
  await dialog.getByLabel('Units in one CS').selectOption('Unidades por caja');
  await dialog.getByLabel('Categoría', { exact: true }).check();
  await dialog.getByLabel('Reject').check();
  await app.button('Save the list').click();
  await page.getByRole('radiogroup', { name: 'Not in materials' }).waitFor();

  await app.button('Add a rule…').click();
  await app.button('Only for some rows').click();
  await dialog.getByRole('group', { name: 'When' }).getByLabel('Value').fill('Z04, Z05');
  await dialog.getByRole('group', { name: 'Require' }).getByLabel('Value').fill('100');
  await expect(dialog.getByRole('status')).toContainText(/rows of the file fail this rule.Line \d+ · Units: \d+/);
  const big = parseInt(await dialog.getByRole('status').innerText());
  await dialog.getByLabel('What to call').fill('Big <b>bonus</b> {x}');
  await app.button('Save the rule').click();

  const outlier = page.getByRole('row', { name: /^Unusual price/ });
  await page.getByRole('radiogroup', { name: 'Big <b>bonus</b> {x}' }).waitFor();
  await outlier.getByLabel('Warn').check();
  await page.getByText('Limits', { exact: true }).click();
  await page.getByLabel('Add a limit for a rule').selectOption('not_in_materials');
  await page.getByLabel(/^Not in materials: most rows/).fill('2');
  await page.keyboard.press('Enter');
  await outlier.getByTitle('Show rows').click();
  await expect(app.rows.first()).toContainText(/Price \d+ is unusual; the usual is [\d.]+/);
  await expect(page.getByRole('columnheader').last()).toHaveText('Cliente');
  await app.tab('Quality');
  await expect(page.locator('.rules-chart')).toContainText('Big <b>bonus</b> {x}');

  await app.exportTo(join(folder, 'by-window'));
  await app.choose(join(folder, 'recipe.yaml'));
  await app.menu('save_recipe');
  await page.getByText('Saved recipe.yaml').waitFor();
  const { rules, settings } = tamizJson([
    'run',
    '--config',
    join(folder, 'recipe.yaml'),
    '--output',
    join(folder, 'by-command'),
  ]);
  expect([rules.not_in_materials.total, rules.big_b_bonus_b_x.total, settings.quality.max_ratio]).toEqual([
    unlisted,
    big,
    { not_in_materials: 0.02 },
  ]);
  const stored = await storedIn(join(folder, 'by-window'));
  expect(Object.keys(stored.clean[0]!).slice(-2)).toEqual(['Cliente', 'categoria']);
  expect(await storedIn(join(folder, 'by-command'))).toEqual(stored);
});

test('an unknown code is offered its nearest entries, and a list that changes or moves is named', async ({
  launch,
  folder,
  deliveries,
}) => {
  const [list, moved] = [join(folder, 'list.csv'), join(folder, 'moved.csv')];
  writeFileSync(list, 'Código\nAA0001\nXY9999\n');
  const input = deliveries([ROWS[0]!.replace('AA0001', 'AA0010')]);
  writeFileSync(
    join(folder, 'recipe.yaml'),
    JSON.stringify({
      paths: { input },
      lists: { m: { path: 'list.csv', match: { material: 'Código' }, missing: 'reject' } },
    }),
  );
  const app = await launch([join(folder, 'recipe.yaml')]);
  await expect(app.flow).toHaveText(['1', '1', '0', '0']);
  await app.tab('Fixes');
  await expect(app.button(/^Read as/)).toHaveText(['Read as AA0001']);
  await app.button('Read as AA0001').click();
  await expect(app.flow).toHaveText(['1', '0', '0', '1']);

  appendFileSync(list, 'AA0002\n');
  await app.button('Export…').click();
  await expect(app.page.getByRole('alert')).toContainText('has changed since it was read');
  renameSync(list, moved);
  await app.button('Open the file again').click();
  await expect(app.page.getByRole('alert')).toContainText('The file is not there');
  await app.choose(moved);
  await app.button('Choose its file…').click();
  await expect(app.flow).toHaveText(['1', '0', '0', '1']);
});

test('near misses are offered a fix, a factor that falls back is named, and a renamed heading is chosen again', async ({
  launch,
  folder,
  deliveries,
}) => {
  const list = join(folder, 'list.csv');
  writeFileSync(list, 'Código,Cajas\n410233,6\nAA0001,#N/A\n');
  const input = deliveries([ROWS[0]!.replace('AA0001', '000000000000410233'), ROWS[0]!]);
  const lists = { m: { path: 'list.csv', match: { material: 'Código' }, unit_factors: { CS: 'Cajas' } } };
  writeFileSync(join(folder, 'recipe.yaml'), JSON.stringify({ paths: { input }, lists }));
  const app = await launch([join(folder, 'recipe.yaml')]);
  const { page } = app;
  const warning = page.locator('.banner.warning');
  await expect(warning).toContainText('1 row is in the list m but for leading zeros');
  await app.button('Match them anyway').click();
  await expect(warning).toContainText('The list m has no factor for 1 row, such as AA0001');

  writeFileSync(list, 'Código,Unidades\n410233,6\nAA0001,12\n');
  await app.menu('reload');
  await page.getByLabel('The column that was Cajas is now').selectOption('Unidades');
  await expect(app.flow).toHaveText(['2', '0', '0', '2']);
  await expect(warning).toHaveCount(0);
  await app.exportTo(join(folder, 'out'));
  expect((await storedIn(join(folder, 'out'))).clean.map((one) => one.cantidad_unidades)).toEqual(['12', '24']);
});

test('column filters narrow the view and what is saved of it, and not the export', async ({
  launch,
  folder,
  deliveries,
}) => {
  const app = await launch([deliveries(ROWS)]);
  const { page } = app;
  await app.tab('Rejected');
  await app.button('Filter Country').click();
  await expect(page.locator('.filter-values label')).toHaveText(['(All)', 'GT 2', 'PE 1', 'SV 1']);
  await page.locator('.filter-values').getByLabel('PE').uncheck();
  await app.button('Apply').click();
  await expect(app.rows).toHaveCount(3);
  await app.button('Filter Price').click();
  await page.getByRole('dialog').getByLabel('From').fill('7');
  await app.button('Apply').click();
  await expect(app.rows).toHaveCount(2);
  await app.button('Filter Unit').click();
  await page.getByLabel('Search the values').fill('k');
  await expect(page.locator('.filter-values label')).toHaveText(['(All)', 'KG 1']);
  await app.button('Apply').click();
  await expect(app.rows).toHaveCount(1);
  await expect(page.locator('.filter-chips')).toContainText('never the export');
  await app.saveView('view.csv');
  expect(readCsv(join(folder, 'view.csv')).map(({ material }) => material)).toEqual(['AA0004']);

  await app.tab('Clean rows');
  await app.button('Filter fecha_proceso').click();
  await page.getByRole('dialog').getByLabel('To', { exact: true }).fill('2025-02-17');
  await app.button('Apply').click();
  await expect(app.rows).toHaveCount(2);
  await expect(app.flow).toHaveText(['8', '4', '0', '4']);
});

test('on the real file, the window doubts the total and counts unusual prices while the rule is off', async ({
  launch,
}) => {
  test.skip(!REFERENCE, 'TAMIZ_REFERENCE_DIR is unset');
  const app = await launch([join(REFERENCE, 'deliveries.csv')]);
  const { page } = app;
  await expect(page.locator('.rules-chart')).toContainText('Invalid delivery type 46');
  await page.getByRole('checkbox', { name: /El Salvador/ }).check();
  const total = page.locator('.stat').last();
  await expect(total).toContainText('Far too large');
  await app.button('Take prices as line amounts').click();
  await expect(total).toContainText('In the currency of El Salvador');
  await app.tab('Rules');
  await expect(
    page
      .getByRole('row', { name: /^Unusual price/ })
      .getByRole('cell')
      .first(),
  ).toHaveText('48');
});
