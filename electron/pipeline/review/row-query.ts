// Rows as the window and saved sheets show them: their cells as text, and each reason with its offending value.
import { rulesOf } from '../../../shared/catalogue/all-rules';
import { plainDecimal, textValue, type OutputColumn } from '../../../shared/catalogue/column-types';
import { FIELDS, type Field } from '../../../shared/parsing/fields';
import { keptColumns } from '../../../shared/catalogue/output-columns';
import { HAS_USUAL_PRICE } from '../../../shared/catalogue/price-outliers';
import { hasReason } from '../../../shared/catalogue/verdict';
import { typedCell } from '../../../shared/parsing/cells';
import type { Reason, Row } from '../../../shared/review';
import { when } from '../../../shared/sql/compose';
import { asText } from '../../../shared/sql/functions';
import { join, name, sql, type Sql } from '../../../shared/sql/sql';
import type { Dataset } from '../dataset/dataset';
import { fileName, lineOf, twinLocation } from '../dataset/rows/loaded-file';

interface Offence extends Omit<Reason, 'value'> {
  applies: Sql;
  value: Sql;
}

/** Every way in which a row can be held back or flagged. */
export function offences({ settings, files }: Dataset): Offence[] {
  return rulesOf(settings).flatMap(({ id: rule, bit, tests, severity }): Offence[] => {
    const applies = hasReason({ bit });
    if (severity === 'off') return [];
    if (rule === 'price_outlier') return [{ rule, field: 'precio', applies, value: plainDecimal(sql`price`) }];
    if (!tests.length)
      return [{ rule, field: null, applies, value: rule === 'duplicate' ? twinLocation(files) : asText(null) }];
    return tests.map(({ column: field, fails, value }) => ({
      rule,
      field,
      applies: tests.length > 1 ? sql`${applies} AND ${fails}` : applies,
      value,
    }));
  });
}

const USUAL_PRICE = sql`(SELECT ${plainDecimal(sql`CAST(any_value(usual_price) AS DECIMAL(18, 4))`)} FROM usual_prices WHERE ${HAS_USUAL_PRICE})`;

/** For people: a cell's value, or else its text as typed. */
export function readableCell(field: Field): Sql {
  const value = name(field.column);
  return sql`coalesce(${field.kind === 'amount' ? plainDecimal(value) : asText(value)}, ${typedCell(field)})`;
}

/** `source` holds judged rows. With `columns`, they show the profile's; without, the nine cells as typed and the kept ones. */
export async function* listedRows(
  dataset: Dataset,
  source: Sql,
  columns: readonly OutputColumn[] | null,
  order: Sql,
): AsyncGenerator<Row[]> {
  const all = columns ? [] : offences(dataset);
  // An empty text stands for a missing value, and NULL for a reason that does not apply.
  const reasons = all.map(({ applies, value }) => when(applies, sql`coalesce(${value}, '')`));
  const values = columns ? [] : FIELDS.map(readableCell);
  const selected = [
    asText(sql`_id`),
    fileName(dataset.files),
    asText(lineOf()),
    sql`raw_record`,
    all.some(({ rule }) => rule === 'price_outlier') ? USUAL_PRICE : asText(null),
    ...reasons,
    ...values,
    ...(columns?.map(textValue) ?? [...FIELDS.map(typedCell), ...keptColumns(dataset.settings).map(textValue)]),
  ];
  const query = sql`SELECT ${join(selected)} FROM ${dataset.computed(source)} ORDER BY ${order}`;
  for await (const batch of dataset.database.textRows(query)) {
    yield batch.map(([id, file, line, raw = null, usual, ...rest]) => ({
      id: Number(id),
      file: file ?? '',
      line: Number(line),
      raw,
      reasons: all.flatMap(({ rule, field }, at) =>
        rest[at] === null
          ? []
          : [{ rule, field, value: rest[at] || null, ...(rule === 'price_outlier' && { usual: usual ?? '' }) }],
      ),
      ...(!columns && { values: rest.slice(all.length, all.length + values.length) }),
      cells: rest.slice(all.length + values.length),
    }));
  }
}

export async function allRows(batches: AsyncIterable<Row[]> | Iterable<Row[]>): Promise<Row[]> {
  const rows: Row[] = [];
  for await (const batch of batches) rows.push(...batch);
  return rows;
}
