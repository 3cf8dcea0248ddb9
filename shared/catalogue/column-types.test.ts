import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decimalType, tableOf } from '../sql/functions';
import { sql } from '../sql/sql';
import { query } from '../sql/test-support';
import { decimalText } from './column-types';

test.for([
  [18, 6],
  [21, 2],
  [21, 4],
] as const)('a decimal(%i, %i) is written without trailing zeros', async ([precision, scale]) => {
  const digits = (most: number) => fc.stringMatching(new RegExp(`^[0059]{0,${most}}$`));
  const amount = fc
    .tuple(fc.constantFrom('', '-'), digits(precision - scale), digits(scale))
    .map(([sign, whole, part]) => `${sign}${BigInt(whole)}.${part}`.replace(/\.?0*$/, '').replace(/^-0$/, '0'));
  const texts = [
    ...fc.sample(amount, { seed: 4, numRuns: 500 }),
    `${'9'.repeat(precision - scale)}.${'9'.repeat(scale)}`,
    null,
  ];
  const amounts = sql`(SELECT given, CAST(given AS ${decimalType(precision, scale)}) AS amount FROM ${tableOf(
    texts.map((given) => ({ given })),
    { given: 'STRING' },
  )})`;
  const found = await query(sql`SELECT ${decimalText(sql`amount`, precision, scale)} AS text FROM ${amounts}`);
  expect(found.map(({ text }) => text)).toEqual(texts);
});
