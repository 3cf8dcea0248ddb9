// Rebuilds source rows from stored rows, for those that an earlier release, Spark, an old job or a person wrote.
// This is the only code that turns a profile's columns back into a row.
//
// A rebuilt row has only what was stored:
// - A clean row has its values, and `lacks` names those that its profile leaves out. `lakehouse` and `by-country` store
//   3 CS as 60 ST, so such a row lacks its quantity and its unit, and is compared by its units.
// - A rejected row has its cells as typed, but its file's notation is lost. Its date is its partition's, and an amount
//   that reads in two ways stays unread.
// - Neither has the cells from before a correction, or a key column that was not kept.
import { plainDecimal } from '../../../../shared/catalogue/column-types';
import type { ColumnId } from '../../../../shared/catalogue/columns';
import { rawCell, readingStages, type Notation } from '../../../../shared/parsing/cells';
import { FIELD, FIELDS } from '../../../../shared/parsing/fields';
import { MARK_STRENGTH } from '../../../../shared/parsing/total-marks';
import type { Settings } from '../../../../shared/settings/schema';
import { selectList, when, withStages } from '../../../../shared/sql/compose';
import { name, sql, type Sql } from '../../../../shared/sql/sql';
import type { IndexedFile } from '../data/stored-rows';
import { storedColumns, type FolderSide } from '../data/stored-table';
import type { OriginRecord } from '../history/origins';
import { withKeptColumns } from './kept-columns';
import { CELLS_AS_READ, inRowShape, textList, type RowColumns } from './row-shape';

const STORED_VALUES = ['transport', 'route', 'delivery_type', 'material', 'price', 'quantity', 'unit'] as const;

/** A cell that holds something was kept, whatever the records say. */
function ownColumns(side: FolderSide): RowColumns {
  const own = storedColumns(side).filter((column) => side.layout.ownColumns.includes(column.name));
  const cells = textList(own.map(({ value }) => value));
  const wasKept = own.map((column) =>
    when(sql`${column.value} IS NOT NULL OR list_contains(_kept, ${column.name})`, column.name),
  );
  return {
    own_names: textList(own.map((one) => one.name)),
    own_cells: cells,
    key_names: textList(wasKept),
    key_cells: cells,
  };
}

function cleanRows(side: FolderSide, rows: Sql, common: RowColumns): Sql {
  const columns = storedColumns(side);
  const column = (wanted: ColumnId): Sql | undefined => columns.find(({ id }) => id === wanted)?.value;
  const [routine, bonus] = [column('routine_units'), column('bonus_units')];
  const units = column('units') ?? (routine && bonus && sql`${routine} + ${bonus}`);
  const isInUnits = !!units && !(column('quantity') && column('unit'));
  const [price = sql`NULL`, quantity = sql`NULL`] = [column('price'), isInUnits ? units : column('quantity')];
  const values: RowColumns = {
    ...Object.fromEntries(STORED_VALUES.flatMap((id) => (column(id) ? [[id, column(id)]] : []))),
    ...(units && { units }),
    ...(isInUnits && { unit: sql`'ST'` }),
    ...{ quantity, quantity_typed: plainDecimal(quantity), price_typed: plainDecimal(price) },
    ...{ price_short: sql`price_short`, price_long: when(sql`price_short IS NULL`, price) },
  };
  const lacks = [
    ...STORED_VALUES.filter((id) => !column(id) || (isInUnits && (id === 'quantity' || id === 'unit'))),
    ...(units ? [] : ['units']),
  ];
  const time = columns.find(({ id }) => id === 'run_timestamp')?.text ?? column('run_date');
  const [file, isBonus, total] = [column('source_file'), column('is_bonus'), column('total')];
  const isLineTotal =
    total && units && when(sql`abs(${price} * (${units} - 1)::DOUBLE) > 0.02`, sql`${total} = round(${price}, 2)`);
  return sql`SELECT _id, ${inRowShape({
    ...{ ...common, ...values, rejected: sql`false`, lacks: textList(lacks) },
    ...{ date: sql`date`, country: sql`country`, slice_country: sql`country` },
    ...(time && { stored_at: time }),
    ...(file && { source_file: file }),
    ...(isBonus && { is_bonus: isBonus }),
    ...(isLineTotal && { is_line_total: isLineTotal }),
  })} FROM ${rows}`;
}

export const hasReason = (rule: string): Sql => sql`list_contains(string_split(reasons, ';'), ${rule})`;
/** Each amount, with the rule that rejects it where it cannot be read. */
export const UNREADABLE = [
  [FIELD.precio, 'price_invalid'],
  [FIELD.cantidad, 'quantity_invalid'],
] as const;

const unknownNotation = ({ input }: Settings): Notation => ({
  decimal: 'point',
  isDecimalUnknown: true,
  dateOrder: 'dmy',
  missing: input.missing,
});

function rejectedRows(side: FolderSide, rows: Sql, common: RowColumns): Sql {
  const columns = storedColumns(side);
  const column = (wanted: string): Sql => columns.find((one) => one.name === wanted)?.value ?? sql`NULL`;
  const held = selectList({
    ...common,
    ...Object.fromEntries(FIELDS.map(({ header }) => [`raw_${header}`, sql`nullif(${column(header)}, '')`])),
    raw_record: column('raw_record'),
    reasons: column('all_reasons'),
    source_file: column('source_file'),
    source_line: column('source_line'),
    slice_date: sql`date`,
    slice_country: sql`country`,
  });
  const read = withStages(sql`(SELECT _id, ${held} FROM ${rows})`, readingStages(unknownNotation(side.job.settings)));
  // What was stored overrules what these cells seem to say without their file.
  const overruled = selectList({
    date: sql`slice_date`,
    date_typed: rawCell(FIELD.fecha_proceso),
    country: sql`coalesce(slice_country, country)`,
    ...Object.fromEntries(
      UNREADABLE.map(([field, rule]) => [field.column, when(sql`NOT ${hasReason(rule)}`, name(field.column))]),
    ),
  });
  const passedOn = [...Object.keys(common), 'slice_country', 'reasons', 'source_file', 'source_line'];
  return sql`SELECT _id, ${inRowShape({
    ...Object.fromEntries(passedOn.map((own) => [own, name(own)])),
    ...{ ...CELLS_AS_READ, units: sql`NULL`, rejected: sql`true` },
    // The mark may have stood in a column that was not stored.
    total_mark: when(hasReason('marked_as_total'), MARK_STRENGTH.strong),
  })} FROM (SELECT * REPLACE (${overruled}) FROM ${read})`;
}

/** `rows` are some of a `storedTable` of these files, which are counted. Each comes in the row shape, with its `_id`. */
export async function rebuiltRows(
  side: FolderSide,
  rows: Sql,
  files: readonly IndexedFile[],
  records: readonly OriginRecord[],
): Promise<Sql> {
  const withKept = side.layout.ownColumns.length ? await withKeptColumns(rows, side.root, files, records) : rows;
  const common = { ...ownColumns(side), is_rebuilt: sql`true` };
  return sql`(${(side.layout.side === 'clean' ? cleanRows : rejectedRows)(side, withKept, common)})`;
}
