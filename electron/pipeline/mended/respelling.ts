// What Excel does to a cell that nobody touched, when it takes the cell for a number or a date.
import type { Field } from '../../../shared/parsing/fields';

const SCIENTIFIC = /^-?\d+(?:[.,]\d+)?e[-+]?\d+$/i;
const NUMBER = /^[-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[-+]?\d+)?$/i;
/** Excel shows, and saves, no more of a number than fits this many characters. */
const GENERAL_WIDTH = 10;
const TAKEN_FOR_DATE = /^(?:\d{1,4}[-/ ]?[a-z]{3,4}|[a-z]{3,4}[-/ ]?\d{1,4}|\d{1,4}[-/]\d{1,4})(?:[-/]\d{1,4})?$/i;
const SHOWN_AS_DATE =
  /^(?:\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}(?:[ T].*)?|\d{1,2}-[a-z]{3,4}\.?(?:-\d+)?|[a-z]{3,4}\.?-\d\d)$/i;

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

/** `doubtful` is what Excel does and a person may well have typed, so it can be neither taken nor passed over. */
export type Difference = 'respelled' | 'doubtful' | 'edited';

/** `isFaulted` says that a rule faults the old cell, so that someone was asked to change it. */
export function differenceOf({ kind }: Field, old: Cell, now: Cell, isFaulted: boolean): Difference {
  const [value] = old.values;
  const hasValue = now.values.some(Boolean);
  if (old.text === now.text || (value && now.values.includes(value))) return 'respelled';
  if (kind === 'label') return lostSigns(old.text, now.text) ? 'respelled' : 'edited';
  if (kind === 'code' || !value) {
    if (!isRespelledCode(old.text, now.text) || (kind !== 'code' && hasValue)) return 'edited';
    return isFaulted && hasValue ? 'doubtful' : 'respelled';
  }
  if (kind === 'date') {
    // Set to the other order, Excel swaps day and month.
    const isSwapped = /^\d\d?\D/.test(old.text) && now.values.includes(value.replace(/-(..)-(..)$/, '-$2-$1'));
    return isSwapped ? 'doubtful' : 'edited';
  }
  if (isRounded(Number(value), now.text)) return 'respelled';
  // Set to the other decimal mark, it takes this one for a mark of thousands. Nobody types what it then shows.
  const unmarked = /[.,]\d{3,}$/.test(old.text) ? Number(old.text.replace(/[.,]/g, '')) : NaN;
  if (!isRounded(unmarked, now.text) && !isRounded(unmarked, now.text.replace(/[.,]/g, ''))) return 'edited';
  if (!/^-?\d{1,11}$/.test(now.text)) return 'respelled';
  return isFaulted ? 'edited' : 'doubtful';
}
