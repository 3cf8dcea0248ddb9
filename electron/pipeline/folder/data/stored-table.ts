// A folder's stored rows as one typed table, the same whatever their format.
import {
  decimalSize,
  NARROW_DIGITS,
  sqlType,
  withoutFormulaMark,
  type ColumnType,
} from '../../../../shared/catalogue/column-types';
import { cleanColumns, rejectedColumns, type CleanColumn } from '../../../../shared/catalogue/output-columns';
import { PRICE_TYPE, QUANTITY_TYPE } from '../../../../shared/parsing/cells';
import { when } from '../../../../shared/sql/compose';
import { compactDate, decimalType } from '../../../../shared/sql/functions';
import { identifier, join, name, sql, type Sql } from '../../../../shared/sql/sql';
import { storedRows, unnumberedRows, type IndexedFile } from './stored-rows';
import { withoutData } from '../layout/target';
import type { Job } from '../../settings/resolve';
import type { Layout } from '../layout/layout';

/** The clean or the rejected rows of one folder. */
export interface FolderSide {
  root: string;
  job: Job;
  /** With every own column that its files have. */
  layout: Layout;
  /**
   * For comparing rows, which a spoilt cell or a change of `escape_formulas` must not stop. Such a cell is then NULL,
   * and a formula's mark is always taken off.
   */
  isLenient?: boolean;
}

const cellAt = (at: number): Sql => name(`cell_${at}`);

/** The export's columns, in its order, each with its value in `storedTable`. */
export function storedColumns({ job, layout }: Pick<FolderSide, 'job' | 'layout'>): CleanColumn[] {
  const bare = { ...job, settings: { ...job.settings, keep_columns: [], lists: {} } };
  const fixed: CleanColumn[] = (layout.side === 'clean' ? cleanColumns : rejectedColumns)(
    job.profile,
    withoutData(bare),
  );
  const own = layout.ownColumns.map((column): CleanColumn => ({
    name: column,
    type: 'string',
    value: sql`NULL`,
    untrusted: true,
  }));
  return [...fixed, ...own].map(({ text, ...column }, at): CleanColumn => {
    const value = cellAt(at);
    // The catalogue's text for a price uses `price` and `price_short`, which the table has too.
    if (column.id === 'price') return { ...column, value, text };
    return {
      ...column,
      value,
      ...(column.type === 'timestamp' && { text: sql`strftime(CAST(${value} AS TIMESTAMP), '%Y-%m-%dT%H:%M:%SZ')` }),
    };
  });
}

/** Where the files have the column. A folder's name may stand in for it, and a rejected row's date then has another name. */
function storedCell({ layout }: FolderSide, { id, name: wanted }: CleanColumn): Sql | undefined {
  const names = layout.side === 'rejected' && !id ? [wanted, `${wanted}_original`] : [wanted];
  const found = names.find((candidate) => layout.columns.some((column) => column.name === candidate));
  return found === undefined ? undefined : sql`stored.${identifier(found)}`;
}

/** Text becomes a wide decimal many times sooner by way of a narrow one. */
function fromText(text: Sql, type: ColumnType, cast: Sql): Sql {
  const [digits = 0, places = 0] = decimalSize(type) ?? [];
  const direct = sql`${cast}(${text} AS ${sqlType(type)})`;
  if (digits <= NARROW_DIGITS) return direct;
  return sql`coalesce(CAST(TRY_CAST(${text} AS ${decimalType(NARROW_DIGITS, places)}) AS ${sqlType(type)}), ${direct})`;
}

/** A proposal for the price in 64 bits. Narrowing a decimal takes four times as long as going through a float. */
const roughPrice = (cell: Sql, isText: boolean): Sql =>
  sql`TRY_CAST(${isText ? cell : sql`CAST(${cell} AS DOUBLE)`} AS ${QUANTITY_TYPE})`;

/** That proposal where it is exact, as `rows` has it in `price_short`. */
function shortPrice(cell: Sql, isText: boolean): Sql {
  const hasFewPlaces = sql`length(${cell}) - strpos(${cell}, '.') <= 6 AND NOT contains(${cell}, '-')`;
  return when(isText ? hasFewPlaces : sql`CAST(_rough AS ${PRICE_TYPE}) = ${cell}`, sql`_rough`);
}

function typedCell(side: FolderSide, column: CleanColumn): Sql {
  const { id, type, untrusted } = column;
  const { format, csv } = side.job.settings.output;
  if (id === 'date' || id === 'date_text') return id === 'date' ? sql`_slice_date` : compactDate(sql`_slice_date`);
  if (id === 'country') return sql`_slice_country`;
  const cell = storedCell(side, column) ?? sql`NULL`;
  if (format !== 'csv') return cell;
  const cast = side.isLenient ? sql`TRY_CAST` : sql`CAST`;
  if (id === 'price') return sql`coalesce(CAST(_short AS ${PRICE_TYPE}), ${cast}(${cell} AS ${PRICE_TYPE}))`;
  return untrusted && (csv.escape_formulas || side.isLenient) ? withoutFormulaMark(cell) : fromText(cell, type, cast);
}

/**
 * The rows of these files with their `date`, `country`, `price_short` and the values of `storedColumns`.
 * With `areNumbered`, which takes one thread, `_id` gives their order.
 */
export function storedTable(side: FolderSide, files: readonly IndexedFile[], areNumbered: boolean): Sql {
  const { root, layout } = side;
  const columns = storedColumns(side);
  const cells = (valueOf: (column: CleanColumn) => Sql): Sql =>
    join(columns.map((column, at) => sql`${valueOf(column)} AS ${cellAt(at)}`));
  if (!files.length)
    return sql`(SELECT NULL::BIGINT AS _id, NULL::DATE AS date, NULL::VARCHAR AS country, NULL::${QUANTITY_TYPE} AS price_short,
      ${cells(({ type }) => sql`NULL::${sqlType(type)}`)} WHERE false)`;
  const price = columns.find(({ id }) => id === 'price');
  const priceCell = (price && storedCell(side, price)) ?? sql`NULL`;
  const isText = layout.format === 'csv' && !!price;
  const rows = (areNumbered ? storedRows : unnumberedRows)(root, layout, files);
  return sql`(SELECT _stored AS _id, _slice_date AS date, _slice_country AS country, _short AS price_short,
      ${cells((column) => typedCell(side, column))}
    FROM (
      SELECT *, ${shortPrice(priceCell, isText)} AS _short FROM (
        SELECT *, ${roughPrice(priceCell, isText)} AS _rough FROM ${rows} AS stored) AS stored) AS stored)`;
}
