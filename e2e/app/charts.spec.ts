import type { Locator } from '@playwright/test';
import { expect, ROWS, test } from '../support/app-test';

const boxOf = (part: Locator) =>
  part.evaluate((element: SVGGraphicsElement) => {
    const { x, y, width, height } = element.getBBox();
    return { left: x, top: y, bottom: y + height, width };
  });

/** The values at the foot and the top of a bar, as one reads them off the chart's scale. */
async function readOff(chart: Locator, bar: string) {
  const marks = await chart
    .locator('.tick[text-anchor=end]')
    .evaluateAll((ticks) =>
      ticks.map((tick) => ({ y: Number(tick.getAttribute('y')), value: Number(tick.textContent) })),
    );
  const [first, last] = [marks[0]!, marks.at(-1)!];
  const { top, bottom } = await boxOf(chart.getByRole('button', { name: bar }));
  return [bottom, top].map(
    (y) => Math.round(first.value + ((y - first.y) * (last.value - first.value)) / (last.y - first.y)) || 0,
  );
}

test('bars stand where the scale says, also stacked, below zero and after a filter change', async ({
  open,
  deliveries,
}) => {
  const app = await open([deliveries([...ROWS, 'PE,20250415,67000008,410001,Z05,AA0008,1,-50,ST'])]);
  const { page } = app;
  await app.tab('Rules');
  await page.getByRole('radiogroup', { name: 'Negative quantity' }).getByLabel('Warn').click();
  await app.tab('Quality');
  const [category, time] = [page.locator('.delivery_category-chart'), page.locator('.time-chart')];
  await expect.poll(() => readOff(category, 'Bonus, Units: -30')).toEqual([-30, 0]);
  expect(await readOff(category, 'Routine, Units: 48')).toEqual([0, 48]);
  expect(await readOff(time, 'Apr 15, Kept: 3')).toEqual([0, 3]);
  expect(await readOff(time, 'Apr 15, Rejected: 1')).toEqual([3, 4]);
  const [half, third] = [
    await boxOf(app.button('El Salvador, Pass rate: 50%')),
    await boxOf(app.button('Peru, Pass rate: 66.7%')),
  ];
  expect([half.left, half.width / third.width]).toEqual([third.left, expect.closeTo(0.75)]);

  await page.getByRole('checkbox', { name: /Guatemala/ }).check();
  await expect.poll(() => readOff(category, 'Bonus, Units: 20')).toEqual([0, 20]);
  expect(await readOff(category, 'Routine, Units: 40')).toEqual([0, 40]);
  await expect(page.locator('.countries-chart text')).toHaveText(['50%', 'Guatemala']);
});

test('a tooltip tells the figures of the bar under the pointer', async ({ open, deliveries }) => {
  const app = await open([deliveries(ROWS)]);
  const tooltip = app.page.locator('.time-chart .tooltip');
  await app.button('Feb 17, Rejected: 2').hover();
  await expect(tooltip).toHaveText('Feb 17Kept: 1Rejected: 2');
  await app.page.getByRole('checkbox', { name: /Guatemala/ }).check();
  await app.button('Feb 17, Rejected: 1').hover();
  await expect(tooltip).toHaveText('Feb 17Kept: 0Rejected: 1');
});

test('with no clean row, the total value does not ask for a country', async ({ open, deliveries }) => {
  const app = await open([deliveries(['GT,20250217,67000004,910002,ZPRE,AA0004,7,3,KG'])]);
  await expect(app.page.locator('.stat small').last()).toHaveText('No clean rows in the selection');
});
