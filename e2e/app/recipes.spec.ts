import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, ROWS, test } from '../support/app-test';
import { CLI, tamizJson } from '../support/cli';
import { csvRowsUnder, removeFolder } from '../support/files';

test(
  'fixes update the figures, undo and redo, and replay on the command line',
  { lock: 'clipboard' },
  async ({ launch, deliveries, folder }) => {
    const path = deliveries(ROWS, "it's ${here}.csv");
    const source = readFileSync(path, 'utf8');
    const app = await launch([path]);
    const { page } = app;
    await app.tab('Fixes');
    await expect(app.button('ZVA1 in 1 row')).toBeVisible();
    await app.button('Add as bonus').click();
    await expect(app.flow).toHaveText(['8', '3', '0', '5']);
    await page.keyboard.press('Control+Z');
    await expect(app.flow).toHaveText(['8', '4', '0', '4']);
    await app.button('Redo').click();
    await expect(app.flow).toHaveText(['8', '3', '0', '5']);
    await app.button('Undo').click();
    await app.button('Read as ZVE1').click();
    await app.button('Add a factor for KG').click();
    await page.getByLabel('Units in one KG').fill('2,500');
    await page.keyboard.press('Enter');
    await expect(page.getByRole('alert')).toContainText('“2,500” could mean 2500 or 2.5');
    await page.getByLabel('Units in one KG').fill('2.5');
    await page.keyboard.press('Enter');
    await expect(app.flow).toHaveText(['8', '2', '0', '6']);

    await app.tab('Rejected');
    await app.rows.filter({ hasText: 'No material' }).click();
    for (const [field, value, scope] of [
      ['Quantity', '4', 'Every row with this value'],
      ['Material', "O'Neil: 007", 'This row'],
    ]) {
      await app.button(`Edit ${field}`).click();
      await page.getByLabel('New value').fill(value!);
      await app.button(scope!).click();
      await expect(page.locator('.cells')).toContainText(`${value}corrected from`);
    }
    await expect(page.getByText('This row passes every rule')).toBeVisible();
    await expect(app.flow).toHaveText(['8', '1', '0', '7']);
    await page.getByLabel('Period').selectOption({ label: 'April 2025' });
    await page.getByLabel('From', { exact: true }).fill('2025-02-01');
    await page.keyboard.press('Enter');
    await expect(app.flow).toHaveText(['8', '1', '1', '6']);

    const [output, recipe] = [join(folder, 'out'), join(folder, 'recipe.yaml')];
    await app.exportTo(output);
    await app.choose(recipe);
    await page.keyboard.press('Control+S');
    await page.getByText('Saved recipe.yaml').waitFor();
    const exported = csvRowsUnder(output);
    expect(exported).toContainEqual(
      expect.objectContaining({ codigo_material: "O'Neil: 007", cantidad_unidades: '4' }),
    );
    expect(readFileSync(path, 'utf8')).toBe(source);

    const replay = tamizJson(['run', '--config', recipe, '--output', join(folder, 'replay')]);
    expect(replay.corrections).toEqual({ applied: 3, unused: 0, cells: 3 });
    expect(csvRowsUnder(join(folder, 'replay'))).toEqual(exported);

    await app.menu('copy_command');
    await page.getByText('Copied').waitFor();
    const command = await app.clipboard();
    if (process.platform !== 'win32') {
      removeFolder(output);
      execFileSync('sh', ['-c', `tamiz() { "$0" "$CLI" "$@"; }; ${command}`, process.execPath], {
        env: { ...process.env, CLI },
        stdio: 'pipe',
      });
      expect(csvRowsUnder(output)).toEqual(exported);
    }

    // The same line of another file holds another row. The corrections stand, and the dates do not.
    await app.open(
      deliveries(
        ROWS.map((row) => row.replace('67000006', '67000099')),
        'other.csv',
      ),
    );
    await expect(app.flow).toHaveText(['8', '2', '0', '6']);
    await app.tab('Fixes');
    await expect(page.locator('.correction .badge')).toHaveText(['1 cell', '1 cell']);
    await expect(page.getByText('1 correction fits nothing in this file')).toBeVisible();
  },
);

test('rules are edited in forms, and unsaved changes are not lost unasked', async ({ launch, deliveries, folder }) => {
  const app = await launch([deliveries(ROWS)]);
  const { page } = app;
  const type = async (label: string, text: string) => {
    await page.getByLabel(label, { exact: true }).fill(text);
    await page.keyboard.press('Enter');
  };
  await app.tab('Rules');
  await expect(page.getByRole('row', { name: /Zero price/ })).toContainText('1');
  await page.getByRole('radiogroup', { name: 'Zero price' }).getByLabel('Reject').check();
  await expect(app.flow).toHaveText(['8', '5', '0', '3']);
  await type('Routine', 'zpre, zve1, z04');
  await expect(page.getByRole('alert')).toContainText('Z04 is both routine and bonus');
  await type('Routine', 'zpre, zve1, zva1');
  await expect(app.flow).toHaveText(['8', '4', '0', '4']);
  await type('Units in one CS', '24');
  for (const card of await page.locator('.card.fold > summary').all()) await card.click();
  await type('High value: total over', '500');
  await page.getByLabel('Environment').selectOption('qa');
  await app.tab('Quality');
  await expect(page.locator('.stat strong').nth(1)).toHaveText('50%');

  await app.closeWindow();
  await app.button('Cancel').click();
  const recipe = join(folder, 'recipe.yaml');
  await app.choose(recipe);
  await app.menu('close_file');
  await page.getByRole('dialog').getByRole('button', { name: 'Save recipe' }).click();
  await page.getByText('Recent files').waitFor();
  expect(tamizJson(['config', '--config', recipe])).toMatchObject({
    environment: 'qa',
    unit_factors: { CS: 24 },
    rules: { price_zero: 'reject' },
  });

  await app.button('Open recipe…').click();
  await expect(app.flow).toHaveText(['8', '4', '0', '4']);
  await app.choose(join(folder, 'job'));
  await app.menu('spark_job');
  await page.getByText(/^Saved .*\.py$/).waitFor();
  expect(readdirSync(join(folder, 'job')).filter((name) => name.endsWith('.py'))).toHaveLength(1);

  await app.tab('Rules');
  await app.button('Restore defaults').click();
  await expect(page.getByLabel('Units in one CS')).toHaveValue('20');
  const closed = app.electron.waitForEvent('close');
  await app.closeWindow();
  await app
    .button('Do not save')
    .click()
    .catch(() => undefined);
  await closed;
});
