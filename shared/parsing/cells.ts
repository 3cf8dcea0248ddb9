// From a row's nine cells (`raw_<header>`) to its values, and back to the cells as typed.
// Most cells are "plain": they cast directly, skip the tolerant parsers, and need no copy of their text.
import { restored, type Restoration } from './codes';
import { countryOfName, isCountry } from './countries';
import { FIELD, FIELDS, isText, type Field, type Header } from './fields';
import { cases, when, zipStages, type Stage } from '../sql/compose';
import { afterStages, asText, compactDate, decimalType, matches } from '../sql/functions';
import { join, name, sql, type Sql } from '../sql/sql';
import {
  amountDigitStages,
  digitsAs,
  hasMorePlaces,
  isPlainAmount,
  PLAIN_AMOUNT,
  plainAmountPattern,
  PRICE_PLACES,
  QUANTITY_PLACES,
  type DecimalMark,
} from './amounts';
import { dayText, plainDate, plainIsoDate, writtenDateStages, type DateNotation } from './dates';
import { cleanCell, nothingPattern, PLAIN_TEXT, plainNothingPattern } from './text';

/** How one file writes its values. */
export interface Notation extends DateNotation {
  decimal: DecimalMark;
  /** The file is gone and its mark with it. An amount is then read with either, unless that gives two values. */
  isDecimalUnknown?: boolean;
  /** Its words for nothing. */
  missing?: readonly string[];
  countryNames?: boolean;
  /** What to undo in each column of codes. */
  restored?: Partial<Record<Header, Restoration[]>>;
}

export const NOTATION_BITS = { comma: 1, mdy: 2, ymd: 4, dayNumbers: 8 } as const;

/** Travels with a row, so that an own rule can read its other columns as numbers or dates. */
export const notationBits = ({ decimal, dateOrder, dayNumbers }: Notation): number =>
  (decimal === 'comma' ? NOTATION_BITS.comma : 0) +
  (dateOrder === 'dmy' ? 0 : NOTATION_BITS[dateOrder]) +
  (dayNumbers ? NOTATION_BITS.dayNumbers : 0);

export const PRICE_TYPE: Sql = decimalType(38, PRICE_PLACES);
export const QUANTITY_TYPE: Sql = decimalType(18, QUANTITY_PLACES);
const PRICE_LIMIT = 10_000_000_000;
/** How Spark writes a zero, and so a tenth of a typical file. */
const SPARK_ZERO = '0E-18';

const notationOf = (notation: Notation): Sql => sql`CAST(${notationBits(notation)} AS TINYINT)`;

export const rawCell = (field: Field): Sql => name(`raw_${field.header}`);
const part = (field: Field, suffix: string): Sql => name(`${field.column}_${suffix}`);

/** The value of a label or a code, from its cell. */
export function textOf(field: Field, cell: Sql, notation: Notation): Sql {
  const { missing = [], countryNames, restored: damage = {} } = notation;
  const text = cleanCell(field, cell);
  const value =
    countryNames && field.header === 'pais'
      ? sql`coalesce(${countryOfName(text)}, ${text})`
      : restored(text, damage[field.header] ?? []);
  return when(sql`NOT ${matches(text, nothingPattern(missing))}`, value);
}

const plainText = ({ header, kind }: Field): string =>
  header === 'pais' ? '[A-Z][A-Z]' : PLAIN_TEXT[kind === 'label' ? kind : 'code'];

function textStages(notation: Notation): Stage[] {
  const fields = FIELDS.filter(isText);
  const joined = sql`concat('|', ${join(
    fields.map((field) => sql`coalesce(${rawCell(field)}, '')`),
    sql`, '|', `,
  )}, '|')`;
  const plain = matches(sql`text_cells`, `[|]${fields.map((field) => `(?:${plainText(field)})?[|]`).join('')}`);
  const hasNothing = matches(sql`text_cells`, `.*[|]${plainNothingPattern(notation.missing ?? [])}[|].*`);
  const values = fields.flatMap((field): [string, Sql][] => [
    [field.column, when(sql`plain_text`, rawCell(field), textOf(field, rawCell(field), notation))],
    [`${field.column}_typed`, when(sql`NOT plain_text`, rawCell(field))],
  ]);
  return [
    { text_cells: joined, notation: notationOf(notation) },
    { plain_text: sql`${plain} AND NOT ${hasNothing}` },
    Object.fromEntries(values),
    { known_country: isCountry(sql`country`) },
  ];
}

