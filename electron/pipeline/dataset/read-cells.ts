import { plainDecimal } from '../../../shared/catalogue/column-types';
import { rawCell, readingStages, type Notation } from '../../../shared/parsing/cells';
import { FIELDS, type Field } from '../../../shared/parsing/fields';
import { withStages } from '../../../shared/sql/compose';
import { asText, tableOf } from '../../../shared/sql/functions';
import { join, name, sql } from '../../../shared/sql/sql';
import type { Database } from '../database/database';

/** What each text means as a cell of this column: an ISO date, a plain number or a code. Null where it means nothing. */
export async function readCells(
  database: Database,
  field: Field,
  texts: Iterable<string>,
  notation: Notation,
): Promise<Map<string, string | null>> {
  const cells = [...new Set(texts)].map((cell) => ({ cell }));
  if (!cells.length) return new Map();
  const raw = FIELDS.map(
    (other) => sql`${other === field ? sql`nullif(cell, '')` : asText(null)} AS ${rawCell(other)}`,
  );
  const read = withStages(
    sql`(SELECT cell, ${join(raw)} FROM ${tableOf(cells, { cell: 'STRING' })})`,
    readingStages(notation),
  );
  const value = (field.kind === 'amount' ? plainDecimal : asText)(name(field.column));
  const rows = await database.rows<{ cell: string; value: string | null }>(
    sql`SELECT cell, ${value} AS value FROM ${read}`,
  );
  return new Map(rows.map((row) => [row.cell, row.value]));
}
