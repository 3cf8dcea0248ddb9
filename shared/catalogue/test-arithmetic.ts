// Amounts up to the limits, and what exact integer arithmetic makes of them. The tests of both engines use these.
import fc from 'fast-check';

export const ten = (power: number): bigint => 10n ** BigInt(power);
export const size = (value: bigint): bigint => (value < 0n ? -value : value);

/** Half away from zero. */
export const divide = (a: bigint, b: bigint): bigint =>
  ((2n * size(a) + size(b)) / (2n * size(b))) * (a < 0n === b < 0n ? 1n : -1n);

export function decimalText(value: bigint, places: number): string {
  const digits = String(size(value)).padStart(places + 1, '0');
  const point = digits.length - places;
  return `${value < 0n ? '-' : ''}${digits.slice(0, point)}.${digits.slice(point)}`.replace(/\.?0*$/, '');
}

/** Every size and number of places is as likely, so that ties and both arithmetic paths come up. */
const amount = (wholeDigits: number, places: number): fc.Arbitrary<bigint> =>
  fc
    .tuple(
      fc.bigInt(0n, ten(wholeDigits + places) - 1n),
      fc.nat(wholeDigits),
      fc.oneof(fc.nat(places), fc.integer({ min: places - 3, max: places })),
      fc.constantFrom(1n, 1n, -1n),
    )
    .map(([digits, whole, dropped, sign]) => ((digits % ten(whole + places)) / ten(dropped)) * ten(dropped) * sign);

export type Amounts = [price: bigint, quantity: bigint];

/** A price in units of 10^-18, and a quantity in millionths. */
export const AMOUNTS: fc.Arbitrary<Amounts> = fc.tuple(amount(10, 18), amount(9, 6));

const PRICE_EDGES = [0n, 1n, 5n * ten(13), 5n * ten(15) - 1n, 5n * ten(15), 999_999n * ten(18), ten(24), ten(28) - 1n];
const QUANTITY_EDGES = [0n, 1n, 2n, ten(6), 999_999n * ten(6), 5n * ten(13) - 1n, 5n * ten(13), ten(15) - 1n];

export const EDGE_AMOUNTS: Amounts[] = PRICE_EDGES.flatMap((price) =>
  QUANTITY_EDGES.flatMap((quantity): Amounts[] => [
    [price, quantity],
    [-price, quantity],
    [price, -quantity],
  ]),
);