function dateStages(notation: Notation): Stage[] {
  const cell = rawCell(FIELD.fecha_proceso);
  return [
    { plain_date: plainDate(cell) },
    { date_text: when(sql`plain_date IS NULL`, dayText(cell)) },
    ...writtenDateStages(notation),
    { date: sql`coalesce(plain_date, written_date)`, date_typed: when(sql`plain_date IS NULL`, cell) },
  ];
}

const plainAmount = (cell: Sql, decimal: DecimalMark): Sql =>
  sql`CAST(${decimal === 'point' ? cell : sql`replace(${cell}, ',', '.')`} AS ${QUANTITY_TYPE})`;

/** With its value, this is enough to spell a plain amount again; see `plainCell`. */
const lengthOf = (cell: Sql, isPlain: Sql, decimal: DecimalMark): Sql =>
  sql`CAST(${when(isPlain, sql`length(${cell}) * ${decimal === 'point' ? 1 : -1}`, 0)} AS TINYINT)`;

function digitsWithEitherMark(field: Field): Stage[] {
  const [point, comma] = (['point', 'comma'] as const).map((decimal) =>
    afterStages(amountDigitStages(field, rawCell(field), decimal, sql`false`), part(field, 'digits')),
  ) as [Sql, Sql];
  const [one, other] = [part(field, 'with_point'), part(field, 'with_comma')];
  const isAgreed = sql`coalesce(TRY_CAST(${one} AS ${PRICE_TYPE}) = TRY_CAST(${other} AS ${PRICE_TYPE}), true)`;
  return [
    { [`${field.column}_with_point`]: point, [`${field.column}_with_comma`]: comma },
    { [`${field.column}_digits`]: when(isAgreed, sql`coalesce(${one}, ${other})`) },
  ];
}

function amountStages(field: Field, { decimal, isDecimalUnknown }: Notation): Stage[] {
  const [cell, plain, digits] = [rawCell(field), part(field, 'plain'), part(field, 'digits')];
  const direct = (otherwise: Sql): Sql =>
    cases(
      [
        [plain, plainAmount(cell, decimal)],
        [sql`${cell} = ${SPARK_ZERO}`, 0],
      ],
      otherwise,
    );
  const short = digitsAs(digits, QUANTITY_TYPE, QUANTITY_PLACES);
  const places = field.header === 'precio' ? PRICE_PLACES : QUANTITY_PLACES;
  const stages: Stage[] = [
    { [`${field.column}_plain`]: isDecimalUnknown ? sql`false` : isPlainAmount(cell, decimal) },
    ...(isDecimalUnknown
      ? digitsWithEitherMark(field)
      : amountDigitStages(field, cell, decimal, sql`(${plain} OR ${cell} = ${SPARK_ZERO})`)),
    {
      [`${field.column}_typed`]: when(sql`NOT ${plain} AND ${cell} <> ${SPARK_ZERO}`, cell),
      [`${field.column}_length`]: lengthOf(cell, plain, decimal),
      [`${field.column}_rounded`]: sql`coalesce(${hasMorePlaces(digits, places)}, false)`,
    },
  ];
  if (field.header !== 'precio') return [...stages, { quantity: direct(short) }];
  return [
    ...stages,
    { price_short: direct(when(sql`NOT ${hasMorePlaces(digits, QUANTITY_PLACES)}`, short)) },
    { any_price: sql`coalesce(CAST(price_short AS ${PRICE_TYPE}), ${digitsAs(digits, PRICE_TYPE, PRICE_PLACES)})` },
    { price: when(sql`price_plain OR abs(any_price) < ${PRICE_LIMIT}`, sql`any_price`) },
  ];
}

/** The amount in any other text, read as a price is. NULL where it is none. */
export function amountIn(text: Sql, decimal: DecimalMark): Sql {
  const stages = amountDigitStages(FIELD.precio, text, decimal, sql`false`);
  const written = afterStages(stages, digitsAs(part(FIELD.precio, 'digits'), PRICE_TYPE, PRICE_PLACES));
  return when(isPlainAmount(text, decimal), sql`CAST(${plainAmount(text, decimal)} AS ${PRICE_TYPE})`, written);
}

