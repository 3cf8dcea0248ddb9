// The table `rows` for one file of plain rows. What follows from other columns is generated and not stored,
// which more than halves the table, and lets DuckDB fold it out of every query.
import { QUANTITY_TYPE } from '../../../shared/parsing/cells';
import { IMPLIED_COLUMNS, PLAIN_STAGES } from '../../../shared/parsing/plain-rows';
import type { Settings } from '../../../shared/settings/schema';
import { withStages, type Stage } from '../../../shared/sql/compose';
import { join, name, sql, type Sql } from '../../../shared/sql/sql';
import { judgingStage } from './row-table';

export const GENERATED: Stage = {
  ...IMPLIED_COLUMNS,
  file: sql`0`,
  line: sql`NULL::INTEGER`,
  raw_record: sql`NULL::VARCHAR`,
  extra_key: sql`NULL::VARCHAR`,
};

const STORED: Stage = {
  ...Object.fromEntries(
    ['country', 'transport', 'route', 'delivery_type', 'material', 'unit', 'date_typed'].map((column) => [
      column,
      sql`VARCHAR`,
    ]),
  ),
  known_country: sql`BOOLEAN`,
  date: sql`DATE`,
  price_short: QUANTITY_TYPE,
  quantity: QUANTITY_TYPE,
  price_length: sql`TINYINT`,
  quantity_length: sql`TINYINT`,
  failures: sql`INTEGER`,
  key_hash: sql`UBIGINT`,
  twin: sql`BIGINT`,
};

/** The stored columns that hold a row's cells. `GENERATED` gives the rest. */
export const LEAN_VALUES: Sql = join(PLAIN_STAGES.flatMap((stage) => Object.keys(stage)).map(name));

const COLUMNS = join([
  ...Object.entries(STORED).map(([column, type]) => sql`${name(column)} ${type}`),
  ...Object.entries(GENERATED).map(([column, value]) => sql`${name(column)} AS (${value})`),
]);

export function storePlainRows(cells: Sql, settings: Settings): Sql {
  const stored = join(Object.keys(STORED).map(name));
  const rows = withStages(cells, [...PLAIN_STAGES, IMPLIED_COLUMNS, { ...judgingStage(settings), twin: sql`NULL` }]);
  return sql`CREATE OR REPLACE TABLE rows (${COLUMNS}); INSERT INTO rows (${stored}) SELECT ${stored} FROM ${rows}`;
}

/** Stores every column, so that corrections can change any. Rows keep their `rowid`. */
export const WIDEN_TABLE: Sql = sql`CREATE OR REPLACE TABLE rows AS FROM rows`;
