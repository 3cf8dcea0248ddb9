// What the window says of a file like the ERP's.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '../support/app-test';
import { tamizJson } from '../support/cli';
import { HEADER } from '../support/files';
import { workbook } from '../support/workbook';

const padded = (amount: number) => (amount ? amount.toFixed(2) + '0'.repeat(16) : '0E-18');
const line = (start: string, material: string, price: number, quantity: number) =>
  `${start},67000001,910001,ZPRE,${material},${padded(price)},${padded(quantity)},CS`;
const LINE_AMOUNTS = [
  ...['A', 'B', 'C'].flatMap((material) => [1, 4, 30].map((n) => line('GT,20250114', material, 10.5 * n, n))),
  line('SV,20250520', 'A', 3, 1),
  line('gt ,14/01/2025', '', 0, 2),
  line('GT,20250114', 'D', 1812.44, -1),
];

test("the pencil starts from a cell's value, and refuses what its file would read otherwise", async ({
  open,
  deliveries,
}) => {
  const rows = ['GT,14/01/2025,1,2,ZPRE,A,"2,5",1,CS', 'GT,07/01/2025,1,2,COBR,A,"1.250,5",1.200,CS'];
  const app = await open([deliveries(rows)]);
  const { page } = app;
  await app.tab('Rejected');
  await app.rows.first().click();
  const box = page.getByLabel('New value');
  for (const [field, value, typed, meanings] of [
    ['Date', '2025-01-07', '08/01/2025', '2025-08-01 or 2025-01-08'],
    ['Quantity', '1200', '1.300', '1300 or 1.3'],
  ] as const) {
    await app.button(`Edit ${field}`).click();
    await expect(box).toHaveValue(value);
    await box.fill(typed);
    await page.keyboard.press('Enter');
    await expect(page.getByRole('alert')).toContainText(meanings);
  }
  await box.fill('1300');
  await page.keyboard.press('Enter');
  await expect(page.locator('.cells')).toContainText('1300corrected from 1.200');
});

test('amounts are readable, an inflated total is told before the export, and the figures after it agree', async ({
  launch,
  deliveries,
  folder,
}) => {
  const output = join(folder, 'out');
  tamizJson([
    'run',
    deliveries([line('GT,20250114', '', 1, 1), line('GT,20250114', '', 2, 1)], 'old.csv'),
    '--output',
    output,
  ]);
  const app = await launch([deliveries(LINE_AMOUNTS)]);
  const { page } = app;
  const cells = (row: number) => app.rows.nth(row).getByRole('gridcell');
  await expect(page.locator('.stat').last()).toContainText('inflates every total');

  await app.tab('Rejected');
  await expect(cells(0)).toContainText(['GT', '2025-01-14', 'empty', /^0$/, /^2$/]);
  await expect(cells(1)).toContainText([/^1812\.44$/, padded(-1)]);
  await app.rows.nth(1).click();
  await expect(page.locator('.cells')).toContainText(padded(1812.44));
  for (const text of ['0E-18', '14/01']) {
    await page.getByRole('searchbox').fill(text);
    await expect(app.rows).toHaveCount(1);
  }

  await app.startExport(output);
  const dialog = page.getByRole('dialog');
  await page.getByLabel('Keep the other rows').check();
  await expect(dialog).toContainText('line 4, of 315.00, gets a total of 189,000.00');
  await dialog.getByRole('button', { name: 'Take prices as line amounts' }).click();
  await expect(dialog).not.toContainText('whole lines');
  await app.button('Add 10 rows').click();
  await expect(dialog).toContainText('2 rejected rows of this selection are saved');
  expect(tamizJson(['show', '--output', output, '--country', 'GT', '--by', 'country']).groups[0].total).toBe('1102.5');

  await app.button('See the data').click();
  await app.tab('Rejected');
  await expect(cells(3)).toContainText([/^1812\.44$/, padded(-1)]);
  await app.tab('Calendar');
  await expect(page.locator('.page-head strong')).toHaveText(
    /^3 months have no rows at all\. There is too little history/,
  );
  await expect(page.locator('.empty-months')).toHaveText(/^February\s–\sApril 2025: no rows$/);
  await expect(page.locator('table.calendar')).toHaveCount(2);
});

test('the calendar vouches only for a country with history', async ({ launch, deliveries, folder }) => {
  const mondays = ['0106', '0113', '0120', '0127', '0203', '0210', '0217', '0224'];
  const rows = [...mondays.map((day) => line(`GT,2025${day}`, 'A', 1, 1)), line('SV,20250106', 'A', 1, 1)];
  tamizJson(['run', deliveries(rows), '--output', join(folder, 'out')]);
  const app = await launch([join(folder, 'out')]);
  const verdict = app.page.locator('.page-head strong');
  await app.tab('Calendar');
  await expect(verdict).toHaveText(/^No day is missing.*Feb 17\s–\s24, 2025\. For El Salvador, there is too little/);
  await app.page.getByRole('checkbox', { name: /El Salvador/ }).check();
  await expect(verdict).toHaveText(/^There is too little history/);
});

test('a message names the control or is the button, and a refused value says why', async ({ launch, folder }) => {
  const rows = [1, 2, 3, 4, 5].map((n) => `Guatemala,20250114,1,1,ZPRE,M${n},1,1,KG,Ana`);
  writeFileSync(join(folder, 'in.csv'), [`${HEADER},Cliente`, ...rows, ''].join('\n'));
  const list = [['Código'], ['M1']];
  writeFileSync(join(folder, 'maestro.xlsx'), workbook({ Enero: list, Febrero: list }));
  writeFileSync(join(folder, 'receta.yaml'), 'lists: { maestro: { path: maestro.xlsx, match: { material: Código } } }');
  const app = await launch([join(folder, 'in.csv'), join(folder, 'receta.yaml')], 'es_GT');
  const { page } = app;
  await expect(page.getByRole('alert')).toContainText('Enero, Febrero. Elija una.');
  await app.button('Febrero').click();

  await page.locator('.notices summary').click();
  const notices = page.locator('.notices ul');
  await expect(notices).toContainText('márquela en Importación, en «Exportar también»');
  await expect(notices).toContainText('«Unidad desconocida» rechaza 5 de 5 filas. En la línea 2, Unidad dice «KG».');
  await expect(notices).not.toContainText(/[a-z][._][a-z]+[._=]|_/);
  await app.tab('Reglas');
  await app.button('Cambiar en Importación').click();
  await expect(page.getByLabel('Leer los países por su nombre')).toBeChecked();

  await app.tab('Reglas');
  await app.button('Agregar una regla…').click();
  const value = page.getByLabel('Valor', { exact: true });
  await value.fill('1,500');
  await expect(page.getByRole('dialog').getByRole('alert')).toContainText('«1,500» puede significar 1500 o 1.5');
  await value.fill('1500');
  await expect(page.getByLabel('Cómo llamar')).toHaveAttribute(
    'placeholder',
    'El campo Unidades debe ser como máximo 1500',
  );
  await page.keyboard.press('Escape');

  await test.step('at 150%, nothing covers a figure and every tab is on the screen', async () => {
    await app.resize(911, 485);
    for (const tab of await page.getByRole('tab').all()) await expect(tab).toBeInViewport({ ratio: 1 });
    const [figure, undo] = [
      await page.locator('.step').last().boundingBox(),
      await app.button('Deshacer').boundingBox(),
    ];
    expect(figure!.x + figure!.width).toBeLessThanOrEqual(undo!.x);
  });
});
