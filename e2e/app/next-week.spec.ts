import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, ROWS, test } from '../support/app-test';
import { tamizJson } from '../support/cli';
import { HEADER, readCsv } from '../support/files';
import { materialsIn, storedIn } from '../support/stored';
import { editSheet } from '../support/workbook';

test(
  'export, mend the rejected rows in a sheet, export again, add a late file, and undo',
  { tag: '@wide' },
  async ({ launch, folder, deliveries }) => {
    const output = join(folder, 'out');
    const stored = async () => (await materialsIn(output)).clean.join(' ');
    const app = await launch([deliveries(ROWS)]);
    const { page } = app;
    const finish = (button: string) => app.finishExport(button);
    await app.exportTo(output);
    expect(await stored()).toBe('AA0001 AA0002 AA0005 AA0007');
    await app.button('Export…').click();
    await expect(page.getByTestId('changes')).toContainText('Nothing changes');
    await page.keyboard.press('Escape');

    await app.tab('Rejected');
    await app.saveView('rejected.xlsx');
    const sheet = editSheet(join(folder, 'rejected.xlsx'), (rows) => [
      { ...rows[2], unidad: 'ST' },
      { ...rows[1], tipo_entrega: 'ZVE1' },
    ]);
    await app.open(sheet);
    await expect(page.getByRole('dialog').locator('tbody tr')).toHaveText(['6UnitKG  ST', '5TypeZVA1  ZVE1']);
    await app.button('Accept 2 corrections').click();
    await expect(app.flow).toHaveText(['8', '2', '0', '6']);
    await app.button('Undo').click();
    await expect(app.flow).toHaveText(['8', '4', '0', '4']);
    await app.button('Redo').click();
    await expect(app.flow).toHaveText(['8', '2', '0', '6']);
    expect(await stored()).toBe('AA0001 AA0002 AA0005 AA0007');

    await app.button('Export…').click();
    await expect(page.getByTestId('changes')).toHaveText('Clean rows: 2 added, 0 removed, 4 unchanged.');
    await app.button('+1').first().click();
    await expect(page.getByRole('dialog').locator('[role=row][aria-selected]')).toHaveText([/Added.*AA0004/]);
    await app.button('Back to the plan').click();
    await finish('Export 6 rows');
    const whole = 'AA0001 AA0002 AA0003 AA0004 AA0005 AA0007';
    expect(await stored()).toBe(whole);

    await app.open(
      deliveries(
        [ROWS[2]!.replace(',3,5,', ',3.5,5,'), ROWS[2]!.replace('67000002,810001,ZVE1,AA0002', '1,2,ZVE1,LATE')],
        'late.csv',
      ),
    );
    await expect(app.flow).toHaveText(['2', '0', '0', '2']);
    await app.button('Export…').click();
    await expect(page.getByRole('alert')).toContainText('This export removes 2 stored rows.');
    await expect(app.button('Export and remove 2 rows')).not.toBeFocused();
    await app.button('See the changes').click();
    const changed = page.getByRole('dialog').locator('[role=row][aria-selected]');
    await expect(changed).toHaveText([
      /Before.*AA0002/,
      /After.*AA0002/,
      /Added.*LATE|Removed.*AA0003/,
      /Added.*LATE|Removed.*AA0003/,
    ]);
    await expect(changed.nth(1).locator('mark').first()).toHaveText('3.5');
    await app.saveView('changes.csv');
    expect(
      readCsv(join(folder, 'changes.csv'))
        .map(({ Change }) => Change)
        .sort(),
    ).toEqual(['Added', 'Added', 'Removed', 'Removed']);
    await app.button('Back to the plan').click();
    await page.getByLabel('Keep the other rows').check();
    await expect(page.locator('.pairs tbody tr')).toHaveText([/^Stored.*AA00023/, /^This file.*AA00023\.5/]);
    await expect(page.getByRole('dialog').getByRole('button', { name: 'Export', exact: true })).toBeDisabled();
    await page.getByLabel('Both').check();
    await expect(app.button('Add 2 rows')).toBeEnabled();
    await page.getByLabel('Those of this file').check();
    await finish('Export and remove 1 row');
    expect(await stored()).toBe(`${whole} LATE`);

    await app.place('folder');
    await app.tab('History');
    await expect(page.getByRole('region', { name: 'Pass rate of each export (%)' }).locator('rect.bar')).toHaveCount(3);
    await page.getByRole('button', { name: '#1, Pass rate: 50%' }).click();
    await expect(page.getByRole('dialog')).toContainText('Unknown unit11');
    await page.keyboard.press('Escape');
    await app.button('Undo this export').click();
    await page.getByText('The export of late.csv is undone').waitFor();
    expect(await stored()).toBe(whole);

    // Keeping the other rows was a choice for that file alone.
    await app.open(deliveries([ROWS[2]!], 'next.csv'));
    await expect(app.flow).toHaveText(['1', '0', '0', '1']);
    await app.button('Export…').click();
    await finish('Export and remove 1 row');
    expect(await stored()).toBe(whole.replace(' AA0003', ''));
  },
);

