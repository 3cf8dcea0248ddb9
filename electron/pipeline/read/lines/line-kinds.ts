// Tells deliveries from the other lines of a report. In doubt a line is a delivery, so that it is rejected and not lost.
import { isCountryCode } from '../../../../shared/parsing/countries';

/**
 * - `blank`: nothing but separators or a ruled line.
 * - `label`: a total, a page mark or a comment, wherever it stands.
 * - `prose`: other text, skipped only next to a header or at the end.
 */
export type LineKind = 'delivery' | 'blank' | 'label' | 'prose';

const RULED = /^[\s\-=_+|*:~"─-╿]*$/;
const TOTAL = /^\*+(\s|$)|(^|\s)((sub-?)?total(es|s)?|sumas?|resultado)\b/i;
const MARK = /^(#(?![A-Z/0-9]+[!?]?$)|\/\/|--|(p[áa]g(e|ina|\.)?|hoja)\s*:?\s*\d|\(?\d+ (rows?|filas?|registros?)\b)/i;
const DATE = /^(?:(?:19|20)\d{6}|\d{1,4}[-/.]\d{1,2}[-/.]\d{2,4})(?:$|[ T.])/;

/** As a day number. */
const SHORTEST_DATE = 5;

/** Rows that were appended to a UTF-16 file in another encoding. */
const UNDECODED = /[\u2c00-\u7fff]{16}/;

const filledOf = (cells: readonly string[]): string[] => cells.map((cell) => cell.trim()).filter(Boolean);
const isCountry = (cell: string): boolean => isCountryCode(cell.toUpperCase());

/** Whether loose cells have the makings of a whole row: enough of them, a date, and more numbers. */
export function looksLikeRow(cells: readonly string[]): boolean {
  const filled = filledOf(cells).map((cell) => cell.replaceAll('"', ''));
  return (
    filled.length >= 6 &&
    filled.filter((cell) => cell.endsWith(':')).length < 2 &&
    filled.some((cell) => DATE.test(cell) || isCountry(cell)) &&
    filled.filter((cell) => /^\W*\d/.test(cell)).length >= 3
  );
}

/** The kind of a line whose cells do not line up with the header. */
export function kindOfLoose(cells: readonly string[]): LineKind {
  const filled = filledOf(cells);
  const [first = ''] = filled;
  if (filled.every((cell) => RULED.test(cell))) return 'blank';
  // A row with another separator, or with none.
  const text = filled.join(' ');
  const pieces = text.split(/[,;|\t]/);
  const words = text.split(/\s+/);
  if (looksLikeRow(filled) || looksLikeRow(pieces) || (looksLikeRow(words) && /^[A-Z]{2}$/.test(words[0] ?? '')))
    return 'delivery';
  if (TOTAL.test(first) || MARK.test(first)) return 'label';
  if (first.endsWith(':') || first.includes(': ')) return 'prose';
  const hasCode = filled.some((cell) => /^\d{5,}$/.test(cell) || isCountry(cell));
  const isCutShort = first.length === 1 || (filled.length > 1 && /^[A-Z0-9]{1,4}$/.test(first));
  return hasCode || filled.length >= 5 || isCutShort || UNDECODED.test(text) ? 'delivery' : 'prose';
}

/** From nine cells in the order of HEADERS, those that tell one delivery from another. */
export const identifyingOf = (nine: readonly string[]): string[] => filledOf(nine.slice(1, 6));

/** SAP marks its sums with stars in a column of their own. */
export const isMarkedTotal = (cells: readonly string[]): boolean => TOTAL.test(filledOf(cells)[0] ?? '');

export const isPageMark = (text: string): boolean => MARK.test(text);

export const isTotalLine = (cells: readonly string[]): boolean => filledOf(cells).some((cell) => TOTAL.test(cell));

/** The kind of a line of the right width, from its nine cells in the order of HEADERS. */
export function kindOfAligned(nine: readonly string[]): LineKind {
  const [, date, transport, , type, material, , , unit] = nine;
  const hasIdentity = !!(material?.trim() || transport?.trim());
  if (hasIdentity && type?.trim() && /^\s*\d/.test(date ?? '')) return 'delivery';
  const filled = filledOf(nine);
  if (filled.every((cell) => RULED.test(cell))) return 'blank';
  const identifying = identifyingOf(nine);
  const labelling = filledOf(nine.slice(0, 6)).filter((cell) => TOTAL.test(cell) || MARK.test(cell));
  // A product may well be called "Total".
  const isProductName = labelling[0] === material?.trim() && (identifying.length > 1 || !!unit?.trim());
  const hasMaterial = !!material?.trim() && (isProductName || !labelling.includes(material.trim()));
  if (labelling.length && identifying.length <= 2 && !hasMaterial) return 'label';
  // Sums with no label.
  if (!filledOf(nine.slice(0, 6)).length) return unit?.trim() && filled.length > 1 ? 'delivery' : 'prose';
  return filled.length >= 3 ? 'delivery' : kindOfLoose(filled);
}

const isAmount = (cell = ''): boolean =>
  /^[^\p{L}\d]*(\p{L}{1,3}[/.$ ]*)?\d[\d.,' \u00a0]*([eE][-+]?\d+)?[^\d]{0,5}$/u.test(cell);

/** Whether nine cells in the order of HEADERS each hold the kind of thing that they should. */
export function isPlausibleRow(nine: readonly string[]): boolean {
  const [country = '', date = '', , , type = '', , price, quantity, unit = ''] = nine.map((cell) => cell.trim());
  const isWord = (cell: string): boolean => /^\p{L}/u.test(cell);
  return (
    isWord(country) &&
    /\d/.test(date) &&
    date.length >= SHORTEST_DATE &&
    !!type &&
    isAmount(price) &&
    isAmount(quantity) &&
    isWord(unit) &&
    !/\d/.test(unit)
  );
}

/** Whether a line of a file without a header is surely no delivery. */
export const isProse = (line: string): boolean =>
  !looksLikeRow(line.split(/[,;|\t]|\s{2,}/)) && line.split(/[,;|\t\s]+/).filter((word) => /\d/.test(word)).length < 4;