/** The date in any other text, read as the input's is, but in any year. NULL where it is none. */
export const dateIn = (text: Sql, notation: DateNotation): Sql =>
  sql`coalesce(${plainDate(text)}, ${afterStages([{ date_text: dayText(text) }, ...writtenDateStages(notation)], sql`any_date`)})`;

/** Matches a field's plain cells, but for the empty one. */
export function plainPattern(field: Field, { decimal, missing = [], swappedDates }: Notation): string {
  if (field.kind === 'date') return (swappedDates ? '99999999' : '9999(?:9999|-99-99)').replaceAll('9', '[0-9]');
  if (field.kind === 'amount') return `(?:${plainAmountPattern(decimal)}|${SPARK_ZERO})`;
  return `(?!${plainNothingPattern(missing)})${plainText(field)}`;
}

/** What `readingStages` comes to where the reader has seen that every cell is plain. */
export function plainStages(notation: Notation): Stage[] {
  const { decimal } = notation;
  const values: Stage = { plain_text: sql`true`, notation: notationOf(notation) };
  for (const field of FIELDS) {
    const [{ column, kind }, cell] = [field, rawCell(field)];
    if (kind === 'date') values.plain_date = plainDate(cell);
    else values[`${column}_typed`] = asText(null);
    if (isText(field)) values[column] = cell;
    if (kind !== 'amount') continue;
    values[column === 'price' ? 'price_short' : column] = plainAmount(cell, decimal);
    values[`${column}_length`] = lengthOf(cell, sql`${cell} <> ${SPARK_ZERO}`, decimal);
    values[`${column}_rounded`] = sql`false`;
  }
  const following = {
    known_country: isCountry(sql`country`),
    date: sql`coalesce(plain_date, ${plainIsoDate(rawCell(FIELD.fecha_proceso))})`,
    date_typed: when(sql`plain_date IS NULL`, rawCell(FIELD.fecha_proceso)),
    price: sql`CAST(price_short AS ${PRICE_TYPE})`,
  };
  return [values, following];
}

export const readingStages = (notation: Notation): Stage[] =>
  zipStages(
    textStages(notation),
    dateStages(notation),
    amountStages(FIELD.precio, notation),
    amountStages(FIELD.cantidad, notation),
  );

/** The columns of `readingStages` that are worth keeping for a field. */
export function storedColumns(field: Field): string[] {
  const { column, kind, header } = field;
  if (kind === 'date') return [column, `${column}_typed`];
  if (kind !== 'amount') return [column, `${column}_typed`, ...(header === 'pais' ? ['known_country'] : [])];
  return [
    column,
    `${column}_typed`,
    `${column}_length`,
    `${column}_rounded`,
    ...(header === 'precio' ? ['price_short'] : []),
  ];
}

export const STORED_COLUMNS: readonly string[] = ['plain_text', 'notation', ...FIELDS.flatMap(storedColumns)];

/** A plain cell as typed, from its value. An amount's length is negative with a decimal comma, and 0 for Spark's zero. */
function plainCell(field: Field): Sql {
  if (field.kind === 'date') return compactDate(sql`date`);
  if (field.kind !== 'amount') return name(field.column);
  const [short, length] = [field.header === 'precio' ? sql`price_short` : sql`quantity`, part(field, 'length')];
  const digits = sql`left(${asText(short)} || ${'0'.repeat(PLAIN_AMOUNT.zeros)}, abs(${length}))`;
  return cases([
    [sql`${length} > 0`, digits],
    [sql`${length} < 0`, sql`replace(${digits}, '.', ',')`],
    [sql`${short} IS NOT NULL`, SPARK_ZERO],
  ]);
}

/** A cell exactly as it stood in the file, from the stored columns. */
export const typedCell = (field: Field): Sql => sql`coalesce(${part(field, 'typed')}, ${plainCell(field)})`;

/** The value of a label or a code; the cleaned cell of a date or an amount, which may have no value. */
export const cleanTypedCell = (field: Field): Sql =>
  isText(field)
    ? name(field.column)
    : when(sql`${part(field, 'typed')} IS NULL`, plainCell(field), cleanCell(field, part(field, 'typed')));
