// Totals, repeated headers and separator-only lines have the right width, so a read with no repair takes them for rows.
import { FIELDS } from '../../../shared/catalogue/fields';
import { typedCell } from '../../../shared/parsing/cells';
import { join, sql, type Sql } from '../../../shared/sql/sql';
import { identifyingOf, kindOfAligned } from '../read/line-kinds';
import { mightBeHeader } from '../read/row-sorter';
import type { Database } from './database';

/** Every such line passes it, as does every row with an unread date. */
export const IS_DOUBTFUL: Sql = sql`(date IS NULL OR delivery_type IS NULL OR (material IS NULL AND transport IS NULL))`;

const mightBeNoRow = (nine: readonly string[]): boolean =>
  kindOfAligned(nine) !== 'delivery' || !identifyingOf(nine).length || mightBeHeader(nine);

export async function holdsOtherLines(database: Database, rows: Sql): Promise<boolean> {
  const suspects = sql`SELECT ${join(FIELDS.map(typedCell))} FROM ${rows} WHERE ${IS_DOUBTFUL}`;
  for await (const batch of database.textRows(suspects)) {
    if (batch.some((row) => mightBeNoRow(row.map((cell) => cell ?? '')))) return true;
  }
  return false;
}
