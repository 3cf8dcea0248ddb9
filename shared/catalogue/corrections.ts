import { textOf, type Notation } from '../parsing/cells';
import { cleanCell } from '../parsing/text';
import type { Correction } from './choices';
import { anyOf, cases, when, withStages, type Stage } from '../sql/compose';
import { endsWith, tableOf } from '../sql/functions';
import { join, name, sql, type Sql } from '../sql/sql';
import { FIELD, FIELDS, isText, type Field } from '../parsing/fields';

export interface RowLocation {
  /** The columns that tell one row from another. */
  id: Sql;
  line: Sql;
  /** The name of the row's file. */
  file: Sql;
}

export const originalCell = (field: Field): Sql => name(`original_${field.header}`);
export const correctionIndex = (field: Field): Sql => name(`fix_${field.header}`);

/** Whether a cleaned cell holds the value that a correction replaces. */
export function holdsOldValue({ column, from }: Correction, cleaned: Sql): Sql {
  const value = from?.trim().normalize('NFC');
  if (!value) return sql`${cleaned} IS NULL`;
  return sql`${cleaned} = ${FIELD[column].kind === 'label' ? value.toUpperCase() : value}`;
}

/** Stands between the cells in a row's key. */
const KEY_SEPARATOR = '\x1f';
const CELL_FIX = {
  fix: 'INTEGER',
  header: 'STRING',
  new_cell: 'STRING',
  row_key: 'STRING',
  at_line: 'BIGINT',
  in_file: 'STRING',
};

/** Recipes hold amounts with a decimal point and dates as ISO, whatever the file uses. */
function asCell({ column, to }: Correction, { decimal, swappedDates }: Notation): string {
  const { kind } = FIELD[column];
  if (kind === 'date' && swappedDates) return to?.replace(/^(\d{4})-(\d\d)-(\d\d)$/, '$1$2$3') ?? '';
  return (kind === 'amount' && decimal === 'comma' ? to?.replace('.', ',') : to) ?? '';
}

/** The one-cell corrections as a table, since there can be many thousands. */
export function cellFixes(corrections: readonly Correction[], notation: Notation): Sql {
  const fixes = corrections.flatMap((correction, fix) => {
    const { column: header, row, line, file } = correction;
    const row_key = row?.map((cell) => cell ?? '').join(KEY_SEPARATOR);
    return row ? [{ fix, header, new_cell: asCell(correction, notation), row_key, at_line: line, in_file: file }] : [];
  });
  return tableOf(fixes, CELL_FIX);
}

/** A file's name holds some of its path only while another input has the same name. */
const isSameFile = (one: Sql, other: Sql): Sql =>
  sql`(${one} = ${other} OR ${endsWith(one, sql`concat('/', ${other})`)} OR ${endsWith(other, sql`concat('/', ${one})`)})`;

/** Adds to `rows` the latest one-cell correction of each cell: its number and its text. */
function withCellFixes(rows: Sql, corrections: readonly Correction[], notation: Notation, place: RowLocation): Sql {
  const key = sql`concat_ws(${KEY_SEPARATOR}, ${join(FIELDS.map((field) => sql`coalesce(${originalCell(field)}, '')`))})`;
  const latest = FIELDS.map(({ header }) => {
    const fix = when(sql`header = ${header}`, sql`fix`);
    return sql`max(${fix}) AS ${name(`cell_fix_${header}`)}, max_by(new_cell, ${fix}) AS ${name(`new_${header}`)}`;
  });
  return sql`(SELECT * FROM ${rows} AS unfixed LEFT JOIN (
    SELECT ${place.id}, ${join(latest)} FROM ${rows} AS unfixed JOIN ${cellFixes(corrections, notation)} AS fixes ON row_key = ${key}
    WHERE raw_record IS NULL AND coalesce(at_line = ${place.line}, true) AND (in_file IS NULL OR ${isSameFile(sql`in_file`, place.file)})
    GROUP BY ${place.id}) AS fixed USING (${place.id}))`;
}

/**
 * Adds `raw_<header>` to rows with `original_<header>`, noting in `fix_<header>` which correction was used.
 * A one-cell correction beats a replacement in every row, and a later one beats an earlier one.
 */
export function correctedRows(
  rows: Sql,
  corrections: readonly Correction[],
  notation: Notation,
  place: RowLocation,
): Sql {
  const hasCellFixes = corrections.some(({ row }) => row);
  const replacements = [...corrections.entries()].filter(([, { row }]) => !row).reverse();
  const choices: Stage = {};
  const cells: Stage = {};
  for (const field of FIELDS) {
    const own = replacements.filter(([, { column }]) => column === field.header);
    const cell = originalCell(field);
    // A value may be named as it was typed, or as it is read.
    const forms = [cleanCell(field, cell), ...(isText(field) ? [textOf(field, cell, notation)] : [])];
    const cellFix = name(`cell_fix_${field.header}`);
    const byCell = (result: Sql): [Sql, Sql][] => (hasCellFixes ? [[sql`${cellFix} IS NOT NULL`, result]] : []);
    const choice = cases([
      ...byCell(cellFix),
      ...own.map(
        ([index, correction]) =>
          [sql`raw_record IS NULL AND ${anyOf(forms.map((form) => holdsOldValue(correction, form)))}`, index] as const,
      ),
    ]);
    choices[`fix_${field.header}`] = sql`CAST(${choice} AS INTEGER)`;
    cells[`raw_${field.header}`] = cases(
      [
        ...byCell(sql`nullif(${name(`new_${field.header}`)}, '')`),
        ...own.map(
          ([index, correction]) =>
            [sql`${correctionIndex(field)} = ${index}`, asCell(correction, notation) || null] as const,
        ),
      ],
      originalCell(field),
    );
  }
  return withStages(hasCellFixes ? withCellFixes(rows, corrections, notation, place) : rows, [choices, cells]);
}
