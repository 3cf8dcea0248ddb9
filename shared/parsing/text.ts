import type { Field } from './fields';
import { when } from '../sql/compose';
import { matches, normaliseNfc, replaceAll, trimCharacters } from '../sql/functions';
import { sql, type Sql } from '../sql/sql';

const SPACES = ' \t\r\n\f\v\u00a0\u2002\u2003\u2007\u2009\u200b\u202f\u3000\ufeff';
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

/** Cells that `cleanCell` would leave alone, unless they spell NULL. No plain code is in scientific notation. */
export const PLAIN_TEXT: Readonly<Record<'label' | 'code', string>> = {
  label: '[0-9A-Z]+',
  code: '[0-9A-Za-z]+(?:[ _/-]+[0-9A-Za-z]+)*',
};
