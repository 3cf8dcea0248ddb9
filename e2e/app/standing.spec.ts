import { renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, ROWS, test } from '../support/app-test';
import { tamizJson } from '../support/cli';
import { HEADER } from '../support/files';
import { materialsIn } from '../support/stored';

test("another folder or profile changes no rule unseen, and a past export's settings come back", async ({
  launch,
  deliveries,
  folder,
}) => {
  const [file, output] = [deliveries(ROWS), join(folder, 'lake')];
  tamizJson(['run', file, '--output', output, 'unit_factors.KG=2']);
  tamizJson([
    'run',
    file,
    '--output',
    output,
    'corrections=[{column: tipo_entrega, from: ZVA1, to: ZVE1}]',
    '--country',
    'SV',
  ]);
  const app = await launch([file]);
  const { page } = app;
  await app.choose(output);
  await app.button('Change…').click();
  await expect(page.locator('.offer li')).toHaveText(['Countries to export: All countries → SV', '1 more correction']);
  await expect(app.flow).toHaveText(['8', '4', '0', '4']);
  await app.button('Keep the current ones').click();

  await app.button('Export…').click();
  await expect(page.locator('.differences li')).toHaveText([
    'Countries to export: SV → All countries',
    'Without the correction ZVA1 → ZVE1 in Type',
  ]);
  await expect(page.getByRole('alert')).toContainText('This export removes 2 stored rows.');
  await app.button('Use the folder’s settings').click();
  await expect(page.getByTestId('changes')).toContainText('Nothing changes');
  await expect(page.getByRole('dialog').getByTestId('given-filters')).toContainText('hide 3 rows');
  await page.keyboard.press('Escape');
  await expect(app.flow).toHaveText(['8', '3', '3', '2']);

  await app.place('folder');
  await app.tab('History');
  await page.getByTitle('Open export 1').click();
  await app.button('Use these settings').click();
  await expect(app.flow).toHaveText(['8', '3', '0', '5']);
  await expect(page.getByTestId('origin')).toContainText('Settings of export 1 to lake');

  await page.getByLabel('Profile').selectOption('lakehouse');
  await expect(page.locator('.offer li')).toHaveText(['Duplicate: Warn → Reject']);
  await expect(app.flow).toHaveText(['8', '2', '0', '6']);
  await expect(page.locator('.destination strong')).toHaveText('lakehouse');
  await app.button('Go back to my rules').click();
  await expect(app.flow).toHaveText(['8', '3', '0', '5']);
  await page.getByLabel('Profile').selectOption('analytics');
  await expect(page.locator('.destination strong')).toHaveText('lake');
});

test('a recipe keeps the open file, says what its filters hide, and is only offered to the next', async ({
  launch,
  deliveries,
  folder,
}) => {
  const recipe = join(folder, 'enero.yaml');
  deliveries(ROWS.slice(0, 2), 'old.csv');
  writeFileSync(
    recipe,
    'paths: {input: old.csv}\nfilters: {end_date: 20250131}\nunit_factors: {KG: 2}\ninput: {date_order: mdy}',
  );
  const app = await launch([deliveries(ROWS)]);
  const { page } = app;
  await expect(app.flow).toHaveText(['8', '4', '0', '4']);
  await app.open(recipe);
  await expect(app.flow).toHaveText(['8', '3', '4', '1']);
  await expect(page.getByTestId('given-filters')).toContainText('hide 4 rows');
  await expect(page.getByTestId('origin')).toHaveText('Settings of the recipe enero.yaml');
  await expect(page.getByText('The recipe says how to read this file')).toContainText('Month first');
  await page.getByRole('checkbox', { name: /Guatemala/ }).check();
  await expect(page.getByTestId('given-filters')).toContainText('Guatemala');
  await app.button('Undo').click();

  await app.open(deliveries(ROWS, 'next.csv'));
  await expect(page.locator('.offer li')).toHaveText(['Units in one KG: not set → 2']);
  await expect(app.flow).toHaveText(['8', '4', '0', '4']);
  await app.menu('close_file');
  await app.button(/^enero.yaml/).click();
  await expect(app.flow).toHaveText(['2', '1', '0', '1']);

  await app.menu('close_file');
  writeFileSync(recipe, 'unit_factors: {KG: 2}');
  await app.button(/^enero.yaml/).click();
  await page.getByText('The recipe enero.yaml applies to the file that you open next.').waitFor();
  await app.button(/^next.csv/).click();
  await expect(app.flow).toHaveText(['8', '3', '0', '5']);
});

test('an answer about one file never reaches the file that overwrites it', async ({ launch, deliveries }) => {
  const week = (...dates: string[]) =>
    deliveries(
      dates.map((date) => `GT,${date},1,1,ZVA1,AA1,1,1,CS`),
      'EXPORT.csv',
    );
  const app = await launch([week('03/04/2025', '03/05/2025')]);
  const { page } = app;
  await app.button('Month first').click();
  await app.tab('Fixes');
  await app.button('Read as ZVE1').click();
  await expect(app.flow).toHaveText(['2', '0', '0', '2']);

  week('07/04/2025', '08/04/2025', '12/04/2025');
  await app.tab('Import');
  await page.getByLabel('Encoding').selectOption('utf-8');
  await expect(page.getByRole('alert')).toContainText('has changed');
  await page.keyboard.press('F5');
  await app.button('Day first').click();
  await expect(app.flow).toHaveText(['3', '0', '0', '3']);
  await expect(page.getByLabel('Period').locator('option', { hasText: 'April 2025' })).toHaveCount(1);
});

