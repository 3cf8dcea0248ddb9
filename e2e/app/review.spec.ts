import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { strFromU8, unzipSync } from 'fflate';
import { expect, ROWS, test } from '../support/app-test';
import { tamizJson } from '../support/cli';
import { HEADER, readCsv, SAMPLE } from '../support/files';

test('the figures follow the selection, money shows for one country only, and a bar opens its rows', async ({
  launch,
  deliveries,
}) => {
  const app = await launch([deliveries(ROWS)]);
  const { page } = app;
  const stats = page.locator('.stat strong');
  await expect(stats).toHaveText(['50%', '25%', '25%', '—']);
  await page.getByRole('checkbox', { name: /Peru/ }).check();
  await expect(stats).toHaveText(['50%', '100%', '0%', '1,800']);
  await page.getByRole('checkbox', { name: 'All countries' }).check();

  for (const [bar, text] of [
    ['Unknown unit, Rejected: 1', 'KG'],
    ['Bonus, Units: 20', 'AA0005'],
    ['Mon, Units: 5', 'AA0002'],
    ['41, Units: 3', 'AA0007'],
    ['Medium, Units: 40', 'AA0001'],
    ['El Salvador, Pass rate: 50%', 'AA0002'],
    ['Apr 15, Rejected: 1', 'No material · Negative quantity'],
  ]) {
    await app.tab('Quality');
    await app.button(bar!).click();
    await expect(app.rows).toHaveText([new RegExp(text!)]);
  }
  await app.button('Remove filter: Apr 15, 2025').click();
  await expect(app.rows).toHaveCount(4);
});

test('a burst of filter changes ends on the last one', async ({ launch, folder }) => {
  const app = await launch([SAMPLE]);
  await app.page.getByRole('checkbox', { name: /Peru/ }).waitFor();
  await app.page.evaluate(async () => {
    const boxes = [...document.querySelectorAll<HTMLElement>('.country-list input')];
    for (const at of [1, 3, 2, 1, 4, 3, 5, 4, 5]) {
      boxes[at]!.click();
      await new Promise((resolve) => setTimeout(resolve, at * 4));
    }
  });
  const { rows } = tamizJson(['run', SAMPLE, '--country', 'GT', '--dry-run', '--output', join(folder, 'none')]);
  await expect(app.page.locator('.desk')).toHaveAttribute('aria-busy', 'false');
  await expect(app.flow).toHaveText(
    [rows.read, rows.rejected, rows.filtered_out, rows.exported].map((count) => count.toLocaleString('en')),
  );
});

test(
  'rows are filtered, searched, sorted, resized, copied and saved',
  { lock: 'clipboard' },
  async ({ launch, deliveries, folder }) => {
    const app = await launch([deliveries(ROWS)]);
    const { page } = app;
    const lines = page.locator('[role=gridcell]:first-child');
    await app.tab('Rejected');
    await expect(lines).toHaveText(['3', '5', '6', '8']);
    await page.getByLabel('Reason').selectOption({ label: 'Negative quantity' });
    await expect(lines).toHaveText(['8']);
    await page.getByRole('searchbox').fill('zva');
    await page.getByText('No row matches').waitFor();
    await app.button('Show all rows').click();
    await app.button('Price').click();
    await expect(lines).toHaveText(['5', '6', '8', '3']);
    await app.button('Price').click();
    await expect(lines).toHaveText(['3', '8', '6', '5']);

    const header = page.getByRole('columnheader', { name: 'Route' });
    const before = (await header.boundingBox())!;
    await header.locator('.resizer').hover();
    await page.mouse.down();
    await page.mouse.move(before.x + before.width + 60, before.y + 10, { steps: 3 });
    await page.mouse.up();
    await expect.poll(async () => (await header.boundingBox())!.width).toBeGreaterThan(before.width + 50);

    await app.rows.nth(2).click();
    await page.keyboard.press('Shift+ArrowDown');
    await page.keyboard.press('Control+c');
    await page.getByText('Copied').waitFor();
    expect((await app.clipboard()).split('\n').map((line) => line.split('\t').slice(0, 3).join('|'))).toEqual([
      'Line|Why|Country',
      '6|Unit KG has no conversion factor|GT',
      '5|Delivery type ZVA1 is neither routine nor bonus|SV',
    ]);

    for (const name of ['back.csv', 'back.xlsx']) {
      await app.saveView(name);
      // Whoever owns the data can send the mended sheet straight back.
      expect(tamizJson(['run', join(folder, name), '--dry-run', '--output', join(folder, 'none')]).rows.read).toBe(4);
    }
    expect(readCsv(join(folder, 'back.csv')).map(({ Line, precio }) => `${Line}: ${precio}`)).toEqual([
      '3: 10.5',
      '8: 9',
      '6: 7',
      '5: 4',
    ]);

    await app.tab('Warnings');
    await expect(app.rows).toHaveText([/7No transport or route/]);
    await app.tab('Clean rows');
    await expect(page.getByRole('columnheader')).toHaveCount(29);
    await page.getByLabel('Profile').selectOption('lakehouse');
    await expect(page.getByRole('columnheader')).toHaveCount(14);
    await expect(page.getByRole('columnheader').first()).toHaveText('fec_proceso');
    await expect(app.rows).toHaveCount(5);
  },
);

