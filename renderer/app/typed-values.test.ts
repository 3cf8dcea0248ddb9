import { expect, test } from 'vitest';
import { readDate, readNumber } from './typed-values';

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
  ['1,25', 'en-US', '1.25'],
  ['0,125', 'en-US', '0.125'],
  ['-7', 'es-EC', '-7'],
  ['1e3', 'en-US', undefined],
])('the number %s in %s is %s', (text, locale, digits) => expect(readNumber(text, locale)).toBe(digits));
