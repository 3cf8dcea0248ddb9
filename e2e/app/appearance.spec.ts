import AxeBuilder from '@axe-core/playwright';
import type { Page } from '@playwright/test';
import { isMessageId, MESSAGES } from '../../shared/messages';
import { expect, test } from '../support/app-test';
import { tour } from '../support/app-tour';

/** Elements whose text spills out or is cut off, other than those that are meant to scroll or end in an ellipsis. */
function clippedElements() {
  return [
    ...document.querySelectorAll<HTMLElement>('#root :not(svg *, select, option, optgroup, input, textarea, .plot *)'),
  ]
    .filter((element) => {
      const { overflowX, textOverflow } = getComputedStyle(element);
      const isMeant =
        element.matches('.grid, .scrolls, .raw-lines, .grid *, .card-head, .cells *') ||
        (textOverflow === 'ellipsis' && overflowX === 'hidden');
      return !isMeant && element.clientWidth > 0 && element.scrollWidth > element.clientWidth + 1;
    })
    .map((element) => `${element.tagName}.${element.className}: ${element.innerText.slice(0, 40)}`);
}

async function violationsIn(page: Page) {
  // Electron cannot open the blank page that axe otherwise finishes its run in.
  const { violations } = await new AxeBuilder({ page }).setLegacyMode().options({ preload: false }).analyze();
  return violations.flatMap(({ id, nodes }) => nodes.slice(0, 3).map(({ html }) => `${id}: ${html.slice(0, 150)}`));
}

const onlyEnglish = Object.keys(MESSAGES)
  .filter(isMessageId)
  .map((id) => MESSAGES[id] as readonly string[])
  .filter(([english, spanish]) => !english!.includes('{') && english !== spanish)
  .map(([english]) => english!);

for (const [language, theme, width, height] of [
  ['es', 'light', 1366, 728],
  ['es', 'dark', 1280, 720],
  ['en', 'light', 1280, 720],
  ['es', 'light', 1920, 1080],
  ['en', 'dark', 1920, 1080],
  // A screen of 1366×728 at 150%.
  ['es', 'light', 911, 485],
] as const) {
  test(
    `every view is accessible and whole: ${language}, ${theme}, ${width}×${height}`,
    { tag: '@wide' },
    async ({ launch }, info) => {
      const app = await launch([], language === 'es' ? 'es_GT' : 'en_US');
      const { page } = app;
      await app.resize(width, height);
      await page.locator('.appearance select').last().selectOption(theme);
      await expect(page.locator('html')).toHaveAttribute('data-theme', theme);
      await tour(app, language, async (view) => {
        if (process.env.TAMIZ_TEST_PICTURES) await page.screenshot({ path: info.outputPath(`${view}.png`) });
        expect.soft(await violationsIn(page), view).toEqual([]);
        expect.soft(await page.evaluate(clippedElements), view).toEqual([]);
        const lines = (await page.locator('#root').innerText()).split(/[\n\t]/);
        if (language === 'es')
          expect
            .soft(
              lines.filter((line) => onlyEnglish.includes(line)),
              view,
            )
            .toEqual([]);
      });
    },
  );
}
