// A workbook's hidden column says what each row showed, and so tells an edit from an input that has changed.
import { createHash } from 'node:crypto';
import { HEADERS } from '../../../shared/parsing/fields';
import { bare, savedCellsIn, type Cells } from '../read/header/saved-view';

/** The first workbooks held only this digest of the nine cells. */
const DIGEST = /^t[0-9a-f]{12}$/;

const digestOf = (cells: Cells): string =>
  `t${createHash('sha256')
    .update(cells.map((cell) => cell ?? '').join('\0'))
    .digest('hex')
    .slice(0, 12)}`;

/** The row with none, some or all of its corrections. */
const stagesOf = (original: Cells, current: Cells): Cells[] =>
  HEADERS.reduce<Cells[]>(
    (stages, _, at) =>
      original[at] === current[at]
        ? stages
        : [...stages, ...stages.map((cells) => cells.with(at, current[at] ?? null))],
    [original],
  );

const areEqual = (one: Cells, other: Cells): boolean => HEADERS.every((_, at) => bare(one[at]) === bare(other[at]));

/** `original` and `current` are the cells on the row's line of the input, before and after its corrections. */
export function shownCells(hidden: string, original: Cells, current: Cells): Cells | 'unknown' | 'other_row' {
  if (DIGEST.test(hidden))
    return stagesOf(original, current).find((cells) => digestOf(cells) === hidden) ?? 'other_row';
  const saved = savedCellsIn(hidden);
  if (!saved) return 'unknown';
  return areEqual(saved.original, original) || areEqual(saved.shown, original) ? saved.shown : 'other_row';
}
