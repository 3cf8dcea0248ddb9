import { readFileSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import * as XLSX from '@e965/xlsx';
import type { App } from '../support/app';
import { expect, ROWS, test } from '../support/app-test';
import { tamizJson } from '../support/cli';
import { readCsv } from '../support/files';

const WEEKS = [
  'GT,20250224,701,0091,ZPRE,CAFÉ,10,5,CS',
  'GT,20250225,701,0091,Z04,AGUA,0,1,CS',
  'SV,20250226,702,0081,ZPRE,AGUA,2,30,ST',
  'GT,20250303,703,0092,ZPRE,AGUA,3,8,CS',
  'SV,20250304,704,0081,Z05,JUGO,0,20,ST',
  'SV,20250304,704,0081,COBR,JUGO,1,1,ST',
];

/** Each row's cells, with a bar between them. */
const shown = (app: App, count = 99) =>
  expect.poll(() =>
    app.rows.evaluateAll(
      (rows, most) =>
        rows.map((row) =>
          [...row.children]
            .slice(0, most)
            .map((cell) => cell.textContent)
            .join('|'),
        ),
      count,
    ),
  );
const heading = (app: App, name: string) =>
  app.page.getByRole('columnheader').getByRole('button', { name, exact: true });

test("from the welcome screen, the folder answers an analyst's five questions", async ({
  launch,
  deliveries,
  folder,
}) => {
  const output = join(folder, 'lake');
  tamizJson(['run', deliveries(WEEKS), '--profile', 'lakehouse', '--output', output]);
  const app = await launch();
  const { page } = app;
  await app.choose(output);
  await app.button('Add a folder…').click();
  await app.button('See the data in lake').click();
  await expect(page).toHaveTitle('lake – Tamiz');

  await shown(app).toEqual([
    'Guatemala|Feb 2025|2|120|100|20|16.7%|1,000.00|—|—',
    'Guatemala|Mar 2025|1|160|160|0|0.0%|480.00|+40|+33.3%',
    'El Salvador|Feb 2025|1|30|30|0|0.0%|60.00|—|—',
    'El Salvador|Mar 2025|1|20|0|20|100.0%|0.00|-10|-33.3%',
  ]);
  await expect(page.locator('.total-row > div')).toHaveText([
    'Total',
    '',
    '5',
    '330',
    '290',
    '40',
    '12.1%',
    '—',
    '',
    '',
  ]);
  await app.button('Top materials').click();
  await shown(app, 3).toEqual(['AGUA|3|210', 'CAFÉ|1|100', 'JUGO|1|20']);
  await app.button('Week against week').click();
  await shown(app).toEqual(['2025-W10|2|180|160|20|11.1%|—|+30|+20.0%', '2025-W09|3|150|130|20|13.3%|—|—|—']);
  await app.button('Bonus by route').click();
  await shown(app, 6).toEqual(['0081|2|50|30|20|40.0%', '0091|2|120|100|20|16.7%', '0092|1|160|160|0|0.0%']);
  await expect(app.button('0081, Bonus share: 40.0%')).toBeVisible();
  await app.saveView('routes.csv');
  expect(readCsv(join(folder, 'routes.csv'))[0]).toMatchObject({ Route: '0081', 'Bonus share': '0.4' });

  await app.rows.nth(1).click();
  await shown(app, 6).toEqual(['2025-02-24|GT|701|0091|ZPRE|CAFÉ', '2025-02-25|GT|701|0091|Z04|AGUA']);
  await app.button('Columns').click();
  await page.getByRole('checkbox', { name: 'cod_transporte' }).uncheck();
  await page.keyboard.press('Escape');
  await app.saveView('route.xlsx');
  const book = XLSX.read(readFileSync(join(folder, 'route.xlsx')));
  expect(
    XLSX.utils.sheet_to_json<unknown[]>(book.Sheets['Tamiz 1']!, { header: 1 }).map((row) => row.slice(0, 6)),
  ).toEqual([
    ['fec_proceso', 'cod_pais', 'cod_ruta', 'cod_tipo_entrega', 'cod_material', 'cant_unidad_medida'],
    [45712, 'GT', '0091', 'ZPRE', 'CAFÉ', 100],
    [45713, 'GT', '0091', 'Z04', 'AGUA', 20],
  ]);
  await page.getByRole('radio', { name: 'Totals' }).click();
  await shown(app, 1).toEqual(['0081', '0091', '0092']);
});

test('a dropped folder has its rows, filters, calendar and history, and follows what others do', async ({
  launch,
  deliveries,
  folder,
}) => {
  const output = join(folder, 'out');
  tamizJson(['run', deliveries(WEEKS), '--output', output]);
  const app = await launch();
  const { page } = app;
  await app.drop(output);
  await expect(app.flow).toHaveText(['5', '1']);
  await page.getByRole('radio', { name: 'Rows' }).click();
  await heading(app, 'cantidad_unidades').click();
  await page.getByRole('searchbox').fill('agua');
  await shown(app, 2).toEqual(['20250225|GT', '20250226|SV', '20250303|GT']);
  await app.button('Filter id_ruta').click();
  await page.locator('.filter-values').getByLabel('0092').uncheck();
  await app.button('Apply').click();
  await page.getByRole('checkbox', { name: 'Guatemala' }).check();
  await shown(app, 2).toEqual(['20250225|GT']);
  await page.getByRole('radio', { name: 'Totals' }).click();
  await shown(app, 4).toEqual(['Guatemala|Feb 2025|1|20']);
  await app.button('Clear filters').click();

  await app.tab('Rejected');
  await shown(app, 4).toEqual(['deliveries.csv|7|Invalid delivery type|SV']);
  await expect(page.locator('[role=gridcell] mark')).toHaveText('COBR');
  await app.tab('Calendar');
  await expect(page.locator('td.day.stored')).toHaveCount(5);
  tamizJson(['run', deliveries(['PE,20250401,705,0071,ZPRE,AGUA,1,1,ST']), '--output', output]);
  await expect(app.flow).toHaveText(['6', '1']);
  await app.tab('History');
  await app.button('Undo this export').click();
  await expect(app.flow).toHaveText(['5', '1']);

  truncateSync(join(output, 'processed/develop/fecha_proceso=20250224/data.csv'), 100);
  await app.tab('Clean rows');
  await page.keyboard.press('F5');
  await expect(page.getByRole('alert')).toContainText('fecha_proceso=20250224');
  await page.getByRole('combobox').first().selectOption({ label: 'March 2025' });
  await expect(app.flow).toHaveText(['2', '1']);
});

test("the open file has totals too, which follow its settings, and its export leads to the folder's", async ({
  launch,
  deliveries,
}) => {
  const app = await launch([deliveries(ROWS)]);
  const { page } = app;
  await app.tab('Clean rows');
  await page.getByRole('radio', { name: 'Totals' }).click();
  await page.getByLabel('Then by').selectOption('');
  await page.getByLabel('Totals by').selectOption('route');
  await shown(app, 3).toEqual(['410001|1|3', '810001|1|5', '910001|1|40', 'empty|1|20']);
  await app.tab('Fixes');
  await app.button('Add as routine').click();
  await app.tab('Clean rows');
  await shown(app, 3).toEqual(['410001|1|3', '810001|2|6', '910001|1|40', 'empty|1|20']);
  await page.getByRole('grid').focus();
  for (const key of ['End', 'Enter']) await page.keyboard.press(key);
  await shown(app, 6).toEqual(['20250415|GT|67000005||Z04|AA0005']);

  await app.button('Export…').click();
  await app.button('Export 5 rows').click();
  await app.button('See the data').click();
  await expect(app.flow).toHaveText(['5', '3']);
  await app.place('file');
  await expect(app.flow).toHaveText(['8', '3', '0', '5']);
});