test('late deliveries need no question, and a new kept column is offered a place in the folder', async ({
  launch,
  folder,
  deliveries,
}) => {
  const output = join(folder, 'out');
  tamizJson(['run', deliveries(ROWS, 'EXPORT.csv'), '--output', output]);
  writeFileSync(join(folder, 'EXPORT.csv'), `${HEADER},Cliente\n${ROWS[0]!.replace('AA0001', 'LATE')},Ana\n`);
  const app = await launch([join(folder, 'EXPORT.csv')]);
  const { page } = app;
  await app.tab('Import');
  await page.getByLabel('Cliente').check();
  await app.startExport(output);
  await expect(page.getByRole('alert')).toContainText('New in this export: Cliente.');
  await app.button('Keep all the columns').click();
  await expect(page.getByRole('dialog')).toContainText('1 stored rejected row goes');
  await page.getByLabel('Keep the other rows').check();
  await expect(app.button('Add 1 row')).toBeEnabled();
  await expect(page.getByRole('radiogroup')).toHaveCount(1);
  await app.button('Add 1 row').click();
  await page.getByRole('heading', { name: 'Export finished' }).waitFor();
  const { clean, rejected } = await storedIn(output);
  expect([clean.map(({ Cliente }) => Cliente), rejected.length]).toEqual([['', 'Ana', '', '', ''], 4]);
});

test("a sheet that comes back after next week's file has overwritten its original exports its own rows", async ({
  launch,
  folder,
  deliveries,
}) => {
  const [output, sheet] = [join(folder, 'out'), join(folder, 'review.xlsx')];
  tamizJson(['run', deliveries(ROWS, 'EXPORT.csv'), '--output', output, '--review', sheet]);
  editSheet(sheet, (rows) => rows.map((one) => (one.unidad === 'KG' ? { ...one, unidad: 'ST' } : one)));
  const app = await launch([
    deliveries(
      ROWS.map((line) => line.replace(',2025', ',2026')),
      'EXPORT.csv',
    ),
  ]);
  await app.exportTo(output);
  const before = await materialsIn(output);
  await app.open(sheet);
  await expect(app.page.getByRole('dialog')).toContainText('5 rows cannot be applied');
  await app.button('Export the sheet’s own rows…').click();
  await expect(app.page.getByLabel('Keep the other rows')).toBeChecked();
  await app.button('Add 1 row').click();
  await app.page.getByRole('heading', { name: 'Export finished' }).waitFor();
  expect(await materialsIn(output)).toEqual({
    clean: [...before.clean, 'AA0004'].sort(),
    rejected: before.rejected.toSpliced(before.rejected.indexOf('AA0004'), 1),
  });
});

