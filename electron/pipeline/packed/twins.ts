// Equal rows have one date, so each date is searched on its own, in little memory.
import { firstEqualRows } from './equal-rows';
import { copyRow, newRows, Verdict, Word, type Rows } from './layout';

/** The verdict and the country. */
const GROUP_WORDS = 2;

/** Points each of one date's rows to the first with the same nine values. */
export function markTwins(rows: Rows): void {
  const firsts = firstEqualRows(rows, Word.Values, Word.Lengths - Word.Values);
  for (let row = 0, at = 0; row < firsts.length; row++, at += Word.PerRow) {
    const first = firsts[row] ?? row;
    rows[at + Word.Twin] = first === row ? -1 : (rows[first * Word.PerRow + Word.Id] ?? 0);
    if (first !== row) rows[at + Word.Verdict] = (rows[at + Word.Verdict] ?? 0) | Verdict.HasTwin;
  }
}

/**
 * Tags one date's rows by all that decides their fate, with numbers from `firstTag` on.
 * Returns one row of each group, with the group's size as its `Word.Id`.
 */
export function tagGroups(rows: Rows, firstTag: number): Rows {
  const firsts = firstEqualRows(rows, Word.Verdict, GROUP_WORDS);
  let count = 0;
  for (let row = 0; row < firsts.length; row++) if (firsts[row] === row) count++;
  const groups = newRows(count);
  for (let row = 0, next = 0; row < firsts.length; row++) {
    const first = firsts[row] ?? row;
    const group = first === row ? next++ : (rows[first * Word.PerRow + Word.Tag] ?? 0) - firstTag;
    const size = (groups[group * Word.PerRow + Word.Id] ?? 0) + 1;
    rows[row * Word.PerRow + Word.Tag] = firstTag + group;
    if (first === row) copyRow(rows, row, groups, group);
    groups[group * Word.PerRow + Word.Id] = size;
  }
  return groups;
}
