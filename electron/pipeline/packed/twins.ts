// Equal rows have one date, so each date is searched on its own, in little memory.
import { firstEqualRows, takeFirsts } from './equal-rows';
import { Verdict, Word, type Rows } from './layout';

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
  const groupOf = firstEqualRows(rows, Word.Verdict, GROUP_WORDS);
  const groups = takeFirsts(rows, groupOf);
  for (let group = 0, at = 0; at < groups.length; group++, at += Word.PerRow)
    [groups[at + Word.Tag], groups[at + Word.Id]] = [firstTag + group, 0];
  for (let row = 0; row < groupOf.length; row++) {
    const group = groupOf[row] ?? 0;
    const size = group * Word.PerRow + Word.Id;
    rows[row * Word.PerRow + Word.Tag] = firstTag + group;
    groups[size] = (groups[size] ?? 0) + 1;
  }
  return groups;
}
