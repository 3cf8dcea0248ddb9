import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from '@playwright/test';
import { FILE_TABS, FOLDER_TABS, type FileTab, type FolderTab } from '../../shared/commands';
import { translator } from '../../shared/messages';
import type { App } from './app';
import { HEADER, input, SAMPLE } from './files';
import { editSheet } from './workbook';

/** Four rows of the sample's last day, of which one has another price. */
function lateFile(folder: string) {
  const rows = readFileSync(SAMPLE, 'utf8').match(/^GT,20250630,.*/gm)!;
  const late = [...new Set(rows)].slice(0, 4);
  late[0] = late[0]!.replace(/,[\d.]+(,\d+,\w+)$/, ',9.99$1');
  writeFileSync(join(folder, 'tardías.csv'), [HEADER, ...late, ''].join('\n'));
  return join(folder, 'tardías.csv');
}

type Visit = (view: string) => Promise<void>;

function guide(app: App, language: string, visit: Visit) {
  const { page } = app;
  const t = translator(language);
  return {
    page,
    t,
    button: (id: Parameters<typeof t>[0]) => app.button(t(id)),
    show: (tab: FileTab) => page.getByRole('tab').nth(FILE_TABS.indexOf(tab)).click(),
    showStored: (tab: FolderTab) => page.getByRole('tab').nth(FOLDER_TABS.indexOf(tab)).click(),
    async stop(view: string, ready: string) {
      await page.locator(ready).first().waitFor();
      await expect(page.locator('[aria-busy=true], progress, .skeleton')).toHaveCount(0);
      await page.mouse.move(0, 0);
      await visit(view);
    },
  };
}

/** The views of a folder that holds the sample. It starts on the welcome screen, and ends there. */
export async function folderTour(app: App, language: string, visit: Visit) {
  const { page, t, button, showStored, stop } = guide(app, language, visit);
  await page.getByRole('button', { name: t('folder_see') }).click();
  await stop('totals', '.totals-chart rect.bar');
  await button('connect_command').click();
  await stop('connect', 'dialog textarea');
  await page.keyboard.press('Escape');
  await button('totals_ready_weeks').click();
  await stop('totals-weeks', '[role=gridcell]:has-text("-W")');
  await button('totals_ready_routes').click();
  await stop('totals-routes', '.groups-chart rect.bar');
  await app.rows.first().click();
  await stop('stored-rows', '.grid.clean [role=gridcell]');
  await app.rows.first().click();
  await stop('origin', '.detail .cells');
  await button('columns_choose').click();
  await stop('columns', '.column-choices');
  await page.keyboard.press('Escape');
  await showStored('rejected');
  await stop('stored-rejected', '[role=gridcell] mark');
  await showStored('calendar');
  await stop('stored-calendar', 'td.day');
  await app.place('file');
}

