// A view's rows and columns as SQL, so that paging, searching, filtering and saving need not know where they come from.
import { rulesOf } from '../../../shared/catalogue/all-rules';
import { isNumeric, textValue, typedValue, type OutputColumn } from '../../../shared/catalogue/column-types';
import { keptColumns, type CleanColumn } from '../../../shared/catalogue/output-columns';
import { hasReason, primaryReason } from '../../../shared/catalogue/verdict';
import { typedCell } from '../../../shared/parsing/cells';
import { FIELDS } from '../../../shared/parsing/fields';
import type { ColumnKind, Row, View } from '../../../shared/review';
import { allOf } from '../../../shared/sql/compose';
import { asText, dateLiteral } from '../../../shared/sql/functions';
import { name, sql, type Sql } from '../../../shared/sql/sql';
import type { Dataset } from '../dataset/dataset';
import { fileName, lineOf } from '../dataset/loaded-file';
import { readRows } from './row-query';
import { columnValue } from './volumes';

export interface ListedColumn {
  id: string;
  kind: ColumnKind;
  text: Sql;
  /** To sort by, and to hold against a range. */
  value: Sql;
}

export interface Listing {
  /** Changes whenever the rows do. */
  revision: string;
  /** Every row that might be shown, with its `_id`. */
  table: Sql;
  /** Adds to some of those rows what the columns need. */
  prepared: (rows: Sql) => Sql;
  /** Which prepared rows belong to the view, before its search and filters. */
  condition: Sql;
  order: Sql;
  columns: ListedColumn[];
  /** `rows` are some of `table`. */
  read: (rows: Sql, order: Sql) => AsyncGenerator<Row[]>;
}

export const KINDS = {
  rejected: sql`selected AND rejected`,
  warned: sql`selected AND NOT rejected AND reasons <> 0`,
  clean: sql`selected AND NOT rejected`,
};

export const kindOf = ({ type, id }: Pick<CleanColumn, 'type' | 'id'>): ColumnKind =>
  isNumeric(type) ? 'number' : type === 'date' || id === 'date_text' ? 'date' : 'text';

export const listed = (column: CleanColumn): ListedColumn => ({
  id: column.name,
  kind: kindOf(column),
  text: textValue(column),
  value: kindOf(column) === 'date' ? sql`date` : typedValue(column),
});

function drillCondition(dataset: Dataset, drill: NonNullable<View['drill']>): Sql {
  if ('primary' in drill) return sql`${primaryReason(rulesOf(dataset.settings))} = ${drill.primary}`;
  if ('column' in drill) return sql`${asText(columnValue(dataset, drill.column))} = ${drill.value}`;
  return sql`date BETWEEN ${dateLiteral(drill.from)} AND ${dateLiteral(drill.to)}`;
}

function columnsAsTyped({ settings, files }: Dataset): ListedColumn[] {
  const nine = FIELDS.map((field): ListedColumn => ({
    id: field.header,
    kind: field.kind === 'amount' ? 'number' : field.kind === 'date' ? 'date' : 'text',
    text: typedCell(field),
    value: name(field.column),
  }));
  return [
    { id: '#file', kind: 'text', text: fileName(files), value: sql`_id` },
    { id: '#line', kind: 'number', text: asText(lineOf()), value: lineOf() },
    { id: '#reasons', kind: 'text', text: sql`raw_record`, value: sql`(${primaryReason(rulesOf(settings))}, reasons)` },
    ...nine,
    ...keptColumns(settings).map(listed),
  ];
}

/** `columns` are the profile's for the clean view, and null for the others, which show the cells as typed. */
export function inputListing(
  dataset: Dataset,
  { kind, reason, drill }: View,
  columns: readonly OutputColumn[] | null,
): Listing {
  const bit = rulesOf(dataset.settings).find(({ id }) => id === reason)?.bit ?? 0n;
  return {
    revision: String(dataset.revision),
    table: sql`rows`,
    prepared: (rows) => dataset.computed(dataset.judged(rows)),
    condition: allOf([
      kind === 'changes' ? sql`false` : KINDS[kind],
      ...(reason ? [hasReason({ bit })] : []),
      ...(drill ? [drillCondition(dataset, drill)] : []),
    ]),
    order: sql`_id`,
    columns: columns?.map(listed) ?? columnsAsTyped(dataset),
    read: (rows, order) => readRows(dataset, dataset.judged(rows), columns, order),
  };
}
