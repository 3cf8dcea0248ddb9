import type { Choices } from './choices';
import { cases, when } from '../sql/compose';
import { AMOUNT_PRECISION } from '../sql/decimal-math';
import { asInstant, asText, compactDate, lookUp, weekday } from '../sql/functions';
import { sql, type Sql } from '../sql/sql';
import { decimalText, plainDecimal, type ColumnType, type OutputColumn } from './column-types';
import * as computed from './computed';
import { spanishCountryName } from '../parsing/countries';

export interface RunContext {
  settings: Choices;
  /** The run's time, as ISO text in UTC. */
  timestamp: Sql;
  /** The name of the file that a row came from. */
  sourceFile: Sql;
  /** Every country that may occur. */
  countries: readonly string[];
}

export interface ColumnOptions {
  places?: number | undefined;
  deliveryType?: string;
}

type Definition = Omit<OutputColumn, 'name'>;

interface CatalogueColumn {
  about: string;
  define: (context: RunContext, options: ColumnOptions) => Definition;
}

const QUANTITY: ColumnType = 'decimal(18,6)';
const DAY_NAMES = ['Domingo', 'Lunes', 'Martes', 'Miércoles', 'Jueves', 'Viernes', 'Sábado'];

const column = (type: ColumnType, about: string, value: Sql | ((settings: Choices) => Sql)): CatalogueColumn => ({
  about,
  define: ({ settings }) => ({ type, value: typeof value === 'function' ? value(settings) : value }),
});

const userText = (about: string, value: Sql): CatalogueColumn => ({
  about,
  define: () => ({ type: 'string', value, untrusted: true }),
});

/** Every value that a profile can give a column. */
export const COLUMNS = {
  country: column('string', 'The country code', sql`country`),
  country_name: {
    about: 'The country, in Spanish',
    define: ({ countries }) => ({
      type: 'string',
      value: lookUp(
        sql`country`,
        countries.map((code) => [code, spanishCountryName(code)]),
      ),
    }),
  },
  region: userText("The route's first two characters; `ND` without a route", computed.REGION),
  date: column('date', 'The date', sql`date`),
  date_text: column('string', 'The date as `YYYYMMDD`', compactDate(sql`date`)),
  year: column('integer', 'The year', sql`year(date)`),
  quarter: column('integer', 'The quarter', sql`quarter(date)`),
  month: column('integer', 'The month', sql`month(date)`),
  week: column('integer', 'The ISO week', sql`weekofyear(date)`),
  day: column('integer', 'The day of the month', sql`day(date)`),
  weekday: column('integer', 'The day of the week; Sunday is 1', weekday(sql`date`)),
  weekday_name: column(
    'string',
    'The day of the week, in Spanish',
    cases(DAY_NAMES.map((day, index) => [sql`${weekday(sql`date`)} = ${index + 1}`, day])),
  ),
  month_period: column(
    'string',
    '`INICIO_MES`, `MEDIADOS_MES` or `FIN_MES`, by `thresholds.month`',
    computed.monthPeriod,
  ),
  transport: userText('The transport', sql`transport`),
  route: userText('The route', sql`route`),
  material: userText('The material', sql`material`),
  delivery_type: userText('The delivery type', sql`delivery_type`),
  delivery_category: column('string', '`RUTINA` or `BONIFICACION`', (settings) =>
    when(computed.isRoutine(settings), 'RUTINA', 'BONIFICACION'),
  ),
  is_routine: column('boolean', 'The type is a routine one', computed.isRoutine),
  is_bonus: column('boolean', 'The type is a bonus one', computed.isBonus),
  is_type: {
    about: 'The delivery has this type; one column for each configured type',
    define: (_, { deliveryType = '' }) => ({ type: 'boolean', value: sql`delivery_type = ${deliveryType}` }),
  },
  quantity: column(QUANTITY, 'The quantity as read', sql`quantity`),
  unit: userText('The unit as read', sql`unit`),
  units: column(QUANTITY, "Quantity × the unit's factor", sql`units`),
  base_unit: column('string', 'Always `ST`', sql`'ST'`),
  routine_units: column(QUANTITY, 'The units of a routine delivery, or 0', (settings) =>
    when(computed.isRoutine(settings), sql`units`, 0),
  ),
  bonus_units: column(QUANTITY, 'The units of a bonus delivery, or 0', (settings) =>
    when(computed.isBonus(settings), sql`units`, 0),
  ),
  volume_band: column('string', '`BAJO`, `MEDIO`, `ALTO` or `MUY_ALTO`, by `thresholds.volume`', computed.volumeBand),
  price: {
    about: 'The price as read',
    define: () => ({
      type: 'decimal(38,18)',
      value: sql`price`,
      // The short form prints several times faster.
      text: sql`coalesce(${decimalText(sql`price_short`, 18, 6)}, ${plainDecimal(sql`price`)})`,
    }),
  },
  unit_price: {
    about: 'Price ÷ units, or ÷ quantity with `unit_price_basis: quantity`; empty where that is 0',
    define: ({ settings }, { places = computed.UNIT_PRICE_PLACES }) => ({
      type: `decimal(${AMOUNT_PRECISION},${places})`,
      value: computed.unitPrice(settings, places),
    }),
  },
  total: column(
    `decimal(${AMOUNT_PRECISION},${computed.TOTAL_PLACES})`,
    'Price × units, or the price with `total_basis: line`',
    sql`total`,
  ),
  is_free: column('boolean', 'The price is 0', computed.IS_FREE),
  is_high_value: column('boolean', 'The total is over `thresholds.high_value`', computed.isHighValue),
  quality_flag: column(
    'string',
    '`VALID` where price and quantity are over 0 and there is a material, else `REVIEW`',
    when(sql`price > 0 AND quantity > 0 AND material IS NOT NULL`, 'VALID', 'REVIEW'),
  ),
  source_file: {
    about: "The input file's name",
    define: ({ sourceFile }) => ({ type: 'string', value: sourceFile, untrusted: true, isOfRun: true }),
  },
  run_timestamp: {
    about: "The run's time, in UTC",
    define: ({ timestamp }) => ({
      type: 'timestamp',
      value: asInstant(timestamp),
      text: asText(timestamp),
      isOfRun: true,
    }),
  },
  run_date: {
    about: "The run's day in UTC, as `YYYY-MM-DD`",
    define: ({ timestamp }) => ({ type: 'string', value: sql`left(${timestamp}, 10)`, isOfRun: true }),
  },
} satisfies Record<string, CatalogueColumn>;

export type ColumnId = keyof typeof COLUMNS;

export const COLUMN_IDS = Object.keys(COLUMNS) as [ColumnId, ...ColumnId[]];