/** Goes through every view on the sample, and calls `visit` at each. It starts on the welcome screen. */
export async function tour(app: App, language: string, visit: Visit) {
  const { page, t, button, show, showStored, stop } = guide(app, language, visit);

  await app.watchWorker();
  await stop('welcome', '.drop-zone');
  await button('command_open_sample').click();
  await stop('quality', 'rect.bar');
  await page.locator('.region-chart').scrollIntoViewIfNeeded();
  await stop('quality-units', '.region-chart rect.bar');
  await show('rejected');
  await stop('rejected', '[role=gridcell] mark');
  await page.getByLabel(t('reason_filter')).selectOption('duplicate');
  await expect(page.getByRole('grid')).not.toContainText('COBR');
  await app.rows.nth(2).click();
  await stop('duplicate', '.kept-row');
  await page.getByLabel(t('reason_filter')).selectOption('unit_unknown');
  await expect(app.rows.nth(1)).toContainText('KG');
  await app.rows.nth(1).click();
  await app.button(t('edit_cell', { field: t('field_unidad') })).click();
  await stop('edit', '.value-form');
  await show('warned');
  await stop('warned', '[role=gridcell] mark');
  await show('clean');
  await stop('clean', '[role=gridcell]');
  await app.button(t('filter_column', { column: 'codigo_pais' })).click();
  await stop('filter', '.filter-values .count');
  await page.locator('.filter-values').getByLabel('EC').uncheck();
  await button('apply').click();
  await page.getByRole('searchbox').fill('nothing like this');
  await stop('no-match', '.state svg');
  await show('fixes');
  await app.button(t('fix_read_as', { value: 'ZVE1' })).click();
  await stop('fixes', '.correction');
  await show('rules');
  await button('list_add').click();
  await button('list_sample').click();
  await page.getByText(t('list_more')).click();
  await stop('list', '.trial strong');
  await button('list_save').click();
  await button('rule_add').click();
  await button('rule_add_when').click();
  await page.getByLabel(t('rule_value'), { exact: true }).first().fill('Z04, Z05');
  await page.getByLabel(t('rule_value'), { exact: true }).last().fill('100');
  await stop('rule', '.trial strong');
  await button('rule_save').click();
  await expect(page.locator('table.rules').first().locator('.link')).toHaveCount(2);
  await stop('rules', '.segments');
  await show('import');
  await stop('import', '.preview');
  await app.place('folder');
  await stop('folder-empty', '.state svg');
  await showStored('history');
  await stop('history-empty', '.state svg');
  await app.place('file');
  await button('command_export').click();
  await stop('plan', '.plan');
  await page.locator('dialog .primary').click();
  await stop('finished', '.finished');
  await page.keyboard.press('Escape');
  await show('rejected');
  await page.getByLabel(t('reason_filter')).selectOption('material_missing');
  const sheet = join(app.folder, 'rechazadas.xlsx');
  await app.saveView('rechazadas.xlsx', t);
  editSheet(sheet, (rows) =>
    rows.slice(0, 6).map((row, at) => ({ ...row, ...(at < 5 ? { material: 'BG001237' } : { precio: 'x' }) })),
  );
  await app.open(sheet);
  await stop('mended', 'dialog .plan');
  await page.locator('dialog .primary').click();
  await page.locator('.toast .icon-only').click();

  // The sample's rows go on as a file of the user's own.
  cpSync(SAMPLE, join(app.folder, 'EXPORT.csv'));
  await app.open(join(app.folder, 'EXPORT.csv'));
  await stop('unsaved', 'dialog');
  await button('unsaved_discard').click();
  await stop('own-file', 'rect.bar');
  await show('fixes');
  await app.button(t('fix_read_as', { value: 'ZVE1' })).click();
  await page.locator('.correction').waitFor();
  await button('command_export').click();
  await page.locator('dialog .primary:enabled').click();
  await page.locator('.finished').waitFor();
  await page.keyboard.press('Escape');
  await page.getByLabel(t('profile_label')).selectOption('audit');
  await stop('offer', '.offer');
  await button('command_undo').click();
  await expect(page.locator('.offer')).toHaveCount(0);
  await app.menu('close_file');
  await stop('folders', '.folders li');
  await folderTour(app, language, visit);

  await app.open(lateFile(app.folder));
  await expect(app.flow.first()).toHaveText('4');
  await show('fixes');
  await page.locator('.unused-corrections summary').click();
  await stop('unused-corrections', '.correction');
  await show('rules');
  await page
    .getByRole('radiogroup', { name: t('rule_price_zero') })
    .getByLabel(t('severity_warn'))
    .check();
  await button('command_export').click();
  await stop('removal', '.callout');
  await button('changes_show').click();
  await stop('changes', 'dialog [role=gridcell] mark');
  await button('changes_back').click();
  await page.getByLabel(t('existing_keep')).check();
  await stop('which-stay', '.pairs mark');
  await page.getByLabel(t('pairs_new_stay')).check();
  await stop('updating', 'dialog [data-testid=changes]');
  await page.locator('dialog .button.danger:enabled').click();
  await page.locator('.finished').waitFor();
  await page.keyboard.press('Escape');
  await app.place('folder');
  await showStored('calendar');
  await stop('calendar', 'td.day');
  await showStored('history');
  await stop('history', '.trend-chart rect.bar');
  await page.locator('table.history .link').last().click();
  await stop('past-export', 'dialog .stats');
  await page.keyboard.press('Escape');
  await app.open(sheet);
  await stop('sheet-alone', 'dialog');
  await page.keyboard.press('Escape');
  await app.open(input('ambiguous-dates.csv'));
  await stop('question', '.preview');
  await app.open(input('title-and-total.csv'));
  await page.locator('.notices summary').click();
  await stop('notices', '.notices li');
  await show('import');
  await page.locator('.skipped').scrollIntoViewIfNeeded();
  await stop('lines', '.skipped');
  writeFileSync(join(app.folder, 'vacío.csv'), `${HEADER}\n`);
  await app.open(join(app.folder, 'vacío.csv'));
  await expect(app.flow.first()).toHaveText('0');
  await stop('empty', '.state');
  await app.killWorker();
  await stop('worker-stopped', '.problem');
  await app.open(join(app.folder, 'missing.csv'));
  await expect(page.getByRole('alert')).toContainText('missing.csv');
  await stop('error', '.problem');
}
