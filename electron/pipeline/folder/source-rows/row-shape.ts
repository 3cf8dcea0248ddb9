// The one shape in which rows are kept and compared, whatever their profile and format.
//
// It is what the files of source rows hold, so it is a stored format: a column may be added, and none may change. As in
// the table `rows`, a cell is kept as its value, with its text only where the value does not spell it. See `typedCell`.
import { cleanTypedCell, PRICE_TYPE, QUANTITY_TYPE, typedCell } from '../../../../shared/parsing/cells';
import { FIELD, FIELDS } from '../../../../shared/parsing/fields';
import { when, withStages } from '../../../../shared/sql/compose';
import { join, name, sql, type Sql } from '../../../../shared/sql/sql';

const [TEXT, TEXTS] = [sql`VARCHAR`, sql`VARCHAR[]`];

const PLAIN_VALUES = {
  country: TEXT,
  date: sql`DATE`,
  transport: TEXT,
  route: TEXT,
  delivery_type: TEXT,
  material: TEXT,
  quantity: QUANTITY_TYPE,
  unit: TEXT,
  units: QUANTITY_TYPE,
};

/** A row's cells as read. `unread` has the text of a date, a price, a quantity and a record that could not be. */
const VALUE_TYPES = { ...PLAIN_VALUES, price: PRICE_TYPE, unread: TEXTS };

export type ValueName = keyof typeof VALUE_TYPES;
export const VALUE_NAMES = Object.keys(VALUE_TYPES) as ValueName[];

export const VALUES_TYPE: Sql = sql`STRUCT(${join(Object.entries(VALUE_TYPES).map(([value, type]) => sql`${name(value)} ${type}`))})`;

/** With the values, these give the nine cells as typed and corrected. */
const SPELLING = {
  ...Object.fromEntries(FIELDS.map(({ column }) => [`${column}_typed`, TEXT])),
  price_length: sql`TINYINT`,
  quantity_length: sql`TINYINT`,
  raw_record: TEXT,
};

const ROW_TYPES = {
  /** Its file's place among those of its export, and its line. */
  source_id: sql`BIGINT`,
  /** NULL where they are not known. */
  source_export: sql`INTEGER`,
  source_file: TEXT,
  source_line: sql`BIGINT`,
  rejected: sql`BOOLEAN`,
  /** The ids of the rules that it fails, joined by `;`. */
  reasons: TEXT,
  /** With `date`, its slice. NULL where the country is unreadable. */
  slice_country: TEXT,
  ...PLAIN_VALUES,
  /** A price is in one of these two. The wide type takes far longer to write and to read, and few prices need it. */
  price_short: QUANTITY_TYPE,
  price_long: PRICE_TYPE,
  ...SPELLING,
  total_mark: sql`TINYINT`,
  /** Of a corrected row: its nine cells as the file had them, their values, and whether it was moved to its slice. */
  original_cells: TEXTS,
  original: VALUES_TYPE,
  is_moved: sql`BOOLEAN`,
  /** Its place among the equal rows of its input, where a correction named that. The others may not stay in the folder. */
  turn: sql`BIGINT`,
  /** What the settings made of it. NULL where that is not known. */
  is_bonus: sql`BOOLEAN`,
  is_line_total: sql`BOOLEAN`,
  /** Of a repaired row: see `FIRST_UNITS`. */
  first_units: QUANTITY_TYPE,
  /** See `duplicateKeyText`. */
  duplicate_key: TEXT,
  /** The key columns that it was stored with, and its cells of those. A name is NULL where the row never had that cell. */
  key_names: TEXTS,
  key_cells: TEXTS,
  /** The kept columns and lists' columns that it has in its data file. */
  own_names: TEXTS,
  own_cells: TEXTS,
  is_rebuilt: sql`BOOLEAN`,
  /** Of a rebuilt row: the `ValueName`s that its profile did not store, and the run's time as its data file has it. */
  lacks: TEXTS,
  stored_at: TEXT,
};

export type RowColumns = Partial<Record<keyof typeof ROW_TYPES | `${string}_typed`, Sql>>;

export const ROW_COLUMNS: Sql = join(Object.keys(ROW_TYPES).map(name));

function selectList(given: RowColumns, types: [string, Sql][]): Sql {
  const valueOf = (column: string): Sql | null => given[column as keyof RowColumns] ?? null;
  return join(types.map(([column, type]) => sql`CAST(${valueOf(column)} AS ${type}) AS ${name(column)}`));
}

/** A select list of all the columns, in their order and types. One that is not given is NULL. */
export const inRowShape = (given: RowColumns): Sql => selectList(given, Object.entries(ROW_TYPES));

/** The same for a file, which leaves out those that are not given. Even an empty column takes time to write. */
export const asWritten = (given: RowColumns): Sql =>
  selectList(
    given,
    Object.entries(ROW_TYPES).filter(([column]) => column in given),
  );

export const NO_ROWS: Sql = sql`(SELECT ${inRowShape({})} WHERE false)`;

/** A file's rows with all the columns, also those that it left out or that are newer than it. */
export const asRead = (rows: Sql): Sql => sql`(FROM ${NO_ROWS} UNION ALL BY NAME FROM ${rows})`;

/** The cells of a row that has been through `readingStages`, and has its `raw_record` and its `units`. */
export const CELLS_AS_READ: RowColumns = {
  ...Object.fromEntries(Object.keys({ ...PLAIN_VALUES, ...SPELLING }).map((column) => [column, name(column)])),
  price_short: when(sql`price IS NOT NULL`, sql`price_short`),
  price_long: when(sql`price_short IS NULL`, sql`price`),
};

export const textList = (texts: readonly (Sql | string | null)[]): Sql =>
  texts.length ? sql`CAST([${join(texts)}] AS VARCHAR[])` : sql`NULL::VARCHAR[]`;

const UNREAD_CELLS = [FIELD.fecha_proceso, FIELD.precio, FIELD.cantidad].map((field) =>
  when(sql`${name(field.column)} IS NULL`, cleanTypedCell(field)),
);

export const UNREAD: Sql = when(
  sql`date IS NULL OR price IS NULL OR quantity IS NULL`,
  textList([...UNREAD_CELLS, sql`raw_record`]),
);

/** The nine cells as typed and corrected, and a malformed record. */
export const TYPED_CELLS: Sql = textList([...FIELDS.map(typedCell), sql`raw_record`]);

/** Adds to rows of this shape the rest of their values, and their `TYPED_CELLS` as `cells`. */
export const withValues = (rows: Sql): Sql =>
  withStages(rows, [
    { price: sql`coalesce(CAST(price_short AS ${PRICE_TYPE}), price_long)` },
    { unread: UNREAD, cells: TYPED_CELLS },
  ]);

export const keyCell = (heading: string): Sql => sql`key_cells[list_position(key_names, ${heading})]`;
export const hasKey = (heading: string): Sql => sql`coalesce(list_contains(key_names, ${heading}), false)`;
export const ownCell = (column: string): Sql => sql`own_cells[list_position(own_names, ${column})]`;
