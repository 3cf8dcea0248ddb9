// Rows as the window and saved sheets show them: their cells as text, and each reason with its offending value.
import { textValue, type OutputColumn } from '../../../shared/catalogue/column-types';
import { FIELD, FIELDS } from '../../../shared/parsing/fields';
import { RULE_IDS, testsOf } from '../../../shared/catalogue/rules';
import { hasReason } from '../../../shared/catalogue/verdict';
import { cleanTypedCell, typedCell } from '../../../shared/parsing/cells';
import type { Reason, Row } from '../../../shared/review';
import { when } from '../../../shared/sql/compose';
import { asText } from '../../../shared/sql/functions';
import { join, sql, type Sql } from '../../../shared/sql/sql';
import type { Dataset } from '../dataset/dataset';
import { fileName, lineOf, twinLocation } from '../dataset/loaded-file';

interface Offence extends Omit<Reason, 'value'> {
  applies: Sql;
  value: Sql;
}

/** Every way in which a row can be held back or flagged. */
export function offences({ settings, files }: Dataset): Offence[] {
  return RULE_IDS.flatMap((rule): Offence[] => {
    const tests = testsOf(rule);
    if (!tests.length)
      return [
        {
          rule,
          field: null,
          applies: hasReason(rule),
          value: rule === 'duplicate' ? twinLocation(files) : asText(null),
        },
      ];
    return tests.map(({ field, fails }) => ({
      rule,
      field,
      applies: tests.length > 1 ? sql`${hasReason(rule)} AND ${fails(settings)}` : hasReason(rule),
      value: cleanTypedCell(FIELD[field]),
    }));
  });
}

/** With `columns`, rows show the profile's columns; without, the nine cells as typed. */
export const cellsOf = (columns: readonly OutputColumn[] | null): Sql[] =>
  columns?.map(textValue) ?? FIELDS.map(typedCell);

/** `source` holds judged rows. */
export async function* readRows(
  dataset: Dataset,
  source: Sql,
  columns: readonly OutputColumn[] | null,
  order: Sql,
): AsyncGenerator<Row[]> {
  const all = columns ? [] : offences(dataset);
  // An empty text stands for a missing value, and NULL for a reason that does not apply.
  const reasons = all.map(({ applies, value }) => when(applies, sql`coalesce(${value}, '')`));
  const selected = [
    asText(sql`_id`),
    fileName(dataset.files),
    asText(lineOf()),
    sql`raw_record`,
    ...reasons,
    ...cellsOf(columns),
  ];
  const query = sql`SELECT ${join(selected)} FROM ${columns ? dataset.computed(source) : source} ORDER BY ${order}`;
  for await (const batch of dataset.database.textRows(query)) {
    yield batch.map(([id, file, line, raw = null, ...rest]) => ({
      id: Number(id),
      file: file ?? '',
      line: Number(line),
      raw,
      reasons: all.flatMap(({ rule, field }, at) =>
        rest[at] === null ? [] : [{ rule, field, value: rest[at] || null }],
      ),
      cells: rest.slice(all.length),
    }));
  }
}

export async function allRows(batches: AsyncIterable<Row[]>): Promise<Row[]> {
  const rows: Row[] = [];
  for await (const batch of batches) rows.push(...batch);
  return rows;
}
