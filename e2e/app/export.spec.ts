import { appendFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, ROWS, test } from '../support/app-test';
import { csvRowsUnder, filesUnder } from '../support/files';

test(
  'the plan comes first, and an export can be shown and undone',
  { lock: 'clipboard' },
  async ({ launch, deliveries, folder }) => {
    const output = join(folder, 'out');
    const app = await launch([deliveries(ROWS)]);
    const { page } = app;
    await app.exportTo(output);
    const first = csvRowsUnder(output);

    await app.open(
      deliveries(
        ['GT,20250114,1,2,ZPRE,A,1,1,CS', 'GT,20250114,1,2,ZPRE,B,1,1,CS', 'EC,20250114,1,2,ZPRE,C,1,1,CS'],
        'next.csv',
      ),
    );
    await expect(app.flow).toHaveText(['3', '0', '0', '3']);
    await app.button('Export…').click();
    const dialog = page.getByRole('dialog');
    await expect(dialog).toContainText('Slices: 1 new, 1 replaced, 4 kept.');
    await expect(dialog.getByRole('row').nth(1).getByRole('cell')).toHaveText([
      'Jan 14, 2025',
      'Guatemala',
      'replaced',
      '1 → 2',
      '+2',
      '−1',
      '–',
      '1 → 0',
    ]);
    expect(csvRowsUnder(output)).toEqual(first);
    await app.button('Export and remove 1 row').click();
    await expect(dialog).toContainText('3 rows in 1 partition');
    expect(csvRowsUnder(join(output, 'processed'))).toHaveLength(6);

    // The system's file manager is not the product.
    await app.electron.evaluate(
      ({ shell, clipboard }) =>
        void (shell.openPath = shell.showItemInFolder = async (path) => (clipboard.writeText(path), '')),
    );
    await app.button('Show in folder').click();
    await expect.poll(() => app.clipboard()).toBe(output);
    await app.button('Close').click();

    await app.place('folder');
    await app.tab('History');
    await expect(page.locator('.history tbody tr')).toHaveText([/next.csv/, /deliveries.csv/]);
    await app.button('Undo this export').click();
    await expect(page.locator('.history tbody tr').first()).toContainText('undone');
    expect(csvRowsUnder(output)).toEqual(first);
  },
);

test('each profile gets its own folder, and a mixture is refused with a way out', async ({
  launch,
  deliveries,
  folder,
}) => {
  const path = deliveries(ROWS);
  const app = await launch([path]);
  const { page } = app;
  await app.exportTo(join(folder, 'out'));
  await page.getByLabel('Profile').selectOption('lakehouse');
  await expect(page.getByLabel('Format')).toHaveValue('delta');
  await app.button('Export…').click();
  await expect(page.getByTestId('output')).toHaveText(join(folder, 'Documents', 'Tamiz', 'lakehouse'));
  await page.keyboard.press('Escape');

  await app.startExport(join(folder, 'out'));
  await expect(page.getByRole('alert')).toContainText('holds the profile analytics as csv');
  await app.button('Use that folder').click();
  await app.button('Export 5 rows').click();
  await app.button('Close').click();
  expect(filesUnder(join(folder, 'out-lakehouse'))).toContain(
    'processed/data_ventas_depurado/_delta_log/00000000000000000000.json',
  );

  appendFileSync(path, 'EC,20250114,1,2,ZPRE,C,1,1,CS\n');
  await app.button('Export…').click();
  await expect(page.getByRole('alert')).toContainText('has changed since it was opened');
  await page.getByRole('alert').getByRole('button', { name: 'Open the file again' }).click();
  await expect(app.flow).toHaveText(['9', '3', '0', '6']);
});
