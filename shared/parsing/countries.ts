import { byEngine, join, sql, type Sql } from '../sql/sql';
// ISO 3166-1 with Unicode CLDR's Spanish and English names. Stored, so that output does not change with the runtime's ICU data.
import names from './country-names.json';
import englishNames from './english-country-names.json';

const SPANISH_NAMES: Readonly<Record<string, string>> = names;

export const COUNTRY_CODES: readonly string[] = Object.keys(SPANISH_NAMES);

export const isCountryCode = (text: string): boolean => Object.hasOwn(SPANISH_NAMES, text);

export const spanishCountryName = (code: string): string => SPANISH_NAMES[code] ?? code;

/** `code` must be trimmed, so that on Spark it cannot match across the space between two codes. */
export const isCountry = (code: Sql): Sql =>
  byEngine({
    // A long IN list would become a join, which may reorder rows.
    duckdb: sql`(try_cast(${code} AS ENUM(${join(COUNTRY_CODES)})) IS NOT NULL)`,
    spark: sql`coalesce(length(${code}) = 2 AND contains(${COUNTRY_CODES.join(' ')}, ${code}), false)`,
  });

const [ACCENTED, UNACCENTED] = ['ÁÀÂÃÅÇÉÈÊÍÎÑÓÔÕÚÜ.', 'AAAAACEEEIINOOOUU'];

const OTHER_NAMES: Readonly<Record<string, string>> = {
  US: 'EEUU|EE UU|EUA|USA|Estados Unidos de América|United States of America',
  DO: 'Rep Dominicana|Rep. Dom.',
  TT: 'Trinidad and Tobago',
  SV: 'Salvador',
};

/** As SQL's `translate` does it below. */
const keyOf = (name: string): string =>
  [...name.toUpperCase()]
    .map((sign) => (ACCENTED.includes(sign) ? (UNACCENTED[ACCENTED.indexOf(sign)] ?? '') : sign))
    .join('');

const CODE_OF_NAME = new Map(
  [SPANISH_NAMES, englishNames, OTHER_NAMES].flatMap((table) =>
    Object.entries(table).flatMap(([code, list]) => list.split('|').map((name) => [keyOf(name), code] as const)),
  ),
);

export const isCountryName = (text: string): boolean => CODE_OF_NAME.has(keyOf(text.trim().normalize('NFC')));

/** The code of the country with this name, which must be clean and in upper case; NULL for any other text. */
export function countryOfName(name: Sql): Sql {
  const key = sql`translate(${name}, ${ACCENTED}, ${UNACCENTED})`;
  return byEngine({
    duckdb: sql`[${join([...CODE_OF_NAME.values()])}][enum_code(try_cast(${key} AS ENUM(${join([...CODE_OF_NAME.keys()])}))) + 1]`,
    spark: sql`try_element_at(map(${join([...CODE_OF_NAME].flat())}), ${key})`,
  });
}