test('a mapped heading stands, and corrections that fit nothing go in one step', async ({
  launch,
  deliveries,
  folder,
}) => {
  const file = join(folder, 'EXPORT.csv');
  const odd = (row: string) =>
    writeFileSync(file, `pais,fecha_proceso,transporte,ruta,tipo_entrega,material,precio,Bultos,unidad\n${row}\n`);
  odd(ROWS[3]!);
  const app = await launch([file]);
  const { page } = app;
  await page.getByLabel('Quantity', { exact: true }).selectOption('Bultos');
  await app.tab('Fixes');
  await app.button('Read as ZVE1').click();
  await app.button('Export…').click();
  await app.finishExport('Export 1 row');

  odd(ROWS[0]!);
  await app.open(file);
  await expect(app.flow).toHaveText(['1', '0', '0', '1']);
  await app.open(deliveries([ROWS[0]!, ROWS[1]!]));
  await expect(app.flow).toHaveText(['2', '1', '0', '1']);
  await expect(page.locator('.notices')).toHaveCount(0);
  await app.tab('Fixes');
  await page.getByText('1 correction fits nothing in this file').click();
  await app.button('Remove it').click();
  await expect(page.getByText('No corrections yet.')).toBeVisible();
});

test("a colleague's export meanwhile is neither overwritten nor undone", async ({ launch, deliveries, folder }) => {
  const [file, output] = [deliveries(ROWS), join(folder, 'Documents', 'Tamiz', 'analytics')];
  const late = deliveries([ROWS[0]!.replace('AA0001', 'LATE')], 'late.csv');
  const colleague = (...args: string[]) =>
    tamizJson(['run', late, '--output', output, '--same-settings', 'output.existing=update', ...args]);
  tamizJson(['run', file, '--output', output]);
  const app = await launch([file]);
  const { page } = app;
  await app.tab('Fixes');
  await app.button('Read as ZVE1').click();
  await app.button('Export…').click();
  await expect(app.button('Export 5 rows')).toBeEnabled();
  colleague('unit_factors.KG=7');
  await app.button('Export 5 rows').click();
  await expect(page.getByRole('alert').first()).toContainText('since this plan was made');
  await expect(app.button('Export and remove 1 row')).toBeEnabled();
  await app.button('Take their changes, and keep mine').click();
  await expect(page.locator('.differences li')).toHaveText(['1 more correction']);
  await page.getByLabel('Keep the other rows').check();
  await app.button('Add 2 rows').click();
  await page.getByRole('heading', { name: 'Export finished' }).waitFor();

  colleague();
  await app.button('Undo this export').click();
  await expect(page.getByRole('alert')).toContainText('no longer the latest');
  expect((await materialsIn(output)).clean.join(' ')).toBe('AA0001 AA0002 AA0003 AA0004 AA0005 AA0007 LATE');
});

test('a kept column that a week lacked is offered again', async ({ launch, deliveries, folder }) => {
  const [file, output] = [join(folder, 'EXPORT.csv'), join(folder, 'Documents', 'Tamiz', 'analytics')];
  writeFileSync(file, `${HEADER},Cliente\n${ROWS[0]},Ana\n`);
  tamizJson(['run', file, '--output', output, 'keep_columns=Cliente']);
  tamizJson(['run', deliveries([ROWS[2]!]), '--output', output, 'output.columns=extend']);
  const app = await launch([file]);
  await app.button('Export…').click();
  await app.button('Export it again').click();
  await expect(app.page.getByTestId('changes')).toContainText('Nothing changes');
});

test('a folder that is nested, undone, damaged or lost is never used in silence', async ({
  launch,
  deliveries,
  folder,
}) => {
  const [file, output] = [deliveries(ROWS), join(folder, 'lake')];
  const app = await launch([file]);
  const { page } = app;
  await app.tab('Fixes');
  await app.button('Read as ZVE1').click();
  await app.exportTo(output);
  await app.startExport(join(output, 'processed'));
  await expect(page.getByRole('dialog')).toContainText(`is inside ${output}, another output folder`);
  await app.button('Export 5 rows').click();
  await app.button('Undo this export').click();
  await page.getByText('is undone').waitFor();
  await app.open(file);
  await expect(page.getByTestId('origin')).toContainText('Settings of export 1 to lake');
  await expect(page.locator('.destination strong')).toHaveText('lake');

  writeFileSync(join(output, '.tamiz/history/000001/metrics.json'), '{"settings":');
  await app.menu('reload');
  await expect(page.getByRole('alert')).toContainText('That record is damaged.');
  await expect(app.flow).toHaveText(['8', '4', '0', '4']);
  await app.menu('close_file');
  await expect(page.locator('.folders li')).toHaveText([/Its settings cannot be read/]);

  renameSync(output, `${output}-moved`);
  await app.open(file);
  await expect(page.getByRole('alert')).toContainText(`The folder ${output} cannot be found`);
  await app.menu('close_file');
  await app.button('Take lake off this list').click();
  await expect(page.locator('.folders li')).toHaveCount(0);
});
