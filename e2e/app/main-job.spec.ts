import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, ROWS, test } from '../support/app-test';
import { tamizJson } from '../support/cli';
import { csvRowsUnder, filesUnder, PROFILES, readCsv, REFERENCE, SAMPLE } from '../support/files';
import { bySlice, storedIn } from '../support/stored';

test('open, filter, inspect a rejected row, export, and find the files on disk', async ({
  launch,
  deliveries,
  folder,
}) => {
  const app = await launch();
  const { page } = app;
  await app.choose(deliveries(ROWS));
  await app.button('Open file…').click();
  await expect(app.flow).toHaveText(['8', '4', '0', '4']);
  await expect(page.getByRole('button', { name: 'Duplicate, Rejected: 1' })).toBeVisible();

  await page.getByRole('checkbox', { name: 'Guatemala GT 4' }).check();
  await expect(app.flow).toHaveText(['8', '4', '2', '2']);
  await page.getByLabel('Period').selectOption({ label: 'Q1 2025' });
  await expect(app.flow).toHaveText(['8', '4', '3', '1']);
  await expect(page.getByLabel('To', { exact: true })).toHaveValue('03/31/2025');

  await app.tab('Rejected');
  await expect(app.rows).toHaveCount(2);
  await expect(app.rows.nth(1)).toContainText('Unknown unit');
  await expect(app.rows.nth(1).locator('mark')).toHaveText('KG');
  await app.rows.first().click();
  const detail = page.getByRole('region', { name: 'Row detail' });
  await expect(detail).toContainText('Repeats the row at deliveries.csv:2');
  await expect(detail.locator('.kept-row')).toContainText('10.50 | 2 | CS');
  await expect(detail.locator('.cells')).toContainText('2.0');

  const output = join(folder, 'out');
  await app.exportTo(output);
  expect(filesUnder(output).filter((name) => !name.startsWith('.tamiz'))).toEqual([
    'processed/develop/execution_metrics.json',
    'processed/develop/fecha_proceso=20250114/data.csv',
    'rejected/develop/fecha_proceso=20250114/data.csv',
    'rejected/develop/fecha_proceso=20250217/data.csv',
  ]);
  expect(csvRowsUnder(join(output, 'processed'))).toMatchObject([
    { codigo_pais: 'GT', cantidad_unidades: '40', precio_total: '420' },
  ]);
  expect(csvRowsUnder(join(output, 'rejected'))).toMatchObject([
    { reason: 'duplicate', source_line: '3' },
    { reason: 'unit_unknown', source_line: '6' },
  ]);
});

test('the real file gives the expected cells in every profile', async ({ launch, folder }) => {
  test.skip(!REFERENCE, 'TAMIZ_REFERENCE_DIR is unset');
  const app = await launch([join(REFERENCE, 'deliveries.csv')]);
  await expect(app.flow).toHaveText(['379', '256', '0', '123']);
  for (const bar of ['No material, Rejected: 18', 'Invalid delivery type, Rejected: 41', 'Duplicate, Rejected: 197'])
    await expect(app.button(bar)).toBeVisible();
  for (const profile of PROFILES) {
    const expected = (side: string) => readCsv(join(REFERENCE, 'expected', `${profile}.${side}.csv`));
    await app.page.getByLabel('Profile').selectOption(profile);
    await expect(app.flow.last()).toHaveText(String(expected('clean').length));
    await app.exportTo(join(folder, profile));
    const { clean, rejected } = await storedIn(join(folder, profile));
    const columns = Object.keys(expected('clean')[0]!);
    expect(bySlice(clean, columns)).toEqual(bySlice(expected('clean'), columns));
    expect(
      rejected
        .toSorted((a, b) => Number(a.source_line) - Number(b.source_line))
        .map((one) => [one.source_line, one.all_reasons]),
    ).toEqual(expected('rejected').map((one) => [one.source_line, one.all_reasons]));
  }
});

test('the sample goes from the welcome screen to an export by keyboard alone', async ({ launch, folder }) => {
  const app = await launch();
  const { page } = app;
  const { keyboard } = page;
  const tabTo = async (target: typeof app.flow) => {
    await target.waitFor();
    for (
      let presses = 0;
      presses < 120 && !(await target.evaluate((element) => element === document.activeElement));
      presses++
    )
      await keyboard.press('Tab');
    await expect(target).toBeFocused();
  };
  await tabTo(app.button('Try the sample'));
  await keyboard.press('Enter');
  await tabTo(page.getByRole('checkbox', { name: /Jamaica/ }));
  await keyboard.press('Space');
  await expect(app.flow.nth(2)).not.toHaveText('0');
  await keyboard.press('Control+F');
  await expect(page.getByRole('searchbox')).toBeFocused();
  await keyboard.type('kg');
  await expect(page.getByRole('grid')).not.toContainText('Repeats');
  await tabTo(page.getByRole('grid'));
  await keyboard.press('ArrowDown');
  await tabTo(app.button('Edit Unit'));
  await keyboard.press('Enter');
  await keyboard.type('ST');
  await keyboard.press('Enter');
  await expect(page.getByText('corrected from KG')).toBeVisible();
  await keyboard.press('Control+E');
  await expect(app.button(/^Export \d+ rows$/)).toBeFocused();
  await keyboard.press('Enter');
  await expect(page.getByRole('heading', { name: 'Export finished' })).toBeVisible();

  const metrics = JSON.parse(
    readFileSync(join(folder, 'user-data/sample-exports/analytics/processed/develop/execution_metrics.json'), 'utf8'),
  );
  const uncorrected = tamizJson(['run', SAMPLE, '--country', 'JM', '--dry-run', '--output', join(folder, 'none')]);
  expect(metrics.corrections).toEqual({ applied: 1, unused: 0, cells: 1 });
  expect(metrics.rules.unit_unknown.total).toBe(uncorrected.rules.unit_unknown.total - 1);
  expect(metrics.filters_applied.country).toBe('JM');
});

test('a file dropped on the window opens', async ({ launch, deliveries }) => {
  const app = await launch();
  await app.drop(deliveries(ROWS));
  await expect(app.flow).toHaveText(['8', '4', '0', '4']);
});

test('bad input and an unusable folder each name their cause, and write nothing', async ({
  launch,
  deliveries,
  folder,
}) => {
  const app = await launch([join(folder, 'missing.csv')]);
  const alert = app.page.getByRole('alert');
  await expect(alert).toContainText('missing.csv does not exist');
  await expect(app.button('Export…')).toBeDisabled();
  writeFileSync(join(folder, 'empty.csv'), '');
  await app.open(join(folder, 'empty.csv'));
  await expect(alert).toContainText('empty.csv is empty');

  const path = deliveries(ROWS);
  await app.open(path);
  await expect(app.flow).toHaveText(['8', '4', '0', '4']);
  for (const [field, date] of [
    ['From', '03/01/2025'],
    ['To', '02/01/2025'],
  ]) {
    await app.page.getByLabel(field!, { exact: true }).fill(date!);
    await app.page.keyboard.press('Enter');
  }
  await expect(alert).toContainText('The end date 2025-02-01 is before the start date 2025-03-01');
  await expect(app.flow).toHaveText(['8', '4', '2', '2']);

  await app.startExport(join(path, 'out'));
  await app.button('Export 2 rows').click();
  await expect(app.page.getByRole('dialog').getByRole('alert')).toContainText('a file and a folder are mixed up');
  expect(filesUnder(join(folder, 'Documents'))).toEqual([]);
});
