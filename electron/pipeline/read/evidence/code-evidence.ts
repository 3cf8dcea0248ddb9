// Whether a whole column of codes shows a tool's damage, so that undoing it is no guess.
import type { DecimalMark } from '../../../../shared/parsing/amounts';
import { CODE_FORMS, GARBLINGS, SCIENTIFIC, type Restoration } from '../../../../shared/parsing/codes';
import { whole } from './evidence';

const GUARDED = whole(CODE_FORMS.guarded);
const FLOAT = whole(CODE_FORMS.float);
const GROUPED = whole(CODE_FORMS.grouped);
const GARBLED = whole(CODE_FORMS.garbled);
/** Lost for good, so it speaks neither for nor against. */
const LOST = whole(`${SCIENTIFIC}|[0-9]{16,}[.,]0+`);

const ungarbled = (code: string): string =>
  [...GARBLINGS].reduce((text, [garbled, sign]) => text.replaceAll(garbled, sign), code);

const hasAccent = (code: string): boolean => /\P{ASCII}/u.test(code);

function isGuardedThroughout(codes: readonly string[]): boolean {
  const [guarded, bare] = [codes.filter((code) => GUARDED.test(code)), codes.filter((code) => !GUARDED.test(code))];
  // Some tools guard every cell, some every number, and some only the numbers with a leading zero.
  const needsGuard = guarded.every((code) => /^'0\d*$/.test(code))
    ? /^0\d+$/
    : guarded.every((code) => /^'\d+$/.test(code))
      ? /^\d+$/
      : /./;
  return guarded.length > 0 && !bare.some((code) => needsGuard.test(code));
}

const tellingOf = (codes: readonly string[]): string[] => codes.filter((code) => code && !LOST.test(code));

/** A short one, such as `10.0` or `101.000`, may be meant so. */
const isFloatThroughout = (codes: readonly string[]): boolean =>
  codes.every((code) => FLOAT.test(code)) && codes.some((code) => /^\d{4}/.test(code));

/** How a file writes its numbers. */
export interface NumberForm {
  decimal: DecimalMark;
  isWorkbook: boolean;
}

/** Whether the whole column has marks of thousands: `proven` where nobody types such codes, and `open` where people do. */
export function groupingOf(all: readonly string[], { decimal, isWorkbook }: NumberForm): 'proven' | 'open' | undefined {
  const codes = tellingOf(all);
  const grouped = codes.filter((code) => GROUPED.test(code));
  // A number under a thousand has no mark, and `1.001` may be a code that is meant so.
  const isThroughout =
    grouped.some((code) => code.length > 5) &&
    codes.every((code) => GROUPED.test(code) || /^\d{1,3}([.,]00?)?$/.test(code));
  const [mark = '', other] = new Set(grouped.map((code) => /\D/.exec(code)?.[0]));
  if (!isThroughout || other) return undefined;
  // Beside a decimal comma, it takes two commas to be no fraction.
  if (mark === ',') return decimal === 'point' || grouped.some((code) => /,.*,/.test(code)) ? 'proven' : undefined;
  if (!/[. ']/.test(mark)) return 'proven';
  // A workbook holds a number without its marks, so text there was typed.
  return isWorkbook || (mark === '.' && decimal === 'point') ? undefined : 'open';
}

function isGarbledThroughout(codes: readonly string[]): boolean {
  const accented = codes.filter(hasAccent);
  return accented.length > 0 && accented.every((code) => GARBLED.test(code) && !GARBLED.test(ungarbled(code)));
}

/** `codes` must hold one of each shape in the column. With `isForced`, damage is undone wherever a cell shows it. */
export function restorationsFor(
  codes: readonly string[],
  numbers: NumberForm,
  isForced: boolean,
  marks: 'keep' | 'remove' | null,
): Restoration[] {
  const telling = tellingOf(codes);
  const hasGrouped = telling.some((code) => GROUPED.test(code));
  const shows = (...forms: RegExp[]): boolean =>
    isForced && telling.some((code) => forms.some((form) => form.test(code)));
  const found: [Restoration, boolean][] = [
    ['guarded', isGuardedThroughout(telling) || shows(GUARDED)],
    ['grouped', marks ? marks === 'remove' && hasGrouped : groupingOf(codes, numbers) === 'proven' || shows(GROUPED)],
    ['float', marks !== 'keep' && (isFloatThroughout(telling) || shows(FLOAT))],
    ['garbled', isGarbledThroughout(telling) || shows(GARBLED)],
  ];
  return found.flatMap(([restoration, isShown]) => (isShown ? [restoration] : []));
}
