// Not a test: it makes the pictures of the README and the user guide, from the sample.
import { join } from 'node:path';
import { test } from '../support/app-test';
import { tour } from '../support/app-tour';
import { ROOT } from '../support/files';

const VIEWS = [
  'folders',
  'quality',
  'question',
  'edit',
  'fixes',
  'list',
  'removal',
  'which-stay',
  'totals-weeks',
  'origin',
  'calendar',
  'connect',
];

for (const language of ['en', 'es']) {
  test(`pictures in ${language}`, async ({ launch }) => {
    const app = await launch([], language === 'es' ? 'es_GT' : 'en_US');
    await app.resize(1280, 720);
    await app.page.locator('.appearance select').last().selectOption('light');
    await tour(app, language, async (view) => {
      if (!VIEWS.includes(view)) return;
      // The temporary home's name changes with every run.
      await app.page
        .locator('[data-testid=output], .folders .cut small, .recent small')
        .evaluateAll(
          (labels, home) =>
            labels.forEach((label) => (label.firstChild!.nodeValue = label.textContent!.replace(home, '~'))),
          app.folder,
        );
      await app.page
        .locator('textarea')
        .evaluateAll(
          (areas: HTMLTextAreaElement[], home) => areas.forEach((area) => (area.value = area.value.replace(home, '~'))),
          app.folder,
        );
      await app.page.screenshot({ path: join(ROOT, 'docs', 'images', `${view}-${language}.png`) });
    });
  });
}
