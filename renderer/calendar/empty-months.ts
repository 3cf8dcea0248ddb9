/** A run of months without rows, as YYYY-MM. */
export interface EmptyMonths {
  first: string;
  last: string;
  count: number;
}

const numberOf = (month: string): number => 12 * Number(month.slice(0, 4)) + Number(month.slice(5)) - 1;
const monthAt = (number: number): string =>
  new Date(Date.UTC(Math.floor(number / 12), number % 12)).toISOString().slice(0, 7);

/** Those between two months that have rows. */
export function emptyBetween(earlier: string | undefined, later: string): EmptyMonths | undefined {
  if (!earlier) return undefined;
  const [first, last] = [numberOf(earlier) + 1, numberOf(later) - 1];
  return first > last ? undefined : { first: monthAt(first), last: monthAt(last), count: last - first + 1 };
}
