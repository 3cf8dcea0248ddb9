import { expect, test } from 'vitest';
import { cellAmount, cellDate, readDate, readNumber } from './typed-values';

test.each([
  ['3/4/2025', 'en-US', '2025-03-04'],
  ['3/4/2025', 'es-GT', '2025-04-03'],
  ['2025-04-03', 'en-US', '2025-04-03'],
  ['20250403', 'es-GT', '2025-04-03'],
  ['31/2/2025', 'es-GT', undefined],
  ['3/4/25', 'es-GT', undefined],
])('the date %s in %s is %s', (text, locale, iso) => expect(readDate(text, locale)).toBe(iso));

test.each([
  ['1.250', 'en-US', '1.250'],
  ['1.250', 'es-EC', undefined],
  ['1,250', 'en-US', undefined],
  ['1,250.50', 'es-GT', '1250.50'],
  ['-1.250,5', 'en-US', '-1250.5'],
  ['1.250.000', 'es-GT', '1250000'],
  ['1,25.50', 'es-GT', undefined],
  ['1,25', 'en-US', '1.25'],
  ['0,125', 'en-US', '0.125'],
  ['-7', 'es-EC', '-7'],
  ['1e3', 'en-US', undefined],
])('the number %s in %s is %s', (text, locale, digits) => expect(readNumber(text, locale)).toBe(digits));

const FILES = {
  point: [{ decimal: 'point', dateOrder: 'mdy' }],
  comma: [{ decimal: 'comma', dateOrder: 'dmy' }],
} as const;

test.each([
  ['1.300', 'en-US', 'point', '1.300'],
  ['1.300', 'en-US', 'comma', { params: { whole: '1300', fraction: '1.3' } }],
  ['1.234', 'en-US', 'comma', { params: { whole: '1234', fraction: '1.2340' } }],
  ['1.2340', 'en-US', 'comma', '1.2340'],
  ['1,300', 'es-EC', 'point', { params: { whole: '1300', fraction: '1,3' } }],
  ['1,300', 'es-EC', 'comma', '1.300'],
  ['0.125', 'en-US', 'comma', '0.125'],
] as const)('the amount %s in %s, for a file with a decimal %s', (text, locale, mark, read) =>
  expect({ read: cellAmount(text, locale, FILES[mark]) }).toMatchObject({ read }),
);

test('a date for a file of the other order is taken only where it reads one way', () => {
  expect(cellDate('3/4/2025', 'en-US', FILES.comma)).toMatchObject({
    params: { date: '2025-03-04', other: '2025-04-03' },
  });
  expect(['3/14/2025', '2025-03-04'].map((text) => cellDate(text, 'en-US', FILES.comma))).toEqual([
    '2025-03-14',
    '2025-03-04',
  ]);
  expect(cellDate('3/4/2025', 'en-US', FILES.point)).toBe('2025-03-04');
});
