import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { xlsxBytes } from '../../electron/pipeline/review/xlsx-writer';
import { expect, ROWS, test } from '../support/app-test';
import { tamizJson } from '../support/cli';
import { HEADER, input } from '../support/files';
import { dateCell, workbook } from '../support/workbook';

test('the import panel shows what was detected, and follows each change', async ({ open }) => {
  const app = await open([input('excel-spanish.csv')]);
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

test('the import panel accounts for every line, and shows those that were skipped', async ({ open, deliveries }) => {
  const app = await open([input('as-clean/sap-subtotal-by-material.txt')]);
  const { page } = app;
  await app.tab('Import');
  await expect(page.getByTestId('line-sum')).toHaveText('Lines 15 = Header 1 + Rows read 9 + Skipped 5');
  await expect(page.locator('.skipped tbody tr')).toHaveText([
    /^1Above the header12.05.2025/,
    /^2A ruled line---/,
    /^4A ruled line/,
    /^9Marked, and adds up the rows above\|\*\|SV/,
    /^15A ruled line/,
  ]);
  await app.open(deliveries([ROWS[0]!, ...Array.from({ length: 201 }, (_, at) => `Página ${at + 1}`), '']));
  await expect(app.flow.first()).toHaveText('1');
  await app.tab('Import');
  await app.button('Later rows').click();
  await expect(page.locator('.skipped tbody tr')).toHaveText(['203A page mark or a commentPágina 201']);
});

test('the app asks about dotted codes, and a row that is only marked as a total can be kept', async ({
  open,
  folder,
}) => {
  const rows = ['GT;20250114;70.010.001;1;ZPRE;101.001;1,5;1;CS;', 'GT;20250114;70.010.002;1;ZPRE;101.002;2;1;CS;*'];
  writeFileSync(join(folder, 'in.csv'), [`${HEADER.replaceAll(',', ';')};`, ...rows].join('\n'));
  const app = await open([join(folder, 'in.csv')]);
  await app.button('No, it is 70010001').click();
  await app.button('Yes, keep 101.001').click();
  await expect(app.flow).toHaveText(['2', '1', '0', '1']);
  await app.tab('Fixes');
  await expect(app.page.locator('.cause')).toContainText('Marked as a total');
  await app.button('Keep with a warning').click();
  await app.tab('Warnings');
  await expect(app.rows).toHaveText([/70010002.*101\.002/]);
});

test("dates that lie months apart can be swapped, and a later sheet's heading chosen", async ({ open, folder }) => {
  const dated = (serial: number) => ROWS[0]!.split(',').map((cell, at) => (at === 1 ? dateCell(serial) : cell));
  const sheets = {
    Uno: [HEADER.split(','), dated(45692)],
    Dos: [HEADER.replace('precio', 'Vlr').split(','), dated(45720)],
  };
  writeFileSync(join(folder, 'in.xlsx'), workbook(sheets));
  const app = await open([join(folder, 'in.xlsx')]);
  await app.button('All that hold deliveries').click();
  await expect(app.page.getByRole('alert')).toContainText('in.xlsx (Dos)');
  await app.page.getByLabel('The heading for Price').selectOption('Vlr');
  await app.button('Read them as 2025-04-02 – 2025-04-03').click();
  await expect(app.page.getByLabel('Period')).toContainText('April 2025');
});

test('the app asks where a file is ambiguous, and the answer stays with that file', async ({ open }) => {
  const app = await open([input('ambiguous-dates.csv')]);
  const { page } = app;
  await expect(page.getByRole('alert')).toContainText('start with the day or the month?');
  await app.button('Month first').click();
  await expect(page.getByLabel('Period')).toContainText('March 2025');
  await app.open(input('ambiguous-numbers.csv'));
  await app.button('Comma: 1,5').click();
  await app.tab('Clean rows');
  await expect(page.getByRole('gridcell', { name: '15990', exact: true }).first()).toBeAttached();
  await app.tab('Import');
  await expect(page.getByLabel('Date order')).toHaveValue('');
});

test('unknown headings are mapped by hand, and the recipe keeps the mapping', async ({ open, folder }) => {
  const path = join(folder, 'odd.csv');
  writeFileSync(path, [HEADER.replace('precio', 'MONTO').replace('ruta', 'ZZ'), ...ROWS].join('\n'));
  const app = await open([path]);
  const { page } = app;
  await expect(page.getByRole('alert')).toContainText('No heading was recognised for: ruta, precio.');
  await page.getByLabel('Route').selectOption('ZZ');
  await page.getByLabel('Price').selectOption('MONTO');
  await expect(app.flow).toHaveText(['8', '4', '0', '4']);
  await expect(page.locator('.preview tbody tr').first()).toContainText('10.50');
  await app.choose(join(folder, 'recipe.yaml'));
  await app.menu('save_recipe');
  await page.getByText('Saved recipe.yaml').waitFor();
  expect(tamizJson(['run', '--config', join(folder, 'recipe.yaml')]).rows.exported).toBe(4);
});

test('a workbook and a text file open together, and rows name their file', async ({ open, deliveries, folder }) => {
  const chunks: Uint8Array[] = [];
  for await (const chunk of xlsxBytes({
    columns: HEADER.split(',').map((name) => ({ name })),
    batches: [[{ cells: ROWS[2]!.split(',') }]],
  }))
    chunks.push(chunk);
  writeFileSync(join(folder, 'more.xlsx'), Buffer.concat(chunks));
  const app = await open([deliveries(ROWS), join(folder, 'more.xlsx')]);
  await expect(app.flow).toHaveText(['9', '5', '0', '4']);
  await app.tab('Rejected');
  await expect(app.rows.last()).toContainText('more.xlsx2Repeats the row at deliveries.csv:4');
  await app.tab('Import');
  await app.page.getByLabel('File', { exact: true }).selectOption({ label: 'more.xlsx' });
  await expect(app.page.getByLabel('Sheet').locator('option:checked')).toHaveText('Tamiz 1 (auto)');
});

test("the window's worker opens a recipe's glob, with a workbook and UTF-16 text among its matches", async ({
  open,
  folder,
}) => {
  cpSync(input('openpyxl.xlsx'), join(folder, 'in', 'A.XLSX'));
  cpSync(input('sap-unicode.xls'), join(folder, 'in', 'b.xls'));
  writeFileSync(join(folder, 'recipe.yaml'), 'paths: {input: in/*.xls*}');
  const app = await open();
  await app.choose(join(folder, 'recipe.yaml'));
  await app.button('Open recipe…').click();
  await expect(app.flow).toHaveText(['18', '13', '0', '5']);
});

test('the app asks which sheet, whether dates were swapped, and where the year stands', async ({
  open,
  folder,
  deliveries,
}) => {
  const sheet = (...rows: string[]) => [HEADER, ...rows].map((row) => row.split(','));
  writeFileSync(join(folder, 'two.xlsx'), workbook({ Enero: sheet(ROWS[0]!), Abril: sheet(...ROWS.slice(5)) }));
  const app = await open([join(folder, 'two.xlsx')]);
  const { page } = app;
  await expect(page.getByRole('alert')).toContainText('Which sheet holds the deliveries?');
  await app.button('Abril').click();
  await expect(app.flow).toHaveText(['3', '1', '0', '2']);
  await page.getByLabel('Sheet', { exact: true }).selectOption('');
  await app.button('All that hold deliveries').click();
  await expect(app.flow).toHaveText(['4', '1', '0', '3']);

  await app.open(input('doubtful/xlsx-half-converted-dates.xlsx'));
  await app.button('Yes, swap them back').click();
  await expect(page.getByLabel('Period')).toContainText('February 2025');

  await app.open(deliveries(['25/02/03', '25/02/27'].map((date) => ROWS[0]!.replace('20250114', date))));
  await app.button('Year first').click();
  await expect(page.getByLabel('Period')).toContainText('February 2025');
});

test('an assumption shows in the Import tab, and can be overruled there', async ({ open }) => {
  const app = await open([input('as-clean/country-names.csv')]);
  await expect(app.flow).toHaveText(['9', '4', '0', '5']);
  await app.tab('Import');
  await expect(app.page.locator('.assumption')).toContainText('such as “Guatemala”');
  await app.page.getByLabel('Read countries by their names').uncheck();
  await expect(app.flow).toHaveText(['9', '9', '0', '0']);
});

test('duplicates that differ in an ignored column are told apart with one click', async ({ open, folder }) => {
  writeFileSync(join(folder, 'in.csv'), `${HEADER},Entrega\n${ROWS[0]},801\n${ROWS[0]},802\n`);
  const app = await open([join(folder, 'in.csv')]);
  await expect(app.flow).toHaveText(['2', '1', '0', '1']);
  await app.button('Tell them apart by Entrega').click();
  await expect(app.flow).toHaveText(['2', '0', '0', '2']);
  await app.tab('Import');
  await expect(app.page.getByRole('checkbox', { name: 'Entrega' })).toBeChecked();
});