test("a sheet of the folder's rejected rows exports its own rows to that folder", async ({
  launch,
  folder,
  deliveries,
}) => {
  const output = join(folder, 'out');
  tamizJson(['run', deliveries(ROWS, 'EXPORT.csv'), '--output', output]);
  const before = await materialsIn(output);
  const app = await launch([output]);
  await app.tab('Rejected');
  await app.saveView('held.xlsx');
  const sheet = join(folder, 'held.xlsx');
  editSheet(sheet, (rows) => rows.map((one) => (one.unidad === 'KG' ? { ...one, unidad: 'ST' } : one)));
  await app.open(sheet);
  await expect(app.page.getByRole('dialog')).toContainText('held.xlsx holds rejected rows of an output folder');
  await app.button('Export the sheet’s own rows…').click();
  await app.finishExport('Add 1 row');
  expect(await materialsIn(output)).toEqual({
    clean: [...before.clean, 'AA0004'].sort(),
    rejected: before.rejected.toSpliced(before.rejected.indexOf('AA0004'), 1),
  });
});

test(
  'a sheet that is opened alone asks for its original, and 20,000 corrections go into the recipe',
  { tag: '@wide' },
  async ({ launch, folder, deliveries }) => {
    const original = deliveries(Array.from({ length: 20_000 }, (_, at) => `GT,20250114,${at},1,ZPRE,,1,1,CS`));
    const lines = Array.from(
      { length: 20_000 },
      (_, at) => `deliveries.csv;${at + 2};Falta el material;GT;20250114;${at};1;ZPRE;M${at};1;1;CS;`,
    );
    const header =
      'Archivo;Línea;Motivo;pais;fecha_proceso;transporte;ruta;tipo_entrega;material;precio;cantidad;unidad;Texto de la fila';
    writeFileSync(join(folder, 'sheet.csv'), [header, ...lines].join('\r\n'), 'latin1');
    const app = await launch([join(folder, 'sheet.csv')]);
    await expect(app.page.getByRole('dialog')).toContainText('sheet.csv holds only some rows of deliveries.csv');
    await app.choose(original);
    await app.button('Open the original…').click();
    await app.button('Accept 20,000 corrections').click();
    await expect(app.flow).toHaveText(['20,000', '0', '0', '20,000']);
    await app.tab('Fixes');
    await expect(app.page.locator('.correction')).toHaveCount(50);
    await app.choose(join(folder, 'recipe.yaml'));
    await app.menu('save_recipe');
    await app.page.getByText('Saved recipe.yaml').waitFor();
    expect(tamizJson(['run', '--config', join(folder, 'recipe.yaml'), '--dry-run']).rows.exported).toBe(20_000);
  },
);

test('the calendar marks missing and low days with a sign, and the plan leads there', async ({
  launch,
  folder,
  deliveries,
}) => {
  const day = (country: string, week: number, count: number) =>
    Array.from(
      { length: count },
      (_, at) =>
        `${country},${new Date(Date.UTC(2025, 0, 6 + 7 * week)).toISOString().slice(0, 10)},1,1,ZPRE,M${at},1,1,CS`,
    );
  const output = join(folder, 'out');
  tamizJson([
    'run',
    deliveries([0, 1, 2, 3, 4, 5].flatMap((week) => [...day('GT', week, 6), ...day('SV', week, 6)])),
    '--output',
    output,
  ]);
  const app = await launch([deliveries(day('GT', 6, 1), 'next.csv')]);
  await app.startExport(output);
  await app.button('See the calendar').click();
  await expect(app.page.getByLabel(/^El Salvador, Feb 17, 2025: 0 rows. Missing/)).toHaveText('✕');
  await expect(app.page.getByLabel(/^Guatemala, Feb 17, 2025: 1 row. Unusually low. Usually 6/)).toHaveText('▼');
  await expect(app.page.locator('td.day.stored')).toHaveCount(12);
});
