import type { DecimalMark } from '../parsing/amounts';
import { cleanCell } from '../parsing/text';
import type { Correction } from '../settings/schema';
import { allOf, cases, type Stage } from '../sql/compose';
import { name, sql, type Sql } from '../sql/sql';
import { FIELD, FIELDS, type Field } from './fields';

export interface RowLocation {
  line: Sql;
  /** Whether the row comes from the file of this name. */
  isFrom: (file: string) => Sql;
}

export const originalCell = (field: Field): Sql => name(`original_${field.header}`);
export const correctionIndex = (field: Field): Sql => name(`fix_${field.header}`);

/** Whether a cleaned cell holds the value that a correction replaces. */
export function holdsOldValue({ column, from }: Correction, cleaned: Sql): Sql {
  const value = from?.trim().normalize('NFC');
  if (!value) return sql`${cleaned} IS NULL`;
  return sql`${cleaned} = ${FIELD[column].kind === 'label' ? value.toUpperCase() : value}`;
}

function appliesTo(correction: Correction, location: RowLocation): Sql {
  const { row, line, file, column } = correction;
  if (!row) return holdsOldValue(correction, cleanCell(FIELD[column], originalCell(FIELD[column])));
  return allOf([
    ...(line ? [sql`${location.line} = ${line}`] : []),
    ...(file ? [location.isFrom(file)] : []),
    ...FIELDS.map((field, index) => sql`coalesce(${originalCell(field)}, '') = ${row[index] ?? ''}`),
  ]);
}

/** Recipes hold amounts with a decimal point, whatever the file uses. */
const asCell = ({ column, to }: Correction, decimal: DecimalMark): string | null =>
  (FIELD[column].kind === 'amount' && decimal === 'comma' ? to?.replace('.', ',') : to) || null;

/**
 * From `original_<header>` to `raw_<header>`, noting in `fix_<header>` which correction was used.
 * A one-cell correction beats a replacement in every row, and a later one beats an earlier one.
 */
export function correctionStages(
  corrections: readonly Correction[],
  decimal: DecimalMark,
  location: RowLocation,
): Stage[] {
  const ranked = corrections
    .map((correction, index) => ({ correction, index }))
    .sort((a, b) => Number(!!b.correction.row) - Number(!!a.correction.row) || b.index - a.index);
  const choices: Stage = {};
  const cells: Stage = {};
  for (const field of FIELDS) {
    const own = ranked.filter(({ correction }) => correction.column === field.header);
    const choice = cases(
      own.map(({ correction, index }) => [sql`raw_record IS NULL AND ${appliesTo(correction, location)}`, index]),
    );
    choices[`fix_${field.header}`] = sql`CAST(${choice} AS INTEGER)`;
    cells[`raw_${field.header}`] = cases(
      own.map(({ correction, index }) => [sql`${correctionIndex(field)} = ${index}`, asCell(correction, decimal)]),
      originalCell(field),
    );
  }
  return [choices, cells];
}
