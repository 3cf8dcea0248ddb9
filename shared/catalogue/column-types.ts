import { cases, when } from '../sql/compose';
import { asText, decimalType, matches, TEXT, trimEnd } from '../sql/functions';
import { byEngine, exactNumber, sql, type Sql } from '../sql/sql';

/** A decimal of up to this many digits has 64 bits. */
export const NARROW_DIGITS = 18;
const USUAL_PLACES = 4;

/** Spelled as in a Delta Lake schema. */
export type ColumnType =
  'string' | 'integer' | 'long' | 'boolean' | 'date' | 'timestamp' | `decimal(${number},${number})`;

export interface OutputColumn {
  name: string;
  type: ColumnType;
  value: Sql;
  /** The value as CSV text, where casting it is not enough. */
  text?: Sql;
  /** Text that comes from the user's file, and so might look like a formula. */
  untrusted?: boolean;
  /** It tells of the run and not of the delivery, so exports are compared without it. */
  isOfRun?: boolean;
}

export function decimalSize(type: ColumnType): [precision: number, scale: number] | undefined {
  const size = /^decimal\((\d+),(\d+)\)$/.exec(type);
  return size ? [Number(size[1]), Number(size[2])] : undefined;
}

export const isNumeric = (type: ColumnType): boolean => type === 'integer' || type === 'long' || !!decimalSize(type);

export function sqlType(type: ColumnType): Sql {
  const size = decimalSize(type);
  if (size) return decimalType(...size);
  if (type === 'long') return sql`BIGINT`;
  if (type === 'integer') return sql`INTEGER`;
  if (type === 'boolean') return sql`BOOLEAN`;
  if (type === 'date') return sql`DATE`;
  return type === 'string' ? TEXT : sql`TIMESTAMPTZ`;
}

export const typedValue = ({ type, value }: OutputColumn): Sql =>
  type === 'timestamp' ? value : sql`CAST(${value} AS ${sqlType(type)})`;

export const plainDecimal = (value: Sql): Sql => trimEnd(trimEnd(asText(value), '0'), '.');

/**
 * `plainDecimal` for a column of this size. DuckDB writes a narrow decimal at its last place ten times sooner than it
 * writes a wide one, or trims a text. `value` is named several times, so it should be cheap.
 */
export function decimalText(value: Sql, precision: number, scale: number): Sql {
  const narrow = precision > NARROW_DIGITS ? sql`TRY_CAST(${value} AS ${decimalType(NARROW_DIGITS, scale)})` : value;
  const endsAt = (places: number): [Sql, Sql] => [
    sql`${narrow} % ${exactNumber((10 ** -places).toFixed(places))} = 0`,
    asText(sql`CAST(${narrow} AS ${decimalType(NARROW_DIGITS, places)})`),
  ];
  const branches = Array.from({ length: Math.min(scale, USUAL_PLACES) + 1 }, (_, places) => endsAt(places));
  return byEngine({ duckdb: cases(branches, plainDecimal(value)), spark: plainDecimal(value) });
}

/** The value as CSV and the window show it: plain decimals, ISO dates, `true` and `false`. */
export function textValue(column: OutputColumn): Sql {
  if (column.text) return column.text;
  const [precision = 0, scale] = decimalSize(column.type) ?? [];
  return scale ? decimalText(typedValue(column), precision, scale) : asText(typedValue(column));
}

const FORMULA = '(?:[\t\r]|[ \n]*[-=+@])[\\s\\S]*';
const PLAIN_NUMBER = ' *[-+]?(?:[0-9][0-9.,]*|[.,][0-9]+)(?:[eE][-+]?[0-9]+)? *';

/** Text that a spreadsheet would run. */
export const FORMULA_TEXT = new RegExp(`^(?!(?:${PLAIN_NUMBER})$)${FORMULA}`);

const escapeFormula = (text: Sql): Sql =>
  when(
    // Every formula sorts before "A" and none starts with a digit, so most cells never meet the patterns.
    sql`(${text} < '0' OR ${text} BETWEEN '=' AND 'A') AND ${matches(text, FORMULA)} AND NOT ${matches(text, PLAIN_NUMBER)}`,
    sql`concat(${"'"}, ${text})`,
    text,
  );

/** The text that `csvValue` was given. */
export const withoutFormulaMark = (cell: Sql): Sql =>
  when(sql`starts_with(${cell}, ${"'"}) AND ${escapeFormula(sql`${cell}[2:]`)} = ${cell}`, sql`${cell}[2:]`, cell);

export const csvValue = (column: OutputColumn, escapeFormulas: boolean): Sql =>
  escapeFormulas && column.untrusted ? escapeFormula(textValue(column)) : textValue(column);
