import { expect, test } from 'vitest';
import { localFormats } from './local-formats';

test('a share is rounded, but never to all or nothing', () => {
  const shares = [6 / 22, 0, 1 / 5000, 4999 / 5000, 1].map(localFormats('en').percent);
  expect(shares).toEqual(['27.3%', '0%', '0.1%', '99.9%', '100%']);
});

test.for(['en-US', 'es-GT', 'es-419', 'es-MX'])('thousands have one sign in %s', (locale) => {
  expect([5000, 10_000, 150_000].map((value) => localFormats(locale).compact(value).at(-1))).toEqual(['k', 'k', 'k']);
});
