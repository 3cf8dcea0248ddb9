// The real window. Each time runs in the page, from the click to the frame that shows the answer.
import type { Locator } from '@playwright/test';
import { App } from '../support/app';
import { median } from './processes';

export interface WindowTimes {
  open: number;
  actions: Record<string, number>;
  /** Of the renderer process. */
  megabytes: number;
}

const ROUNDS = 5;
const PATIENCE_MS = 120_000;
const SETTLE_MS = 400;

/** Clicks or scrolls, then waits until the text of `watched` has changed and nothing is loading. */
async function timed(target: Locator, watched: string, scrollTo?: number): Promise<number> {
  await target.page().waitForTimeout(SETTLE_MS);
  return target.evaluate(
    async (element: HTMLElement, { selector, share, patience }) => {
      const text = (): string => [...document.querySelectorAll(selector)].map((node) => node.textContent).join();
      const [before, start] = [text(), performance.now()];
      if (share === undefined) element.click();
      else element.scrollTop = share * element.scrollHeight;
      const isDone = (): boolean =>
        !!text() && text() !== before && !document.querySelector('[aria-busy=true], .skeleton, progress');
      await new Promise<void>((resolve, reject) => {
        setTimeout(
          () => reject(new Error(`${selector} did not change after acting on ${element.outerHTML.slice(0, 200)}`)),
          patience,
        );
        const observer = new MutationObserver(() => isDone() && (observer.disconnect(), resolve()));
        observer.observe(document.body, { subtree: true, childList: true, attributes: true, characterData: true });
      });
      await new Promise(requestAnimationFrame);
      return performance.now() - start;
    },
    { selector: watched, share: scrollTo, patience: PATIENCE_MS },
    { timeout: 0 },
  );
}

/** From the click: a workbook's first rows, its charts, and then its figures under another import setting. */
export async function measureWorkbook(path: string, folder: string): Promise<Record<string, number>> {
  const app = await App.launch(folder);
  const { page } = app;
  const until = async (selector: string, start: number): Promise<number> => {
    await page.locator(selector).first().waitFor({ timeout: PATIENCE_MS });
    return performance.now() - start;
  };
  try {
    await app.choose(path);
    await app.button('Open file…').waitFor();
    const start = performance.now();
    await app.button('Open file…').click();
    const times = {
      'Its first rows': await until('.first-rows td', start),
      'Its charts': await until('rect.bar', start),
    };
    await app.tab('Import');
    const order = page.getByLabel('Date order');
    await order.waitFor();
    const changed = performance.now();
    await order.selectOption('mdy');
    await page.locator('progress').first().waitFor({ state: 'attached' });
    return { ...times, 'Another import setting': await until('[data-testid=read]:text("1,000,000")', changed) };
  } finally {
    await app.stop();
  }
}

/** The clean rows of a file, or of an output folder. */
export async function measureTable(path: string, folder: string): Promise<Record<string, number>> {
  const app = await App.launch(folder, [path]);
  const { page } = app;
  const start = performance.now();
  const pages = async (): Promise<number> => {
    const times: number[] = [];
    for (let round = 1; round <= ROUNDS; round++)
      times.push(await timed(page.getByRole('grid'), '[role=gridcell]', round / ROUNDS));
    return median(times);
  };
  const sort = (name: string): Promise<number> =>
    timed(page.getByRole('columnheader').getByRole('button', { name, exact: true }), '[role=gridcell]');
  try {
    page.setDefaultTimeout(PATIENCE_MS);
    await page.locator('rect.bar').first().waitFor();
    await app.tab('Clean rows');
    await page.getByRole('radio', { name: 'Rows' }).click();
    await page.locator('.grid.clean [role=gridcell]:not(.skeleton)').first().waitFor();
    return {
      'From the launch to the first rows, once': performance.now() - start,
      'A page': await pages(),
      'Sorting by a code, once': await sort('id_ruta'),
      'Sorting by the total, once': await sort('precio_total'),
      'A page of sorted rows': await pages(),
    };
  } finally {
    await app.stop();
  }
}

export async function measureWindow(input: string, folder: string, recipe?: string): Promise<WindowTimes> {
  const app = await App.launch(folder);
  const { page } = app;
  const actions: Record<string, number> = {};
  const repeat = async (name: string, action: (round: number) => Promise<number>): Promise<void> => {
    const times: number[] = [];
    for (let round = 0; round < ROUNDS; round++) times.push(await action(round));
    actions[name] = median(times);
  };
  const undone = async (time: number): Promise<number> => {
    await timed(app.button('Undo'), '.step strong');
    return time;
  };
  try {
    await app.choose(input, ...(recipe ? [recipe] : []));
    const open = await timed(app.button('Open file…'), '.bar-label');
    await repeat('Filter change to figures and charts', (round) =>
      timed(page.getByRole('checkbox').nth(round + 1), '.bar-label'),
    );
    await timed(page.getByRole('checkbox').first(), '.bar-label');
    for (const tab of ['Rejected', 'Clean rows']) {
      await app.tab(tab);
      await app.rows.first().waitFor();
      await repeat(`A page of “${tab}”`, (round) =>
        timed(page.getByRole('grid'), '[role=gridcell]', (round + 1) / ROUNDS),
      );
    }
    const sorting = await timed(
      page.getByRole('columnheader').getByRole('button', { name: 'precio_total', exact: true }),
      '[role=gridcell]',
    );
    actions['Sorting “Clean rows” by a formula, once'] = sorting;
    await repeat('A page of those sorted rows', (round) =>
      timed(page.getByRole('grid'), '[role=gridcell]', (round + 1) / ROUNDS),
    );
    await app.tab('Rules');
    const zeroPrice = page.getByRole('radiogroup', { name: 'Zero price' }).getByLabel('Reject');
    await repeat('A change of severity', async () => undone(await timed(zeroPrice, '.step strong')));
    await app.tab('Fixes');
    await repeat('A new delivery type, in a tenth of the rows', async () =>
      undone(await timed(app.button('Add as routine'), '.step strong')),
    );
    await app.tab('Rejected');
    await app.rows
      .filter({ hasText: /^\d+No material(?!.*(Invalid|Repeats))/ })
      .first()
      .click();
    await repeat('A correction to one cell', async () => {
      await app.button('Edit Material').click();
      await page.getByLabel('New value').fill('AA1');
      return undone(await timed(app.button('This row'), '.step strong'));
    });
    await (await page.context().newCDPSession(page)).send('HeapProfiler.collectGarbage');
    const kibibytes = await app.electron.evaluate(
      ({ app }) => app.getAppMetrics().find(({ type }) => type === 'Tab')?.memory.workingSetSize ?? NaN,
    );
    return { open, actions, megabytes: (kibibytes * 1024) / 1e6 };
  } finally {
    await app.stop();
  }
}
