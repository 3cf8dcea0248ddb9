import { plainDecimal } from '../../../../shared/catalogue/column-types';
import { dateIn, rawCell, readingStages, type Notation } from '../../../../shared/parsing/cells';
import { FIELDS, type Field } from '../../../../shared/parsing/fields';
import { withStages } from '../../../../shared/sql/compose';
import { asText, tableOf } from '../../../../shared/sql/functions';
import { join, name, sql, type Sql } from '../../../../shared/sql/sql';
import type { Database } from '../../database/database';

type Values = Map<string, string | null>;

/** `queryOf` gives the `value` of each `cell` of a table. */
async function valuesOf(database: Database, texts: Iterable<string>, queryOf: (cells: Sql) => Sql): Promise<Values> {
  const cells = [...new Set(texts)].map((cell) => ({ cell }));
  if (!cells.length) return new Map();
  const rows = await database.rows<{ cell: string; value: string | null }>(queryOf(tableOf(cells, { cell: 'STRING' })));
  return new Map(rows.map((row) => [row.cell, row.value]));
}

/** What each text means as a cell of this column: an ISO date, a plain number or a code. Null where it means nothing. */
export function readCells(
  database: Database,
  field: Field,
  texts: Iterable<string>,
  notation: Notation,
): Promise<Values> {
  const raw = FIELDS.map(
    (other) => sql`${other === field ? sql`nullif(cell, '')` : asText(null)} AS ${rawCell(other)}`,
  );
  const value = (field.kind === 'amount' ? plainDecimal : asText)(name(field.column));
  return valuesOf(database, texts, (cells) => {
    const read = withStages(sql`(SELECT cell, ${join(raw)} FROM ${cells})`, readingStages(notation));
    return sql`SELECT cell, ${value} AS value FROM ${read}`;
  });
}

/** Like `readCells` for the date, in any year. */
export const readDates = (database: Database, texts: Iterable<string>, notation: Notation): Promise<Values> =>
  valuesOf(database, texts, (cells) => sql`SELECT cell, ${asText(dateIn(sql`cell`, notation))} AS value FROM ${cells}`);
