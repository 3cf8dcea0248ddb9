// Which stored rows an export replaces. A slice is one date and one country.
import { cleanCell } from '../parsing/text';
import type { Choices } from './choices';
import { oneOf, when } from '../sql/compose';
import { replaceAll } from '../sql/functions';
import { sql, type Sql } from '../sql/sql';
import { countryOfName, isCountry } from '../parsing/countries';
import { FIELD } from '../parsing/fields';
import { isInsideFilters, type Bounds } from './verdict';

/** The country of a stored rejected row, from its cell as typed, which CSV may have marked as text. */
export function storedCountry(cell: Sql): Sql {
  const text = cleanCell(FIELD.pais, replaceAll(cell, "^'([\t\r]| *=)", '$1'));
  // A name was read as its country only where the row does not say otherwise.
  const named = when(sql`NOT contains(all_reasons, 'country_')`, countryOfName(text));
  return when(isCountry(cell), cell, when(isCountry(text), text, named));
}

export interface StoredRow {
  date: Sql;
  country: Sql;
  sourceFile: Sql;
  /** Whether the input has a row of this slice inside the filters. */
  isInInput: Sql;
}

/**
 * A row with no slice is replaced by an input file of the same name, but only inside the filters:
 * outside them this export would not write it again. When adding, so is every rejected row, and no clean one.
 */
export function isReplaced(settings: Choices, row: StoredRow, isInputName: (name: Sql) => Sql, bounds?: Bounds): Sql {
  const { date, country, sourceFile, isInInput } = row;
  const byName = sql`coalesce(${isInputName(sourceFile)}, false) AND ${isInsideFilters(settings, date, country, bounds)}`;
  if (settings.output.existing === 'add') return byName;
  return when(sql`${date} IS NOT NULL AND ${country} IS NOT NULL`, isInInput, byName);
}

/** A name may be stored with the mark that keeps it from running as a formula. */
export const isOneOfNames =
  (names: readonly string[]) =>
  (stored: Sql): Sql =>
    oneOf(
      stored,
      names.flatMap((name) => (/^[-+=@\s]/.test(name) ? [name, `'${name}`] : [name])),
    );
