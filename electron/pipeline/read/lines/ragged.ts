import { isPlausibleRow } from './line-kinds';

/**
 * Whether a line of another width only lost or gained empty cells at its end. It is in doubt if the same cells also
 * make a row with one missing from the middle, or with two that a stray separator cut apart.
 */
export function hasRaggedEnd(
  cells: readonly string[],
  width: number,
  pick: (cells: readonly string[]) => string[],
  lastUsed: number,
): boolean {
  const isLong = cells.length > width;
  if (cells.length <= lastUsed || cells.slice(width).some((cell) => cell.trim()) || !isPlausibleRow(pick(cells)))
    return false;
  const otherReading = (at: number): string[] | undefined => {
    if (!isLong) return cells.toSpliced(at, 0, '');
    return cells[at]?.trim() && cells[at + 1]?.trim()
      ? cells.toSpliced(at, 2, `${cells[at]}.${cells[at + 1]}`)
      : undefined;
  };
  const readings = Array.from({ length: lastUsed + 1 }, (_, at) => otherReading(at));
  return !readings.some((reading) => reading && isPlausibleRow(pick(reading)));
}
