// A view's rows and columns as SQL, so that paging, searching, filtering and saving need not know where they come from.
import { rulesOf } from '../../../shared/catalogue/all-rules';
import { isNumeric, textValue, typedValue, type OutputColumn } from '../../../shared/catalogue/column-types';
import { isBonus, isRoutine } from '../../../shared/catalogue/computed';
import { readingRank } from '../../../shared/catalogue/deliveries';
import { listSubjects } from '../../../shared/catalogue/subjects';
import { CODE_KEYS, ownKey } from '../../../shared/totals';
import type { Database } from '../database/database';
import { keysOver, type Measures } from './measures';
import { areLineAmounts } from './price-meaning';
import type { CellType } from './xlsx-writer';
import { keptColumns, type CleanColumn } from '../../../shared/catalogue/output-columns';
import { hasReason, primaryReason } from '../../../shared/catalogue/verdict';
import { typedCell } from '../../../shared/parsing/cells';
import { FIELDS } from '../../../shared/parsing/fields';
import type { ColumnKind, DescribedColumn, Row, View } from '../../../shared/review';
import { allOf } from '../../../shared/sql/compose';
import { asText, dateLiteral } from '../../../shared/sql/functions';
import { join, name, sql, type Sql } from '../../../shared/sql/sql';
import type { Dataset } from '../dataset/dataset';
import { fileName, lineOf } from '../dataset/rows/loaded-file';
import { listedRows, readableCell } from './row-query';
import { columnValue } from './volumes';

export interface ListedColumn {
  id: string;
  kind: ColumnKind;
  text: Sql;
  /** To sort by, and to hold against a range. */
  value: Sql;
  /** Where the text is a value that was read from a cell. A search looks at both. */
  asTyped?: Sql;
  /** What a workbook makes of the text. */
  cell: CellType;
  /** People see the columns in this order. */
  rank: number;
  /** For Parquet. */
  typed: Sql;
}

export interface Listing {
  database: Database;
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
  /** Unset for rows that have no totals. */
  measures?: Measures;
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

function cellTypeOf({ type, id }: CleanColumn): CellType {
  if (type === 'date' || id === 'date_text' || id === 'run_date') return 'date';
  if (type === 'timestamp') return 'moment';
  return type === 'boolean' ? 'flag' : isNumeric(type) ? 'number' : 'text';
}

export const listed = (column: CleanColumn): ListedColumn => ({
  id: column.name,
  kind: kindOf(column),
  text: textValue(column),
  value: kindOf(column) === 'date' ? sql`date` : typedValue(column),
  cell: cellTypeOf(column),
  rank: readingRank(column.id),
  typed: typedValue(column),
});

/** A column whose text is kept as it is, whatever its `value`. */
export const listedText = (id: string, kind: ColumnKind, text: Sql, value: Sql): ListedColumn => ({
  ...{ id, kind, text, value },
  cell: 'text',
  rank: 0,
  typed: text,
});

type Heading = Pick<CleanColumn, 'id' | 'name' | 'type'>;

export const described = (column: Heading, at: number): DescribedColumn => ({
  name: column.name,
  kind: kindOf(column),
  at,
});

export const describedForReading = (columns: readonly Heading[]): DescribedColumn[] =>
  columns.map(described).sort((a, b) => readingRank(columns[a.at]?.id) - readingRank(columns[b.at]?.id));

/** Rows that are no more than their columns' cells. */
export const plainReader = (database: Database, columns: readonly ListedColumn[]): Listing['read'] =>
  async function* (rows, order) {
    const query = sql`SELECT ${asText(sql`_id`)}, ${join(columns.map(({ text }) => text))} FROM ${rows} ORDER BY ${order}`;
    for await (const batch of database.textRows(query))
      yield batch.map(([id, ...cells]) => ({ id: Number(id), file: '', line: 0, raw: null, reasons: [], cells }));
  };

export const inputKeys = (settings: Dataset['settings']): Measures['keys'] =>
  keysOver([
    ...CODE_KEYS.map((key) => [key, name(key)] as const),
    ...[...keptColumns(settings), ...listSubjects(settings)].map((own) => [ownKey(own.name), own.value] as const),
  ]);

const inputMeasures = (dataset: Dataset): Measures => ({
  keys: inputKeys(dataset.settings),
  amounts: {
    units: sql`units`,
    total: sql`total`,
    isRoutine: isRoutine(dataset.settings),
    isBonus: isBonus(dataset.settings),
  },
  settings: dataset.settings,
  areLineAmounts: () => areLineAmounts(dataset),
});

function drillCondition(dataset: Dataset, drill: NonNullable<View['drill']>): Sql {
  if ('primary' in drill) return sql`${primaryReason(rulesOf(dataset.settings))} = ${drill.primary}`;
  if ('column' in drill) return sql`${asText(columnValue(dataset, drill.column))} = ${drill.value}`;
  return sql`date BETWEEN ${dateLiteral(drill.from)} AND ${dateLiteral(drill.to)}`;
}

function columnsAsTyped({ settings, files }: Dataset): ListedColumn[] {
  const nine = FIELDS.map((field) => {
    const kind = field.kind === 'amount' ? 'number' : field.kind === 'date' ? 'date' : 'text';
    return { ...listedText(field.header, kind, readableCell(field), name(field.column)), asTyped: typedCell(field) };
  });
  return [
    listedText('#file', 'text', fileName(files), sql`_id`),
    listedText('#line', 'number', asText(lineOf()), lineOf()),
    listedText('#reasons', 'text', sql`raw_record`, sql`(${primaryReason(rulesOf(settings))}, reasons)`),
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
    database: dataset.database,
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
    ...(kind === 'clean' && { measures: inputMeasures(dataset) }),
    read: (rows, order) => listedRows(dataset, dataset.judged(rows), columns, order),
  };
}
