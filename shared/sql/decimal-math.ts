// Exact price arithmetic. A 28-digit price times 15-digit units passes both engines' 38 digits, and DuckDB
// divides decimals as doubles. So each result is first cut at a finer scale than needed, then rounded once.
import { cases, when } from './compose';
import { decimalType } from './functions';
import { byEngine, exactNumber, sql, type Sql } from './sql';

export interface Operands {
  /** DECIMAL(38,18), under 10^10 in size. */
  price: Sql;
  /** The same price as DECIMAL(18,6) where it fits, else NULL. It keeps everyday rows in 64-bit arithmetic. */
  shortPrice: Sql;
  /** DECIMAL(18,6), under 10^9 in size. */
  units: Sql;
}

export const AMOUNT_PRECISION = 21;

const tenTo = (power: number): Sql =>
  exactNumber(power >= 0 ? `1${'0'.repeat(power)}` : `0.${'0'.repeat(-power - 1)}1`);

export const roundAmount = (value: Sql, places: number): Sql =>
  sql`CAST(round(${value}, ${places}) AS ${decimalType(AMOUNT_PRECISION, places)})`;

const isEveryday = ({ shortPrice, units }: Operands): Sql =>
  sql`${shortPrice} BETWEEN 0 AND 999999 AND ${units} BETWEEN 0 AND 999999`;

/** DuckDB's 128-bit view of the operands: the price's whole part, its 18 places, and the units in millionths. */
function integersOf({ price, units }: Operands): Record<'whole' | 'places' | 'millionths', Sql> {
  return {
    whole: sql`CAST(trunc(${price}) AS HUGEINT)`,
    places: sql`CAST((${price} - trunc(${price})) * ${tenTo(18)} AS HUGEINT)`,
    millionths: sql`CAST(CAST(${units} AS DECIMAL(38, 6)) * ${tenTo(6)} AS HUGEINT)`,
  };
}

const fromMillionths = (integer: Sql): Sql => sql`CAST(${integer} AS DECIMAL(32, 0)) * ${tenTo(-6)}`;

/** price × units, rounded half away from zero. */
export function exactProduct(operands: Operands, scale: number): Sql {
  const { price, shortPrice, units } = operands;
  const { whole, places, millionths } = integersOf(operands);
  const duckdb = when(
    sql`${isEveryday(operands)} AND ${units} % 1 = 0`,
    roundAmount(sql`${shortPrice} * CAST(${units} AS INTEGER)`, scale),
    roundAmount(fromMillionths(sql`${whole} * ${millionths} + ${places} * ${millionths} // ${tenTo(18)}`), scale),
  );
  const size = sql`CAST(abs(${units}) AS DECIMAL(15, 6))`;
  const wholePart = sql`CAST(floor(abs(${price})) AS DECIMAL(10, 0)) * ${size}`;
  const placesPart = sql`floor(CAST(abs(${price}) % 1 AS DECIMAL(18, 18)) * ${size}, 6)`;
  const spark = roundAmount(
    sql`(${wholePart} + ${placesPart}) * CAST(sign(${price}) * sign(${units}) AS TINYINT)`,
    scale,
  );
  return byEngine({ duckdb, spark });
}

/** price ÷ units, rounded half away from zero to at most 5 places; NULL where units is 0. */
export function exactQuotient(operands: Operands, scale: number): Sql {
  const { price, shortPrice, units } = operands;
  const { whole, places, millionths } = integersOf(operands);
  const scaled = (value: Sql): Sql => sql`CAST(${value} * ${tenTo(6)} AS BIGINT)`;
  const everyday = sql`${scaled(shortPrice)} * ${tenTo(scale + 1)} // ${scaled(units)}`;
  const duckdb = cases(
    [
      [sql`${units} = 0`, null],
      [isEveryday(operands), roundAmount(sql`CAST(${everyday} AS DECIMAL(18, 0)) * ${tenTo(-scale - 1)}`, scale)],
    ],
    roundAmount(fromMillionths(sql`(${whole} * ${tenTo(18)} + ${places}) // (${millionths} * ${tenTo(6)})`), scale),
  );
  // Taking off the remainder first leaves Spark's division nothing to round.
  const dividend = sql`CAST(CAST(${price} AS DECIMAL(28, 18)) * ${tenTo(6)} AS DECIMAL(28, 12))`;
  const divisor = sql`CAST(nullif(${units}, 0) AS DECIMAL(18, 6))`;
  const spark = roundAmount(fromMillionths(sql`(${dividend} - ${dividend} % ${divisor}) / ${divisor}`), scale);
  return byEngine({ duckdb, spark });
}
