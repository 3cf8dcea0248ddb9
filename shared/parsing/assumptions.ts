/**
 * What Tamiz assumes where a file shows it. Each id is also the code of its notice, and a key under `input.assume`,
 * where false forbids it. For the first four, true assumes it whatever the file shows.
 */
export const ASSUMPTIONS = [
  'restored_codes',
  'day_numbers',
  'swapped_dates',
  'country_names',
  'subtotals',
  'merged_cells',
  'next_sheets',
  'backslashes',
  'ragged_rows',
  'folder_values',
] as const;

export type Assumption = (typeof ASSUMPTIONS)[number];

export const isAssumption = (code: string): code is Assumption => (ASSUMPTIONS as readonly string[]).includes(code);

export const byAssumption = <T>(valueOf: () => T): Record<Assumption, T> =>
  Object.fromEntries(ASSUMPTIONS.map((id) => [id, valueOf()])) as Record<Assumption, T>;
