import type { Field } from './fields';
import { when } from '../sql/compose';
import { matches, normaliseNfc, replaceAll, trimCharacters } from '../sql/functions';
import { sql, type Sql } from '../sql/sql';

/** With NUL, which fixed-width exports pad with. */
const SPACES = '\0 \t\r\n\f\v\u00a0\u2002\u2003\u2007\u2009\u200b\u202f\u3000\ufeff';
const SPACE = `[${SPACES}]*`;
const NULL_WORD = `(?:[Nn][Uu][Ll][Ll]${SPACE})?`;
const MISSING = `[${SPACES}"']*${NULL_WORD}|${SPACE}="${SPACE}${NULL_WORD}"${SPACE}`;
const EXCEL_GUARD = `^${SPACE}="([^"]*)"${SPACE}$`;

/** A cell without its padding or Excel's `="…"` guard, in NFC; NULL when it is missing. */
export function cleanText(cell: Sql): Sql {
  const unguarded = when(sql`contains(${cell}, '="')`, replaceAll(cell, EXCEL_GUARD, '$1'), cell);
  return when(sql`NOT ${matches(cell, MISSING)}`, normaliseNfc(trimCharacters(unguarded, SPACES)));
}

export const cleanCell = (field: Field, cell: Sql): Sql =>
  field.kind === 'label' ? sql`upper(${cleanText(cell)})` : cleanText(cell);

/** Cells that `cleanCell` would leave alone, unless they are a word for nothing. No plain code shows a tool's damage. */
export const PLAIN_TEXT: Readonly<Record<'label' | 'code', string>> = {
  label: '[0-9A-Z]+',
  code: '(?:[0-9A-Za-z]+|[A-Z][0-9A-Z]*(?:[ _/-]+[0-9A-Za-z]+)+)',
};

/** What a spreadsheet shows for a formula that failed, in English, Spanish and Portuguese, or for a narrow column. */
const ERROR_VALUES = [
  'N/A|N/D|¡?REF!|¡?VAL(?:UE|OR)!|¡?DIV/0!|¡?N(?:UM|ÚM)!|¡?NUL[LO]!|NAME[?]|¿?NOM(?:BR)?E[?]',
  'SPILL!|¡?DESBORDAMIENTO!|¡?CALC!|ERROR!|FIELD!|¡?CAMPO!|##+',
].join('|');

const anyCase = (word: string): string =>
  [...word]
    .map((sign) => {
      const cases = new Set([sign, sign.toLowerCase(), sign.toUpperCase()].filter((one) => one.length === sign.length));
      return cases.size > 1 ? `[${[...cases].join('')}]` : sign.replace(/[\\^$.*+?()[\]{}|]/, '\\$&');
    })
    .join('');

/** Matches the error values, and these words in any letter case. */
export const nothingPattern = (words: readonly string[]): string =>
  `(?:${[`#(?:${ERROR_VALUES})`, 'Err:5[0-9]{2}', ...words.map(anyCase)].join('|')})`;

/** Matches those words for nothing that look like a plain cell. */
export const plainNothingPattern = (words: readonly string[]): string =>
  `(?:${['null', ...words]
    .filter((word) => /^[0-9A-Za-z][\w /-]*$/.test(word))
    .map(anyCase)
    .join('|')})`;
