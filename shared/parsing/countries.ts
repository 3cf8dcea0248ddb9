import { byEngine, join, sql, type Sql } from '../sql/sql';
// ISO 3166-1 with Unicode CLDR's Spanish names. Stored, so that output does not change with the runtime's ICU data.
import names from './country-names.json';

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
