import { join } from 'node:path';
import { expect, ROWS, test } from '../support/app-test';
import { tamizJson } from '../support/cli';

test(
  "after an export and in the folder's view, the query for Power BI or Excel is the command line's",
  { lock: 'clipboard' },
  async ({ launch, deliveries, folder }) => {
    const [output, lake, input] = [join(folder, 'out'), join(folder, 'lake'), deliveries(ROWS)];
    const queryOf = (path: string) => tamizJson(['show', '--output', path, '--power-query']).query;
    const app = await launch([input]);
    const { page } = app;
    async function copied() {
      await app.button('Copy the query').click();
      await expect(page.getByRole('dialog').getByRole('status')).toHaveText('The query is on the clipboard.');
      return (await app.clipboard()).replaceAll('\r\n', '\n');
    }

    await app.startExport(output);
    await app.button('Export 4 rows').click();
    await app.button('Connect Power BI or Excel…').click();
    await expect(page.getByRole('region', { name: 'Excel' }).getByRole('listitem')).toHaveCount(4);
    await expect(page.getByRole('textbox', { name: 'Query' })).toHaveValue(queryOf(output));
    expect(await copied()).toBe(queryOf(output));
    await page.keyboard.press('Escape');
    await page.getByRole('heading', { name: 'Export finished' }).waitFor();
    await page.keyboard.press('Escape');

    tamizJson(['run', input, '--profile', 'lakehouse', '--output', lake]);
    await app.drop(lake);
    await app.button('Connect Power BI or Excel…').click();
    await expect(page.getByRole('region', { name: 'Excel' })).toContainText('Excel cannot read Delta tables');
    expect(await copied()).toBe(queryOf(lake));
  },
);