test('every rejected row can be reached, with few on the page at a time', async ({ launch, deliveries }) => {
  const app = await launch([
    deliveries(Array.from({ length: 60_000 }, (_, at) => `GT,20250114,${at},910001,COBR,AA1,1,1,CS`)),
  ]);
  await app.tab('Rejected');
  await app.rows.first().waitFor();
  const busy = await app.page.getByRole('grid').evaluateHandle((grid) => {
    const seen = { changes: 0 };
    new MutationObserver(() => seen.changes++).observe(grid, { attributeFilter: ['aria-busy'] });
    return seen;
  });
  // Steps within a page and over its edges, both ways, and jumps.
  for (const row of [39, 81, 175, 161, 119, 20_399, 199, 0]) {
    await app.page.getByRole('grid').evaluate((grid, top) => grid.scrollTo(0, top), row * 34);
    await expect(app.page.locator(`#row-${row}`)).toContainText(`${row + 2}Invalid delivery type`);
    await expect(app.page.locator('.skeleton')).toHaveCount(0);
  }
  await app.rows.first().click();
  await app.page.keyboard.press('End');
  await expect(app.rows.last()).toContainText('50001Invalid delivery type');
  await app.button('Later rows').click();
  await expect(app.rows.first()).toContainText('50002Invalid delivery type');
  await app.page.getByRole('grid').evaluate((grid) => grid.scrollTo(0, grid.scrollHeight));
  await expect(app.rows.last()).toContainText('60001Invalid delivery type');
  expect(await app.rows.count()).toBeLessThan(60);
  // Rows are dimmed for a new order, and never for scrolling.
  expect(await busy.jsonValue()).toEqual({ changes: 0 });
  await app.page.getByRole('columnheader').getByRole('button').first().click();
  await expect.poll(() => busy.jsonValue()).toEqual({ changes: 2 });
});

test('markup, SQL and formulas stay text in the window, the report and saved sheets', async ({
  launch,
  deliveries,
  folder,
}) => {
  const [markup, query, formula] = ['<img src=x onerror=alert(1)>', "'); DROP TABLE rows; --", '=1+2'];
  const name = process.platform === 'win32' ? "=a'&amp;[1].csv" : "=a'<img src=x>[1].csv";
  const path = deliveries(
    [`GT,20250114,1,<i>,ZPRE,${markup},1,1,CS`, `GT,20250114,${formula},2,${markup},${query},1,1,${query}`].map(
      (row) => `${row},x`,
    ),
    name,
  );
  writeFileSync(path, readFileSync(path, 'utf8').replace(HEADER, `${HEADER},<script>alert(1)</script>`));
  const app = await launch([path]);
  const { page } = app;
  await expect(app.flow).toHaveText(['2', '1', '0', '1']);
  await expect(page.getByRole('heading', { level: 1 })).toHaveText(name);
  await expect(page.locator('.notices summary')).toContainText('<script>alert(1)</script>');
  await app.tab('Rejected');
  await page.getByRole('searchbox').fill(query);
  await expect(app.rows.first()).toContainText(markup);
  await expect(page.locator('#root :is(img, script)')).toHaveCount(0);

  for (const file of ['sheet.csv', 'sheet.xlsx']) await app.saveView(file);
  expect(readCsv(join(folder, 'sheet.csv'))).toMatchObject([
    { File: `'${name}`, transporte: `'${formula}`, material: query },
  ]);
  const sheet = strFromU8(unzipSync(readFileSync(join(folder, 'sheet.xlsx')))['xl/worksheets/sheet1.xml']!);
  expect(sheet).toContain(`t="inlineStr"><is><t xml:space="preserve">${formula}</t>`);
  expect(sheet).not.toMatch(/<f>|<img/);

  await app.choose(join(folder, 'report.html'));
  await app.menu('report');
  await page.getByText('Saved report.html').waitFor();
  const report = readFileSync(join(folder, 'report.html'), 'utf8');
  expect(report).toContain('&#60;script&#62;alert(1)');
  expect(report).toContain('<rect class="kept"');
  expect(report).not.toMatch(/<script|<img|<i[>\s]|https?:/);

  await app.tab('Fixes');
  await app.button('Add as routine').click();
  await app.button(/^Add a factor/).click();
  await page.keyboard.type('2');
  await page.keyboard.press('Enter');
  await expect(app.flow).toHaveText(['2', '0', '0', '2']);
});
