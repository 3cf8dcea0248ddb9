import { join } from 'node:path';
import { expect } from '@playwright/test';
import { TABS, type Tab } from '../../shared/commands';
import { translator } from '../../shared/messages';
import type { App } from './app';
import { input } from './files';

/** Goes through every view on the sample, and calls `visit` at each. It starts on the welcome screen. */
export async function tour(app: App, language: string, visit: (view: string) => Promise<void>) {
  const { page } = app;
  const t = translator(language);
  const button = (id: Parameters<typeof t>[0]) => app.button(t(id));
  const show = (tab: Tab) => page.getByRole('tab').nth(TABS.indexOf(tab)).click();
  const stop = async (view: string, ready: string) => {
    await page.locator(ready).first().waitFor();
    await expect(page.locator('[aria-busy=true], progress, .skeleton')).toHaveCount(0);
    await page.mouse.move(0, 0);
    await visit(view);
  };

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
  await show('fixes');
  await app.button(t('fix_read_as', { value: 'ZVE1' })).click();
  await stop('fixes', '.correction');
  await show('rules');
  await stop('rules', '.segments');
  await show('import');
  await stop('import', '.preview');
  await show('history');
  await stop('history-empty', '.state svg');
  await button('command_export').click();
  await stop('plan', '.plan');
  await page.locator('dialog .primary').click();
  await stop('finished', '.finished');
  await page.keyboard.press('Escape');
  await stop('history', 'table.history');
  await app.open(input('ambiguous-dates.csv'));
  await stop('unsaved', 'dialog');
  await button('unsaved_discard').click();
  await stop('question', '.preview');
  await app.open(input('title-and-total.csv'));
  await page.locator('.notices summary').click();
  await stop('notices', '.notices li');
  await app.open(join(app.folder, 'missing.csv'));
  await stop('error', '.problem');
}
