// Rows as the ERP itself writes them: every cell is plain. A file of only such rows needs none of the tolerant
// parsers, and most of its stored columns follow from the others.
import { isCountry } from '../catalogue/countries';
import { FIELD, FIELDS, type Field } from '../catalogue/fields';
import { when, type Stage } from '../sql/compose';
import { asText } from '../sql/functions';
import { sql } from '../sql/sql';
import { plainAmountPattern } from './amounts';
import { PRICE_TYPE, QUANTITY_TYPE, rawCell, SPARK_ZERO } from './cells';
import { plainDate } from './dates';
import { PLAIN_TEXT } from './text';

/** A plain cell, or an empty one, as a JavaScript pattern. It may still break a rule. */
export function plainCellPattern({ kind }: Field): string {
  if (kind === 'date') return '(?:[0-9]{8})?';
  if (kind === 'amount') return `(?:(?:-(?=[1-9]))?${plainAmountPattern('point')}|${SPARK_ZERO})?`;
  return `(?![Nn][Uu][Ll][Ll]\\b)${PLAIN_TEXT[kind]}`;
}

const TEXT_FIELDS = FIELDS.filter(({ kind }) => kind === 'label' || kind === 'code');
/** In place of a length, for the one plain spelling that does not follow from its value. */
const SPARK_ZERO_MARK = -1;

function amountColumns(field: Field, value: string): Stage {
  const cell = rawCell(field);
  const isSparkZero = sql`${cell} = ${SPARK_ZERO}`;
  return {
    [value]: when(isSparkZero, 0, sql`try_cast(${cell} AS ${QUANTITY_TYPE})`),
    [`${field.column}_length`]: sql`try_cast(${when(isSparkZero, SPARK_ZERO_MARK, sql`length(${cell})`)} AS TINYINT)`,
  };
}

/** The columns of `readingStages` that plain rows must store. The patterns are not checked here. */
export const PLAIN_STAGES: readonly Stage[] = [
  {
    ...Object.fromEntries(TEXT_FIELDS.map((field) => [field.column, rawCell(field)])),
    ...amountColumns(FIELD.precio, 'price_short'),
    ...amountColumns(FIELD.cantidad, 'quantity'),
    date: plainDate(rawCell(FIELD.fecha_proceso)),
  },
  { known_country: isCountry(sql`country`), date_typed: when(sql`date IS NULL`, rawCell(FIELD.fecha_proceso)) },
];

/** The other stored columns, from those. */
export const IMPLIED_COLUMNS: Stage = {
  plain_text: sql`true`,
  ...Object.fromEntries(TEXT_FIELDS.map(({ column }) => [`${column}_typed`, asText(null)])),
  price: sql`CAST(price_short AS ${PRICE_TYPE})`,
  price_typed: when(sql`price_length = ${SPARK_ZERO_MARK}`, SPARK_ZERO),
  quantity_typed: when(sql`quantity_length = ${SPARK_ZERO_MARK}`, SPARK_ZERO),
  price_rounded: sql`false`,
  quantity_rounded: sql`false`,
};
