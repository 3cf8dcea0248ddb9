// Rows as the ERP itself writes them: every cell is plain. A file of only such rows needs none of the tolerant
// parsers, and most of its stored columns follow from the others.
import { FIELD, FIELDS, type Field } from '../catalogue/fields';
import { when, type Stage } from '../sql/compose';
import { asText } from '../sql/functions';
import { name, sql, type Sql } from '../sql/sql';
import type { DecimalMark } from './amounts';
import { plainCell, PRICE_TYPE, SPARK_ZERO } from './cells';
import { PLAIN_TEXT } from './text';

/** A plain text cell, or an empty one. It may still break a rule. */
export const plainTextPattern = (kind: keyof typeof PLAIN_TEXT): RegExp =>
  new RegExp(`^(?![Nn][Uu][Ll][Ll]$)${PLAIN_TEXT[kind]}$`);

const TEXT_FIELDS = FIELDS.filter(({ kind }) => kind === 'label' || kind === 'code');
/** In place of a length, for the one plain spelling that does not follow from its value. */
export const SPARK_ZERO_MARK = 127;

const typedAmount = (field: Field, decimal: DecimalMark): Sql =>
  when(
    sql`${name(`${field.column}_length`)} = ${SPARK_ZERO_MARK}`,
    SPARK_ZERO,
    decimal === 'point' ? null : sql`replace(${plainCell(field)}, '.', ',')`,
  );

/** The other columns of `readingStages`, from the values and the lengths of the amounts. */
export const impliedColumns = (decimal: DecimalMark): Stage => ({
  plain_text: sql`true`,
  ...Object.fromEntries(TEXT_FIELDS.map(({ column }) => [`${column}_typed`, asText(null)])),
  price: sql`CAST(price_short AS ${PRICE_TYPE})`,
  price_typed: typedAmount(FIELD.precio, decimal),
  quantity_typed: typedAmount(FIELD.cantidad, decimal),
  price_rounded: sql`false`,
  quantity_rounded: sql`false`,
});
