import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { xlsxBytes } from '../../electron/pipeline/review/xlsx-writer';
import { expect, ROWS, test } from '../support/app-test';
import { tamizJson } from '../support/cli';
import { HEADER, input } from '../support/files';

test('the import panel shows what was detected, and follows each change', async ({ launch }) => {
  const app = await launch([input('excel-spanish.csv')]);
  const { page } = app;
  await expect(app.flow).toHaveText(['9', '4', '0', '5']);
  await app.tab('Import');
  await expect(page.locator('.field-grid').first().locator('option:checked')).toHaveText([
    'WINDOWS-1252 (auto)',
    'Semicolon (auto)',
    'Comma: 1,5 (auto)',
    'Day first (auto)',
  ]);
  await expect(page.locator('.raw-lines div').first()).toHaveText('1sep=;');
  await page.getByLabel('Encoding').selectOption('cp850');
  await expect(page.locator('.raw-lines .is-header')).toContainText('PaÝs');
  await page.getByLabel('Encoding').selectOption('');
  await page.getByLabel('Separator').selectOption('|');
  await expect(page.getByText('Rows appear here once all nine columns are found.')).toBeVisible();
  await page.getByLabel('Separator').selectOption(';');
  await expect(page.locator('.preview tbody tr')).toHaveCount(9);
  await expect(app.flow).toHaveText(['9', '4', '0', '5']);
});

test('the app asks where a file is ambiguous, and the answer stays with that file', async ({ launch }) => {
  const app = await launch([input('ambiguous-dates.csv')]);
  const { page } = app;
  await expect(page.getByRole('alert')).toContainText('start with the day or the month?');
  await app.button('Month first').click();
  await expect(page.getByLabel('Period')).toContainText('March 2025');
  await app.open(input('ambiguous-numbers.csv'));
  await app.button('Do not save').click();
  await app.button('Comma: 1,5').click();
  await app.tab('Clean rows');
  await expect(page.getByRole('gridcell', { name: '15990', exact: true }).first()).toBeAttached();
  await app.tab('Import');
  await expect(page.getByLabel('Date order')).toHaveValue('');
});

test('unknown headings are mapped by hand, and the recipe keeps the mapping', async ({ launch, folder }) => {
  const path = join(folder, 'odd.csv');
  writeFileSync(path, [HEADER.replace('precio', 'NETWR').replace('ruta', 'ZZ'), ...ROWS].join('\n'));
  const app = await launch([path]);
  const { page } = app;
  await expect(page.getByRole('alert')).toContainText('No heading was recognised for: ruta, precio.');
  await page.getByLabel('Route').selectOption('ZZ');
  await page.getByLabel('Price').selectOption('NETWR');
  await expect(app.flow).toHaveText(['8', '4', '0', '4']);
  await expect(page.locator('.preview tbody tr').first()).toContainText('10.50');
  await app.choose(join(folder, 'recipe.yaml'));
  await app.menu('save_recipe');
  await page.getByText('Saved recipe.yaml').waitFor();
  expect(tamizJson(['run', '--config', join(folder, 'recipe.yaml')]).rows.exported).toBe(4);
});

test('a workbook and a text file open together, and rows name their file', async ({ launch, deliveries, folder }) => {
  const chunks: Uint8Array[] = [];
  for await (const chunk of xlsxBytes({
    columns: HEADER.split(',').map((name) => ({ name, numeric: false })),
    batches: [[ROWS[2]!.split(',')]],
  }))
    chunks.push(chunk);
  writeFileSync(join(folder, 'more.xlsx'), Buffer.concat(chunks));
  const app = await launch([deliveries(ROWS), join(folder, 'more.xlsx')]);
  await expect(app.flow).toHaveText(['9', '5', '0', '4']);
  await app.tab('Rejected');
  await expect(app.rows.last()).toContainText('more.xlsx2Repeats the row at deliveries.csv:4');
  await app.tab('Import');
  await app.page.getByLabel('File', { exact: true }).selectOption({ label: 'more.xlsx' });
  await expect(app.page.getByLabel('Sheet').locator('option:checked')).toHaveText('Tamiz 1 (auto)');
});

test("the window's worker opens a recipe's glob, with a workbook and UTF-16 text among its matches", async ({
  launch,
  folder,
}) => {
  cpSync(input('openpyxl.xlsx'), join(folder, 'in', 'A.XLSX'));
  cpSync(input('sap-unicode.xls'), join(folder, 'in', 'b.xls'));
  writeFileSync(join(folder, 'recipe.yaml'), 'paths: {input: in/*.xls*}');
  const app = await launch();
  await app.choose(join(folder, 'recipe.yaml'));
  await app.button('Open recipe…').click();
  await expect(app.flow).toHaveText(['18', '13', '0', '5']);
});
