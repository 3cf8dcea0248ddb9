// What Excel does to a cell that nobody touched, when it opens a CSV file and saves it again.
import type { Field } from '../../../shared/parsing/fields';

const SCIENTIFIC = /^-?\d+(?:[.,]\d+)?e[-+]?\d+$/i;
const NUMBER = /^[-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[-+]?\d+)?$/i;
/** Excel shows, and saves, no more of a number than fits this many characters. */
const GENERAL_WIDTH = 10;
const TAKEN_FOR_DATE = /^(?:\d{1,4}[-/ ]?[a-z]{3,4}|[a-z]{3,4}[-/ ]?\d{1,4}|\d{1,4}[-/]\d{1,4})(?:[-/]\d{1,4})?$/i;
const SHOWN_AS_DATE =
  /^(?:\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}(?:[ T].*)?|\d{1,2}-[a-z]{3,4}\.?(?:-\d+)?|[a-z]{3,4}\.?-\d\d)$/i;

/** Without its padding, and without the marks that keep a cell text. */
export const bare = (cell: string | null): string =>
  (cell ?? '')
    .replace(/^'(?=\s*[-=+@'])/, '')
    .replace(/^\s*="(.*)"\s*$/s, '$1')
    .replace(/\r\n?/g, '\n')
    .replace(/^[\s\0\u200b]+|[\s\0\u200b]+$/g, '')
    .normalize('NFC');

const numberOf = (text: string): number => (NUMBER.test(text) ? Number(text.replace(',', '.')) : NaN);

/** Whether `shown` is this number, to as many digits as it shows. */
function isRounded(exact: number, shown: string): boolean {
  const [, places = '', exponent = '0'] = /(?:[.,](\d+))?(?:e([-+]?\d+))?$/i.exec(shown) ?? [];
  const isCut = SCIENTIFIC.test(shown) || (shown.length >= GENERAL_WIDTH && !!places);
  const slack = isCut ? 0.5 * 10 ** (Number(exponent) - places.length) : 0;
  return Math.abs(exact - numberOf(shown)) <= slack + Math.abs(exact) * 1e-14;
}

/** A sign that the sheet's code page lacks is saved as a question mark. */
const lostSigns = (old: string, now: string): boolean =>
  old.length === now.length && [...old].every((sign, at) => sign === now[at] || (now[at] === '?' && sign > '\x7f'));

export function isRespelledCode(old: string, now: string): boolean {
  // Excel adds no zeros, and a `.0` that another tool added is better gone.
  const mayBeNumber = !/^0\d/.test(now) && !/^\d{5,}[.,]0+$/.test(old);
  const ungrouped = now.replace(/(?<=\d)[,. ](?=\d{3}\b)/g, '');
  return (
    lostSigns(old, now) ||
    (mayBeNumber && (isRounded(numberOf(old), now) || isRounded(numberOf(old), ungrouped))) ||
    (TAKEN_FOR_DATE.test(old) && SHOWN_AS_DATE.test(now)) ||
    (old.startsWith('#') && now.startsWith('#'))
  );
}

interface Cell {
  text: string;
  /** Every value that the text may have. */
  values: (string | null | undefined)[];
}

/** `isSound` says that no rule faults the old cell. */
export function isRespelled({ kind }: Field, old: Cell, now: Cell, isSound: boolean): boolean {
  const [value] = old.values;
  if (old.text === now.text || (value && now.values.includes(value))) return true;
  if (kind === 'label') return old.text.toUpperCase() === now.text.toUpperCase() || lostSigns(old.text, now.text);
  if (kind === 'code' || !value)
    return isRespelledCode(old.text, now.text) && (kind === 'code' || !now.values.some(Boolean));
  // Set to the other order, Excel swaps day and month.
  if (kind === 'date') return /^\d\d?\D/.test(old.text) && now.values.includes(value.replace(/-(..)-(..)$/, '-$2-$1'));
  // Set to the other decimal mark, it takes this one for a mark of thousands.
  const unmarked = isSound && /[.,]\d{3,}$/.test(old.text) ? Number(old.text.replace(/[.,]/g, '')) : NaN;
  return (
    isRounded(Number(value), now.text) ||
    isRounded(unmarked, now.text) ||
    isRounded(unmarked, now.text.replace(/[.,]/g, ''))
  );
}
