// What marks a row as a subtotal. A mark alone proves nothing: see `dataset/subtotals.ts`.
const WORD = '(?:(?:gran|grand) )?(?:sub-?)?total(?:es|s)?(?: general)?';

/** In any letter case: the mark, as a whole cell or at either end of a code. */
export const TOTAL_MARK = `^(?:\\*+|sumas?|resultado)$|^${WORD}(?:[:.]? +|[:.]?$)| +${WORD}$`;

/** Every cell with a mark holds one of these, as text is usually capitalised. */
export const TOTAL_SIGNS = '(?:[*]|otal|OTAL|[Ss]uma|SUMA|esultado|ESULTADO)';

/** In a column with a heading, `Total` may be an ordinary value, as against `Parcial`. This is not. */
export const SUBTOTAL_SIGNS = '(?:ub-?total|UB-?TOTAL|ub-?Total)';

/** `weak` is for a material that may be a product's name. */
export const MARK_STRENGTH = { none: 0, weak: 1, strong: 2 } as const;

const [MARK, SIGNS, SUBTOTAL] = [new RegExp(TOTAL_MARK, 'i'), new RegExp(TOTAL_SIGNS), new RegExp(SUBTOTAL_SIGNS)];
const GROUPING =
  /^(por|del?|pa[ií]s|fecha|d[ií]a|semana|mes|transporte|ruta|tipo|material|cliente|country|date|route)\b/i;

const isMark = (cell: string): boolean => cell.length <= 200 && SIGNS.test(cell) && MARK.test(cell.trim());

/** As `COLGATE TOTAL` and `TOTAL 500` may be, where `Total ruta` and the total of one of the row's own codes are not. */
function mayBeProduct(material: string, codes: readonly string[]): boolean {
  const rest = material.replace(MARK, '');
  const isLabel = /^[Tt]otal/.test(material) || SUBTOTAL.test(material) || GROUPING.test(rest);
  return !!rest && !isLabel && !codes.some((code) => code.trim() === rest);
}

/** `labels` are the row's other codes and its cells without a heading; `notes` are those of any other column. */
export function markOf(material: string, labels: readonly string[], notes: readonly string[]): number {
  if (labels.some(isMark) || notes.some((note) => SUBTOTAL.test(note) && isMark(note))) return MARK_STRENGTH.strong;
  if (!isMark(material)) return MARK_STRENGTH.none;
  return mayBeProduct(material.trim(), labels) ? MARK_STRENGTH.weak : MARK_STRENGTH.strong;
}
