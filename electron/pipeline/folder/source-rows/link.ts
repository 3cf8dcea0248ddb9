// Finds each stored row's entry in the index, and so its source row.
//
// The data files are the truth, and any program may have written them. So a row is linked by what it holds, and never by
// its file's name, its time or its place: copying the folder or compacting a Delta table then loses nothing. A row that
// something else wrote or edited finds no entry, and is rebuilt. An entry whose row is gone is passed over.
//
// The columns that tell of the run count, since they show that another run wrote an equal row. Computed columns do not.
import { withoutFormulaMark } from '../../../../shared/catalogue/column-types';
import type { ColumnId } from '../../../../shared/catalogue/columns';
import { typedCell } from '../../../../shared/parsing/cells';
import { FIELDS } from '../../../../shared/parsing/fields';
import { name, sql, type Sql } from '../../../../shared/sql/sql';
import { asOneValue, pairUp } from '../../database/pair-up';
import { storedColumns, type FolderSide } from '../data/stored-table';
import { entriesOn, type Entries } from './entries';
import { ownCell } from './row-shape';

/** What a data file holds of a row, and the same from an entry. */
type Link = readonly [stored: Sql, entry: Sql];

const FROM_ENTRY: Partial<Record<ColumnId, Sql>> = {
  transport: sql`transport`,
  route: sql`route`,
  delivery_type: sql`delivery_type`,
  material: sql`material`,
  price: sql`price`,
  quantity: sql`quantity`,
  unit: sql`unit`,
  units: sql`units`,
  source_file: sql`source_file`,
  run_date: sql`left(run_time, 10)`,
};

/** A text as it comes back from this side's files, where `'=A` cannot be told from `=A`. */
export const asReadBack = ({ layout }: FolderSide, text: Sql): Sql =>
  layout.format === 'csv' ? withoutFormulaMark(text) : text;

function linksOf(side: FolderSide): Link[] {
  const { layout } = side;
  const ofRejected = new Map<string, Sql>([
    ...FIELDS.map((field) => [field.header, typedCell(field)] as const),
    ['all_reasons', sql`reasons`],
    ...['source_file', 'source_line', 'raw_record'].map((column) => [column, name(column)] as const),
  ]);
  return storedColumns(side).flatMap(({ id, name: column, value, untrusted }): Link[] => {
    // An entry has the time to the second, which is all that Tamiz writes.
    if (id === 'run_timestamp')
      return [[sql`date_trunc('second', CAST(${value} AS TIMESTAMP))`, sql`CAST(run_time AS TIMESTAMP)`]];
    const ofProfile = layout.side === 'clean' ? id && FROM_ENTRY[id] : ofRejected.get(column);
    const entry = layout.ownColumns.includes(column) ? ownCell(column) : ofProfile;
    if (!entry) return [];
    return [untrusted ? [sql`coalesce(${value}, '')`, sql`coalesce(${asReadBack(side, entry)}, '')`] : [value, entry]];
  });
}

export interface Linking {
  side: FolderSide;
  entries: Entries;
  /** Rows of a `storedTable`, with all rows of their slices, and about how many they are. */
  rows: Sql;
  size: number;
  dates: readonly (string | null)[];
}

/** Select lists, over a stored row and over `entriesOn`. They are held in memory, so they should be narrow. */
export interface Wanted {
  ofRow: Sql;
  ofSource: Sql;
}

/** Each of the rows with its `_id`, its `entry` and the wanted columns. Without an entry, those of the source are NULL. */
export function linkedRows({ side, entries, rows, size, dates }: Linking, { ofRow, ofSource }: Wanted): Sql {
  const links = linksOf(side);
  const own = asOneValue([sql`date`, sql`country`, ...links.map(([stored]) => stored)]);
  const theirs = asOneValue([sql`date`, sql`slice_country`, ...links.map(([, entry]) => entry)]);
  const pairs = pairUp(
    { rows: sql`(SELECT _id AS id, link FROM data_rows)`, key: sql`link` },
    { rows: sql`(SELECT entry AS id, link FROM source_rows)`, key: sql`link` },
    2 * size,
  );
  return sql`(WITH data_rows AS MATERIALIZED (SELECT _id, ${own} AS link, ${ofRow} FROM ${rows}),
    source_rows AS MATERIALIZED (SELECT entry, ${theirs} AS link, ${ofSource} FROM ${entriesOn(entries, dates, side.layout.side === 'rejected')})
    SELECT * EXCLUDE (left_id, right_id) FROM (SELECT * EXCLUDE (link) FROM data_rows)
    LEFT JOIN (FROM ${pairs} JOIN (SELECT * EXCLUDE (link) FROM source_rows) ON entry = right_id) ON left_id = _id)`;
}
