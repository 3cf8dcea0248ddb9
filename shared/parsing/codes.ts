// What other tools do to codes, and how it is undone.
import { when } from '../sql/compose';
import { matches, replaceAll } from '../sql/functions';
import { sql, type Sql } from '../sql/sql';
import { MONTH_ABBREVIATIONS } from './dates';

const GROUP_MARK = "[,.' \u00a0\u202f\u2019]";
const WINDOWS_HIGH = '€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ';

/** Turns bytes that were read as Latin-1 into what Windows-1252 makes of them. */
export const fromWindows = (bytes: string): string =>
  bytes.replace(/[\x80-\x9f]/g, (byte) => WINDOWS_HIGH.charAt(byte.charCodeAt(0) - 0x80));

/** How each of these signs looks once its UTF-8 has been read as Windows-1252, or as Latin-1. */
export const GARBLINGS: ReadonlyMap<string, string> = new Map(
  [...'áéíóúüñçãõâêôàèÁÉÍÓÚÜÑÇÕÊÔÀÈ¿¡ºª°´½¼¾®×–—’'].flatMap((sign) => {
    const bytes = String.fromCharCode(...new TextEncoder().encode(sign));
    return [bytes, fromWindows(bytes)].map((garbled) => [garbled, sign] as const);
  }),
);

/** Each form that can be undone, and matches a whole code. */
export const CODE_FORMS = {
  /** Excel's mark for text, written out. */
  guarded: "'.+",
  /** A double holds 15 digits for certain. */
  float: '[0-9]{1,15}[.,]0+',
  grouped: `[1-9][0-9]{0,2}(?:${GROUP_MARK}[0-9]{3}){1,4}(?:[.,]00?)?`,
  garbled: `[\\s\\S]*(?:[ÃÂ][\x80-\xbf${WINDOWS_HIGH}]|â€|â\x80)[\\s\\S]*`,
} as const;

export type Restoration = keyof typeof CODE_FORMS;

const RESTORE: Record<Restoration, (code: Sql) => Sql> = {
  guarded: (code) => replaceAll(code, "^'", ''),
  grouped: (code) => when(matches(code, CODE_FORMS.grouped), replaceAll(code, `[.,]00?$|${GROUP_MARK}`, ''), code),
  float: (code) => when(matches(code, CODE_FORMS.float), replaceAll(code, '[.,].*', ''), code),
  garbled: (code) =>
    when(
      matches(code, CODE_FORMS.garbled),
      [...GARBLINGS].reduce((text, [garbled, sign]) => sql`replace(${text}, ${garbled}, ${sign})`, code),
      code,
    ),
};

export const restored = (code: Sql, restorations: readonly Restoration[]): Sql =>
  restorations.reduce((text, restoration) => RESTORE[restoration](text), code);

export const SCIENTIFIC = '[0-9]+(?:[.,][0-9]+)?[eE][+][0-9]+|[0-9][.,][0-9]+[eE][0-9]+';

const TIME = '(?:[ T][0-9]{1,2}:[0-9:.]+)?';

/** A damaged code only in a file with a decimal comma. */
export const DOTTED_THOUSANDS = '[1-9][0-9]{0,2}(?:[.][0-9]{3}){2,}(?:,00?)?';

/** Codes that no one would type. A short one such as `1.0`, or an upper-case one such as `MAR-25`, may well be meant. */
export const DAMAGED = [
  SCIENTIFIC,
  "'[0-9]+",
  '[0-9]{5,}[.,]0+',
  `[1-9][0-9]{0,2}(?:,[0-9]{3}){2,}(?:[.]00?)?|[1-9][0-9]{1,2},[0-9]{3}`,
  '[0-9]{2}:[0-5][0-9]:[0-5][0-9]',
  CODE_FORMS.garbled,
  '[\\s\\S]*\ufffd[\\s\\S]*',
  `(?:19|20)[0-9]{2}-[01][0-9]-[0-3][0-9]${TIME}|[0-3]?[0-9]/[0-3]?[0-9]/(?:19|20)[0-9]{2}${TIME}`,
  `[0-3]?[0-9]-${MONTH_ABBREVIATIONS}(?:-[0-9]{2})?|${MONTH_ABBREVIATIONS}-[0-9]{2}`,
].join('|');
