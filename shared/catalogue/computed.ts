import { QUANTITY_TYPE } from '../parsing/cells';
import type { Choices } from './choices';
import { cases, oneOf, when, type Stage } from '../sql/compose';
import { exactProduct, exactQuotient, roundAmount, type Operands } from '../sql/decimal-math';
import { exactNumber, sql, type Sql } from '../sql/sql';

export const TOTAL_PLACES = 2;
export const UNIT_PRICE_PLACES = 4;
export const VOLUME_BANDS = ['BAJO', 'MEDIO', 'ALTO', 'MUY_ALTO'] as const;
export const MONTH_PERIODS = ['INICIO_MES', 'MEDIADOS_MES', 'FIN_MES'] as const;

const MILLION = 1_000_000n;
const UNITS_LIMIT = 1_000_000_000n;
const OPERANDS: Operands = { price: sql`price`, shortPrice: sql`price_short`, units: sql`units` };

/** Settings hold at most 15 digits, which a JavaScript number carries exactly. */
const exactSetting = (value: number): Sql => exactNumber(value.toFixed(6).replace(/\.?0+$/, ''));

/** The smallest quantity that, times this factor and rounded to six places, makes 10^9 units. */
function quantityLimit(factor: number): Sql {
  const millionths = BigInt(factor.toFixed(6).replace('.', ''));
  const product = UNITS_LIMIT * MILLION * MILLION - MILLION / 2n;
  const largest = 10n ** 18n - 1n;
  const limit = (product + millionths - 1n) / millionths;
  return exactNumber(
    String(limit < largest ? limit : largest)
      .padStart(7, '0')
      .replace(/\d{6}$/, '.$&'),
  );
}

const byUnit = (settings: Choices, resultFor: (factor: number) => Sql, otherwise: Sql | null = null): Sql =>
  cases(
    Object.entries(settings.unit_factors).map(([unit, factor]) => [sql`unit = ${unit}`, resultFor(factor)]),
    otherwise,
  );

export const hasListFactors = ({ lists }: Choices): boolean =>
  Object.values(lists).some(({ unit_factors: factors }) => Object.keys(factors).length);

/** A list's factor beats that of the settings. */
const byFactor = (settings: Choices, ofList: Sql | boolean, ofSettings: Sql): Sql =>
  hasListFactors(settings) ? when(sql`list_factor IS NOT NULL`, ofList, ofSettings) : ofSettings;

const LIST_UNITS_FIT = sql`abs(list_units) < ${Number(UNITS_LIMIT)}`;

export const hasFactor = (settings: Choices): Sql =>
  byFactor(settings, true, oneOf(sql`unit`, Object.keys(settings.unit_factors)));

export const isQuantityInRange = (settings: Choices): Sql =>
  byFactor(settings, LIST_UNITS_FIT, sql`abs(quantity) < ${byUnit(settings, quantityLimit, quantityLimit(1))}`);

function timesFactor(factor: number): Sql {
  const product = Number.isInteger(factor)
    ? sql`quantity * ${factor}`
    : sql`round(CAST(quantity AS DECIMAL(19, 6)) * ${exactSetting(factor)}, 6)`;
  return when(sql`abs(quantity) < ${quantityLimit(factor)}`, sql`CAST(${product} AS ${QUANTITY_TYPE})`);
}

export const isRoutine = (settings: Choices): Sql => oneOf(sql`delivery_type`, settings.delivery_types.routine);
export const isBonus = (settings: Choices): Sql => oneOf(sql`delivery_type`, settings.delivery_types.bonus);

export const unitPrice = ({ unit_price_basis: basis }: Choices, places: number): Sql =>
  exactQuotient(basis === 'quantity' ? { ...OPERANDS, units: sql`quantity` } : OPERANDS, places);

export const totalOf = ({ total_basis: basis }: Choices): Sql =>
  basis === 'line' ? roundAmount(sql`price`, TOTAL_PLACES) : exactProduct(OPERANDS, TOTAL_PLACES);

/** Adds `units` and `total`, which are NULL for rows that a fixed rule leaves without them. */
export const computedStages = (settings: Choices): Stage[] => [
  { units: byFactor(settings, when(LIST_UNITS_FIT, sql`list_units`), byUnit(settings, timesFactor)) },
  { total: totalOf(settings) },
];

export function volumeBand({ thresholds: { volume } }: Choices): Sql {
  const limits = [volume.low, volume.medium, volume.high];
  return cases(
    limits.map((limit, at) => [sql`units <= ${exactSetting(limit)}`, VOLUME_BANDS[at] ?? null]),
    VOLUME_BANDS[3],
  );
}

export function monthPeriod({ thresholds: { month } }: Choices): Sql {
  const limits = [month.start, month.middle];
  return cases(
    limits.map((limit, at) => [sql`day(date) <= ${limit}`, MONTH_PERIODS[at] ?? null]),
    MONTH_PERIODS[2],
  );
}

export const REGION: Sql = sql`coalesce(left(route, 2), 'ND')`;
export const IS_FREE: Sql = sql`price = 0`;
export const isHighValue = (settings: Choices): Sql => sql`total > ${exactSetting(settings.thresholds.high_value)}`;
