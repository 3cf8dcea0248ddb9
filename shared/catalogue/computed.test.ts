import fc from 'fast-check';
import { expect, test } from 'vitest';
import { jobOf } from '../../electron/pipeline/settings/resolve';
import { sql } from '../sql/sql';
import { unitPrice } from './computed';
import { AMOUNTS, decimalText, divide, EDGE_AMOUNTS, size, ten, type Amounts } from './test-arithmetic';
import { evaluate } from './test-support';
import { ruleBit } from './all-rules';

const trimmed = (value: unknown) =>
  typeof value === 'string' && value.includes('.') ? value.replace(/\.?0*$/, '') : value;

async function expectExact(amounts: Amounts[], factor: number, places: number, basis: 'unit' | 'line' = 'unit') {
  const { settings } = jobOf({
    unit_factors: { ST: factor },
    total_basis: basis,
    unit_price_basis: basis === 'line' ? 'quantity' : 'unit',
  });
  const rows = amounts.map(([price, quantity]) => ({
    precio: decimalText(price, 18),
    cantidad: decimalText(quantity, 6),
  }));
  const invalid = sql`(failures & ${Number(ruleBit('quantity_invalid'))}) <> 0`;
  const found = await evaluate(
    rows,
    { invalid, u: sql`units`, p: unitPrice(settings, places), t: sql`total` },
    settings,
  );
  amounts.forEach(([price, quantity], at) => {
    const units = divide(quantity * BigInt(Math.round(factor * 1e6)), ten(6));
    const { invalid, u, p, t } = found[at]!;
    expect(invalid, JSON.stringify(rows[at])).toBe(size(units) >= ten(15));
    if (invalid) return;
    const divisor = basis === 'line' ? quantity : units;
    expect([u, p, t].map(trimmed), JSON.stringify(rows[at])).toEqual([
      decimalText(units, 6),
      divisor ? decimalText(divide(price * ten(places), divisor * ten(12)), places) : null,
      decimalText(basis === 'line' ? divide(price, ten(16)) : divide(price * units, ten(22)), 2),
    ]);
  });
}

const FACTORS = [1, 20, 0.5, 0.000001, 33.333333, 999_999_999, 999_999_998.999999];

test.each(FACTORS)('units, unit price and total are exact at the limits, with a factor of %d', (factor) =>
  expectExact(EDGE_AMOUNTS, factor, 4),
);

test.each([20, 0.5])('on the other bases, the total is the price and the divisor the quantity (factor %d)', (factor) =>
  expectExact(EDGE_AMOUNTS, factor, 3, 'line'),
);

test('units, unit price and total equal exact integer arithmetic', () =>
  fc.assert(
    fc.asyncProperty(
      fc.array(AMOUNTS, { minLength: 250, maxLength: 250 }),
      fc.constantFrom(1, 20, ...FACTORS),
      fc.nat(5),
      (amounts, factor, places) => expectExact(amounts, factor, places),
    ),
    { seed: 2025, numRuns: 16, endOnFailure: true },
  ));
