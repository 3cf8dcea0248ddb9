import { countOf, Word, type Rows } from './layout';

/** For each row, the first row that has the same `words` words from `start` on. That may be the row itself. */
export function firstEqualRows(rows: Rows, start: number, words: number): Int32Array {
  const count = countOf(rows);
  const firsts = new Int32Array(count);
  const shift = Math.clz32(2 * count + 1);
  // A hash table of rows, each plus one, at most half full. Hashes only narrow the search.
  const slots = new Int32Array(2 ** (32 - shift));
  for (let row = 0; row < count; row++) {
    const key = row * Word.PerRow + start;
    let hash = 0;
    for (let word = 0; word < words; word++)
      hash = Math.imul((hash >>> 15) ^ hash ^ (rows[key + word] ?? 0), 0x9e3779b1);
    for (let slot = hash >>> shift; ; slot = (slot + 1) & (slots.length - 1)) {
      const other = (slots[slot] ||= row + 1) - 1;
      const otherKey = other * Word.PerRow + start;
      let same = other === row ? words : 0;
      while (same < words && rows[key + same] === rows[otherKey + same]) same++;
      if (same < words) continue;
      firsts[row] = other;
      break;
    }
  }
  return firsts;
}
