// A slice is one date and one country.
import { cleanCell } from '../parsing/text';
import { when } from '../sql/compose';
import { replaceAll } from '../sql/functions';
import { sql, type Sql } from '../sql/sql';
import { countryOfName, isCountry } from '../parsing/countries';
import { FIELD } from '../parsing/fields';

/** The country of a stored rejected row, from its cell as typed, which CSV may have marked as text. */
export function storedCountry(cell: Sql): Sql {
  const text = cleanCell(FIELD.pais, replaceAll(cell, "^'([\t\r]| *=)", '$1'));
  // A name was read as its country only where the row does not say otherwise.
  const named = when(sql`NOT contains(all_reasons, 'country_')`, countryOfName(text));
  return when(isCountry(cell), cell, when(isCountry(text), text, named));
}
