import fc from 'fast-check';
import { expect, test } from 'vitest';
import type { Chart } from '../../shared/charts';
import { MARKS, scaled, shareOf } from './scaled-chart';

test('every mark stands where its value does, and every bar fits the scale', () => {
  const size = fc
    .tuple(fc.integer({ min: -999, max: 999 }), fc.integer({ min: -6, max: 13 }))
    .map(([digits, power]) => digits * 10 ** power);
  const property = fc.property(fc.array(size, { minLength: 1, maxLength: 3 }), (sizes) => {
    const bars = sizes.map((size): Chart['bars'][number] => ({
      label: '',
      segments: [{ size, text: '', opens: { kind: 'clean' } }],
    }));
    const chart = scaled({ id: '', title: '', direction: 'columns', series: [], bars });
    expect(chart.scale.map((value) => shareOf(chart, value))).toEqual(MARKS.map((mark) => expect.closeTo(mark, 6)));
    for (const value of [0, ...sizes]) expect(Math.abs(shareOf(chart, value) - 0.5)).toBeLessThan(0.500001);
  });
  fc.assert(property, { seed: 1, numRuns: 2000, examples: [[[0]], [[-1]], [[1, -1]]] });
});
