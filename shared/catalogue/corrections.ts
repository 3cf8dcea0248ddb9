import { textOf, type Notation } from '../parsing/cells';
import { cleanCell } from '../parsing/text';
import type { Choices, Correction } from './choices';
import { extraHeadings, keptCell } from './subjects';
import { allOf, anyOf, cases, when, withStages, type Stage } from '../sql/compose';
import { endsWith, tableOf } from '../sql/functions';
import { join, name, sql, type Sql } from '../sql/sql';
import { FIELD, FIELDS, isText, type Field } from '../parsing/fields';

export interface RowLocation {
  /** The columns that tell one row from another. */
  id: Sql;
  line: Sql;
  /** The name of the row's file. */
  file: Sql;
  /** Its place among the equal rows of its file, where those are not all at hand. NULL where they decide it. */
  turn?: Sql;
  /** Whether the row's cells are corrected already, as those of a saved view and of a rebuilt row are. */
  isCorrected?: Sql;
}

/** What tells a row from the others of an input. */
export type RowPlace = Pick<Correction, 'row' | 'kept' | 'nth' | 'line' | 'file'>;

/** Whether it stays on its line, where the others follow their rows. */
export const isPinned = ({ line, file }: RowPlace): boolean => line !== undefined || file !== undefined;

/** Equal for corrections of the same cells. */
export const targetOf = ({ column, from, row, kept, nth, line, file }: Correction): string =>
  JSON.stringify([column, from, row, kept, nth, line, file]);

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
const PLACE = {
  fix: 'INTEGER',
  row_key: 'STRING',
  nth: 'BIGINT',
  at_line: 'BIGINT',
  in_file: 'STRING',
  is_blind: 'BOOLEAN',
};

/**
 * As a table, since there can be many thousands. `fix` numbers them, and `kept_<n>` is null where one says nothing of that
 * heading. One `is_blind` where it names a column that is no longer kept.
 */
export function placeTable<Place extends RowPlace>(
  places: readonly Place[],
  headings: readonly string[] = [],
  texts: Record<string, (place: Place) => string> = {},
): Sql {
  const keptCells = headings.map((heading, at): [string, (place: Place) => string | null] => [
    `kept_${at}`,
    ({ kept = {} }) => (Object.hasOwn(kept, heading) ? (kept[heading] ?? '') : null),
  ]);
  const further = [...keptCells, ...Object.entries(texts)];
  const entries = places.flatMap((place, fix) => {
    const { row, kept = {}, nth, line, file } = place;
    const row_key = row?.map((cell) => cell ?? '').join(KEY_SEPARATOR);
    const is_blind = Object.keys(kept).some((heading) => !headings.includes(heading));
    const own = Object.fromEntries(further.map(([column, valueOf]) => [column, valueOf(place)]));
    return row ? [{ fix, row_key, nth, at_line: line, in_file: file, is_blind, ...own }] : [];
  });
  return tableOf(entries, { ...PLACE, ...Object.fromEntries(further.map(([column]) => [column, 'STRING'])) });
}

/** Of a row with `original_<header>`: what a place's `row_key` must equal. */
export const ROW_KEY: Sql = sql`concat_ws(${KEY_SEPARATOR}, ${join(FIELDS.map((field) => sql`coalesce(${originalCell(field)}, '')`))})`;

/** Recipes hold amounts with a decimal point and dates as ISO, whatever the file uses. */
function asCell({ column, to }: Correction, { decimal, swappedDates }: Notation): string {
  const { kind } = FIELD[column];
  if (kind === 'date' && swappedDates) return to?.replace(/^(\d{4})-(\d\d)-(\d\d)$/, '$1$2$3') ?? '';
  return (kind === 'amount' && decimal === 'comma' ? to?.replace('.', ',') : to) ?? '';
}

/** A file's name holds some of its path only while another input has the same name. */
const isSameFile = (one: Sql, other: Sql): Sql =>
  sql`(${one} = ${other} OR ${endsWith(one, sql`concat('/', ${other})`)} OR ${endsWith(other, sql`concat('/', ${one})`)})`;

/** The id of each of `rows` that is at one of `places`, a `placeTable` with these headings, and that place's columns. */
export function rowsAtPlaces(
  rows: Sql,
  places: Sql,
  headings: readonly string[],
  { id, line, file, turn }: RowLocation,
): Sql {
  const fits = allOf([
    sql`raw_record IS NULL`,
    sql`coalesce(at_line = ${line}, true)`,
    sql`(in_file IS NULL OR ${isSameFile(sql`in_file`, file)})`,
    ...headings.map((_, at) => sql`coalesce(${name(`kept_${at}`)} = coalesce(${keptCell(at)}, ''), true)`),
  ]);
  const counted = sql`row_number() OVER (PARTITION BY fix ORDER BY ${id})`;
  return sql`(SELECT * FROM (
    SELECT ${id}, places.*, ${turn ? sql`coalesce(${turn}, ${counted})` : counted} AS turn, count(*) OVER (PARTITION BY fix) AS fitting
    FROM ${rows} AS unfixed JOIN ${places} AS places ON row_key = ${ROW_KEY} WHERE ${fits}) AS found
    WHERE coalesce(nth = turn, true) AND (fitting = 1 OR NOT is_blind))`;
}

/** Adds to `rows` the latest one-cell correction of each cell: its number and its text. */
function withCellFixes(rows: Sql, settings: Choices, notation: Notation, place: RowLocation): Sql {
  const headings = extraHeadings(settings);
  const fixes = placeTable(settings.corrections, headings, {
    header: ({ column }) => column,
    new_cell: (correction) => asCell(correction, notation),
  });
  const latest = FIELDS.map(({ header }) => {
    const fix = when(sql`header = ${header}`, sql`fix`);
    return sql`max(${fix}) AS ${name(`cell_fix_${header}`)}, max_by(new_cell, ${fix}) AS ${name(`new_${header}`)}`;
  });
  return sql`(SELECT * FROM ${rows} AS unfixed LEFT JOIN (
    SELECT ${place.id}, ${join(latest)} FROM ${rowsAtPlaces(rows, fixes, headings, place)} AS fixes
    GROUP BY ${place.id}) AS fixed USING (${place.id}))`;
}

/**
 * Adds `raw_<header>` to rows with `original_<header>`, noting in `fix_<header>` which correction was used.
 * A one-cell correction beats a replacement in every row, and a later one beats an earlier one.
 */
export function correctedRows(rows: Sql, settings: Choices, notation: Notation, place: RowLocation): Sql {
  const { corrections } = settings;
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
    const results = new Set(
      corrections.flatMap(({ column, to }) => (column === field.header ? [to?.toUpperCase()] : [])),
    );
    const applies = (correction: Correction): Sql =>
      allOf([
        sql`raw_record IS NULL`,
        anyOf(forms.map((form) => holdsOldValue(correction, form))),
        ...(place.isCorrected && results.has(correction.from?.toUpperCase()) ? [sql`NOT ${place.isCorrected}`] : []),
      ]);
    const byCell = (result: Sql): [Sql, Sql][] => (hasCellFixes ? [[sql`${cellFix} IS NOT NULL`, result]] : []);
    const choice = cases([
      ...byCell(cellFix),
      ...own.map(([index, correction]) => [applies(correction), index] as const),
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
  return withStages(hasCellFixes ? withCellFixes(rows, settings, notation, place) : rows, [choices, cells]);
}
