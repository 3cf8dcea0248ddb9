// Whether a whole column of codes shows a tool's damage, so that undoing it is no guess.
import { CODE_FORMS, GARBLINGS, SCIENTIFIC, type Restoration } from '../../../shared/parsing/codes';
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

function isNumberThroughout(codes: readonly string[]): boolean {
  const grouped = codes.filter((code) => GROUPED.test(code));
  const isFloats = codes.every((code) => FLOAT.test(code));
  // A number under a thousand has no mark, and `1.001` may be a code that is meant so.
  const isGrouped =
    grouped.some((code) => code.length > 5) &&
    codes.every((code) => GROUPED.test(code) || /^\d{1,3}([.,]00?)?$/.test(code));
  return codes.length > 0 && (isFloats || isGrouped);
}

function isGarbledThroughout(codes: readonly string[]): boolean {
  const accented = codes.filter(hasAccent);
  return accented.length > 0 && accented.every((code) => GARBLED.test(code) && !GARBLED.test(ungarbled(code)));
}

/** `codes` must hold one of each shape in the column. With `isForced`, damage is undone wherever a cell shows it. */
export function restorationsFor(codes: readonly string[], isForced: boolean): Restoration[] {
  const telling = codes.filter((code) => code && !LOST.test(code));
  const shows = (...forms: RegExp[]): boolean =>
    isForced && telling.some((code) => forms.some((form) => form.test(code)));
  const found: [Restoration, boolean][] = [
    ['guarded', isGuardedThroughout(telling) || shows(GUARDED)],
    ['number', isNumberThroughout(telling) || shows(FLOAT, GROUPED)],
    ['garbled', isGarbledThroughout(telling) || shows(GARBLED)],
  ];
  return found.flatMap(([restoration, isShown]) => (isShown ? [restoration] : []));
}
