import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { userInfo } from 'node:os';
import { expect, test } from '../support/app-test';
import { tamizJson } from '../support/cli';
import { HEADER, readCsv } from '../support/files';
import { WITH_WEEKS } from '../support/released';
import { storedIn } from '../support/stored';

const line = (material: string, amount: string, date = '20250203') =>
  `GT,${date},701,0091,ZPRE,${material},10.50,${amount}`;

test("a stored row's detail has its export, its file and line, and its cells as typed and as corrected", async ({
  launch,
  folder,
}) => {
  const [input, output] = [join(folder, 'EXPORT.csv'), join(folder, 'lake')];
  const run = (...lines: string[]) => {
    writeFileSync(input, [`${HEADER},Entrega`, ...lines].join('\n'));
    const settings = ['duplicate_key=[Entrega]', 'corrections=[{column: unidad, from: CJ, to: CS}]'];
    tamizJson(['run', input, '--output', output, '--profile', 'lakehouse', ...settings]);
  };
  run(`${line('AGUA', '1,CS')},801`);
  run(
    `${line('JUGO', '2,KG', '20250210')},802`,
    `${line('TÉ', '1,CS', '20250210')},803`,
    `${line('CAFÉ', '3.0,CJ', '20250210')},804`,
  );
  const app = await launch();
  await app.drop(output);
  await app.page.getByRole('radio', { name: 'Rows' }).click();
  await app.rows.filter({ hasText: 'CAFÉ' }).click();
  const facts = app.page.locator('.detail .cells > div');
  await expect(facts).toHaveText([
    ...['Export2', /^When.*20\d\d/, `By${userInfo().username}`, 'FileEXPORT.csv', 'Line4'],
    ...[
      /GT$/,
      /20250210$/,
      /701$/,
      /0091$/,
      /ZPRE$/,
      /CAFÉ$/,
      /10\.50$/,
      /3\.0$/,
      /CScorrected from CJ$/,
      'Entrega804',
    ],
  ]);

  await app.tab('Rejected');
  await app.rows.first().click();
  await expect(app.page.locator('.detail .reasons')).toContainText('KG');
  await expect(facts.nth(4)).toHaveText('Line2');
});

test("an earlier release's row says that only its data file is known", async ({ launch, folder }) => {
  const output = join(folder, 'old');
  cpSync(WITH_WEEKS.released('folders', 'by-country'), output, { recursive: true });
  const app = await launch();
  await app.drop(output);
  await app.page.getByRole('radio', { name: 'Rows' }).click();
  await app.rows.first().click();
  await expect(app.page.locator('.detail')).toContainText(/An earlier Tamiz.*As stored.*67000201/);
});

test('each row that an export removes has its reason, the rejected ones too', async ({
  launch,
  deliveries,
  folder,
}) => {
  const output = join(folder, 'out');
  const stored = [line('AGUA', '1,CS'), line('AGUA', '1,CS'), line('JUGO', '2,CJ'), line('CAFÉ', '1,CS')];
  tamizJson(['run', deliveries(stored), '--output', output]);
  const app = await launch();
  const { page } = app;
  await app.drop(output);
  await app.choose(deliveries([line('AGUA', '4,CS'), line('JUGO', '2,CS')]));
  await page.getByRole('button', { name: /^Open a file/ }).click();
  await app.button('Export…').click();
  await app.button('See the changes').click();
  const changes = page.locator('dialog.changes .change');
  await expect(changes).toHaveText([
    /Before.*replaces its day/,
    /After.*cantidad_original/,
    /Removed.*replaces its day/,
    /Added/,
  ]);

  await app.button('Back to the plan').click();
  await page.getByLabel('Keep the other rows').check();
  await page.getByLabel('Those of this file').check();
  await page.locator('.callout', { hasText: 'stored rejected rows go' }).getByRole('button').click();
  await expect(changes).toHaveText([/a duplicate, in an updated delivery/, /the file has it as a clean row/]);
  await app.saveView('gone.csv');
  expect(readCsv(join(folder, 'gone.csv'))).toMatchObject([
    { material: 'AGUA', reason: 'duplicate' },
    { material: 'JUGO', 'Why it goes': 'the file has it as a clean row' },
  ]);
});

test('a folder is exported to another, in another profile and with its own settings', async ({
  launch,
  deliveries,
  folder,
}) => {
  const [old, moved] = [join(folder, 'lake'), join(folder, 'excel')];
  const input = deliveries([line('AGUA', '3,CS'), line('AGUA', '3,CS'), line('JUGO', '2,CJ')]);
  tamizJson(['run', input, '--output', old, '--profile', 'lakehouse', 'unit_factors.CS=6']);
  writeFileSync(input, '');
  const app = await launch();
  await app.drop(old);
  await app.choose(moved);
  await app.button('Export to another folder…').click();
  await expect(app.flow).toHaveText(['3', '2', '0', '1']);
  for (const tab of ['Import', 'Fixes', 'Rejected']) await app.tab(tab);
  await expect(app.rows).toHaveText([/Repeats line 2/i, /JUGO/]);
  await app.button('Export…').click();
  await expect(app.page.getByRole('dialog')).toContainText('1 row that is clean in the input folder is rejected');
  await app.button('Export 1 row').click();
  await app.button('Undo this export').waitFor();
  expect((await storedIn(moved)).clean).toMatchObject([
    { cantidad_original: '3', unidad_original: 'CS', cantidad_unidades: '18' },
  ]);
});
