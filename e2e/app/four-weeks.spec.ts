import { cpSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { App } from '../support/app';
import { expect, test } from '../support/app-test';
import { tamizJson } from '../support/cli';
import { storedIn } from '../support/stored';

const line = (day: number, transport: number, type: string, material: string, cases: number) =>
  `GT,202503${String(day).padStart(2, '0')},${transport},910001,${type},${material},10,${cases},CS`;

const OVERLAP = [line(7, 4, 'ZPRE', '', 4), line(7, 5, 'COBR', 'AA2', 5)];
const WEEK_1 = [
  line(3, 1, 'ZPRE', 'AA1', 1),
  line(3, 1, 'ZPRE', 'AA1', 1),
  line(4, 2, 'COBR', 'AA1', 2),
  line(4, 3, 'Z04', 'AA2', 90),
  ...OVERLAP,
];
const WEEK_2 = [
  ...OVERLAP.toReversed(),
  line(10, 6, 'COBR', 'AA1', 6),
  line(11, 7, 'ZPRE', '', 7),
  line(11, 8, 'Z04', 'AA1', 99),
];
const LATE = [line(10, 9, 'COBR', 'AA2', 1)];
const WEEK_4 = [
  line(17, 10, 'COBR', 'AA1', 2),
  line(17, 10, 'COBR', 'AA1', 2),
  OVERLAP[0]!,
  OVERLAP[1]!,
  line(18, 11, 'Z04', 'AA2', 80),
];

/** The clean rows as transport:material:units, and the rejected ones as transport:reason. */
async function held(output: string) {
  const { clean, rejected } = await storedIn(output);
  return [
    clean
      .map((row) => `${row.id_transporte}:${row.codigo_material}:${row.cantidad_unidades}`)
      .sort()
      .join(' '),
    rejected
      .map((row) => `${row.transporte}:${row.reason}`)
      .sort()
      .join(' '),
  ];
}

test(
  'four weeks of one file name, with a restart between them, then a second user and the command line',
  { tag: '@wide' },
  async ({ launch, deliveries, folder }) => {
    test.slow();
    const output = join(folder, 'Documents', 'Tamiz', 'analytics');
    const quit = (app: App) => Promise.all([app.electron.waitForEvent('close'), app.closeWindow()]);
    const arrives = (rows: string[]) => deliveries(rows, 'EXPORT.csv');

    await test.step('the sample leaves no trace', async () => {
      const app = await launch();
      const { page } = app;
      await app.button('Try the sample').click();
      await expect(page.locator('.banner.sample')).toContainText('This is the sample.');
      await app.tab('Fixes');
      const keep = (cause: string) =>
        page.locator('.cause', { hasText: cause }).first().getByRole('button', { name: 'Keep with a warning' }).click();
      await keep('Duplicate');
      await app.button('Export…').click();
      await app.finishExport();
      await keep('No material');
      await app.menu('close_file');
      await app.button('Do not save').click();
      await expect(page.locator('.folders')).toContainText('will be listed here');
      await expect(page.locator('.recent')).toHaveCount(0);
      expect(existsSync(join(folder, 'Documents', 'Tamiz'))).toBe(false);

      await app.open(arrives(WEEK_1));
      await expect(app.flow).toHaveText(['6', '4', '0', '2']);
      await expect(page.getByTestId('origin')).toHaveText('The default settings');
      await quit(app);
    });

    await test.step('week 1: fixes, a list and a rule', async () => {
      writeFileSync(join(folder, 'maestro.csv'), 'Código,Unidades por caja\nAA1,6\nAA2,12\n');
      const app = await launch([arrives(WEEK_1)]);
      const { page } = app;
      await app.tab('Fixes');
      await page.locator('.cause', { hasText: 'COBR' }).getByRole('button', { name: 'Replace…' }).click();
      await page.getByLabel('New value').fill('ZPRE');
      await page.keyboard.press('Enter');
      await expect(app.flow).toHaveText(['6', '2', '0', '4']);
      await app.tab('Rejected');
      await app.rows.filter({ hasText: 'No material' }).click();
      await app.button('Edit Material').click();
      await page.getByLabel('New value').fill('AA1');
      await app.button('This row').click();
      await expect(app.flow).toHaveText(['6', '1', '0', '5']);

      await app.tab('Rules');
      await app.button('Add a list…').click();
      await app.choose(join(folder, 'maestro.csv'));
      await page.getByRole('dialog').getByRole('button', { name: 'Choose…' }).click();
      await page.getByText('Units per case, dates of validity and more columns').click();
      await page.getByRole('dialog').getByLabel('Units in one CS').selectOption('Unidades por caja');
      await app.button('Save the list').click();
      await app.button('Add a rule…').click();
      await page.getByLabel('Value', { exact: true }).fill('500');
      await page.getByLabel('What to call a row that fails').fill('Too many');
      await app.button('Save the rule').click();
      await expect(app.flow).toHaveText(['6', '2', '0', '4']);
      await app.button('Export…').click();
      await app.finishExport();
      await expect(page.getByTestId('origin')).toContainText('Settings of export 1 to analytics');
      // There is nothing to save, so nothing is asked.
      await quit(app);
      expect(await held(output)).toEqual(['1:AA1:6 2:AA1:12 4:AA1:24 5:AA2:60', '1:duplicate 3:too_many']);
    });

    const afterWeek2 = [
      '1:AA1:6 2:AA1:12 4:AA1:24 5:AA2:60 6:AA1:36',
      '1:duplicate 3:too_many 7:material_missing 8:too_many',
    ];
    await test.step('week 2: an overlapping file, in two clicks', async () => {
      arrives(WEEK_2);
      const app = await launch();
      await expect(app.page.locator('.folders li')).toContainText('4 rows of EXPORT.csv (Mar 3 – 7, 2025)');
      await app.button('Export EXPORT.csv…').click();
      await expect(app.page.getByTestId('changes')).toHaveText('Clean rows: 1 added, 0 removed, 2 unchanged.');
      await expect(app.page.locator('.differences')).toHaveCount(0);
      await app.finishExport('Export 3 rows');
      await quit(app);
      expect(await held(output)).toEqual(afterWeek2);
    });

    const afterWeek3 = [`${afterWeek2[0]} 9:AA2:12`, afterWeek2[1]];
    await test.step('week 3: a late file, for which a correction is unused', async () => {
      const app = await launch([arrives(LATE)]);
      await app.tab('Fixes');
      await expect(app.page.getByText('1 correction fits nothing in this file')).toBeVisible();
      await expect(app.page.locator('.notices')).toHaveCount(0);
      await app.button('Export…').click();
      await app.page.getByLabel('Keep the other rows').check();
      await app.finishExport('Add 1 row');
      await quit(app);
      expect(await held(output)).toEqual(afterWeek3);
    });

    await test.step('week 4: another rule, which undo takes back with the rows', async () => {
      const app = await launch([arrives(WEEK_4)]);
      const { page } = app;
      await expect(app.flow).toHaveText(['5', '2', '0', '3']);
      await app.tab('Rules');
      await page.getByRole('radiogroup', { name: 'Duplicate' }).getByLabel('Warn').check();
      await expect(page.getByTestId('origin')).toContainText('with your changes');
      await app.button('Export…').click();
      await expect(page.getByRole('dialog').locator('.differences li')).toHaveText(['Duplicate: Reject → Warn']);
      await app.finishExport('Export 4 rows');
      expect((await held(output))[0]).toBe(`10:AA1:12 10:AA1:12 ${afterWeek3[0]}`);
      await app.place('folder');
      await app.tab('History');
      await expect(page.getByRole('row').nth(1)).toContainText('Mar 7 – 18, 2025');
      await app.button('Undo this export').click();
      await page.getByText('is undone').waitFor();
      await app.place('file');
      await expect(page.locator('.offer li')).toHaveText(['Duplicate: Warn → Reject']);
      expect(await held(output)).toEqual(afterWeek3);
      await app.stop();
    });

    const [ofColleague, ofScript] = ['colleague', 'script'].map((name) => join(folder, name, 'lake')) as [
      string,
      string,
    ];
    for (const copy of [ofColleague, ofScript]) cpSync(output, copy, { recursive: true });
    const app = await launch();
    await app.button('Export EXPORT.csv…').click();
    await app.finishExport('Export 3 rows');
    await quit(app);
    expect(await held(output)).toEqual([`10:AA1:12 ${afterWeek3[0]}`, `10:duplicate 11:too_many ${afterWeek3[1]}`]);
    expect(readFileSync(join(folder, 'user-data', 'preferences.json'), 'utf8')).not.toMatch(
      /COBR|maestro\.csv|too_many/,
    );

    const colleague = await App.launch(join(folder, 'colleague'));
    try {
      await colleague.choose(ofColleague);
      await colleague.button('Add a folder…').click();
      await expect(colleague.page.locator('.folders li')).toContainText('1 row of EXPORT.csv');
      await colleague.open(join(folder, 'EXPORT.csv'));
      await colleague.button('Export…').click();
      await colleague.finishExport('Export 3 rows');
    } finally {
      await colleague.stop();
    }
    const { notices } = tamizJson(['run', join(folder, 'EXPORT.csv'), '--output', ofScript, '--same-settings']);
    expect(notices).toEqual([]);
    for (const copy of [ofColleague, ofScript]) expect(await storedIn(copy)).toEqual(await storedIn(output));
  },
);
