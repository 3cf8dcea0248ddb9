// What marks a row as a subtotal. A mark alone proves nothing: see `dataset/subtotals.ts`.
const WORD = '(?:(?:gran|grand) )?(?:sub-?)?total(?:es|s)?(?: general)?';

/** In any letter case: the mark, as a whole cell or at either end of a code. */
export const TOTAL_MARK = `^(?:\\*+|sumas?|resultado)$|^${WORD}(?:[:.]? +|[:.]?$)| +${WORD}$`;

/** Every cell with a mark holds one of these, as text is usually capitalised. */
export const TOTAL_SIGNS = '(?:[*]|otal|OTAL|[Ss]uma|SUMA|esultado|ESULTADO)';

/** `weak` is the word within a longer code, which may be a product's name. */
export const MARK_STRENGTH = { none: 0, weak: 1, strong: 2 } as const;

const [MARK, SIGNS] = [new RegExp(TOTAL_MARK, 'i'), new RegExp(TOTAL_SIGNS)];

function strengthOf(cell: string): number {
  if (cell.length > 200 || !SIGNS.test(cell) || !MARK.test(cell.trim())) return MARK_STRENGTH.none;
  return cell.trim().replace(MARK, '') ? MARK_STRENGTH.weak : MARK_STRENGTH.strong;
}

export const markIn = (cells: readonly string[]): number => Math.max(MARK_STRENGTH.none, ...cells.map(strengthOf));
