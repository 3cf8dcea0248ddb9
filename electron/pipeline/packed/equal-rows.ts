import { copyRow, countOf, newRows, Word, type Rows } from './layout';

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
    // No product waits for the one before.
    for (let word = 0; word < words; word++)
      hash = (((hash << 13) | (hash >>> 19)) + Math.imul(rows[key + word] ?? 0, 0x85ebca6b)) | 0;
    for (let slot = Math.imul(hash ^ (hash >>> 15), 0x9e3779b1) >>> shift; ; slot = (slot + 1) & (slots.length - 1)) {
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

/** Renumbers `firsts` to point into the result: a copy of each row that is the first of its kind. */
export function takeFirsts(rows: Rows, firsts: Int32Array): Rows {
  const places: number[] = [];
  for (let row = 0; row < firsts.length; row++) {
    const first = firsts[row] ?? row;
    firsts[row] = first === row ? places.push(row) - 1 : (firsts[first] ?? 0);
  }
  const taken = newRows(places.length);
  places.forEach((row, at) => copyRow(rows, row, taken, at));
  return taken;
}
