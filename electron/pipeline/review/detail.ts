import { originalCell } from '../../../shared/catalogue/corrections';
import { FIELDS } from '../../../shared/parsing/fields';
import { cleanTypedCell } from '../../../shared/parsing/cells';
import type { RowDetail } from '../../../shared/review';
import { join, sql } from '../../../shared/sql/sql';
import type { Dataset } from '../dataset/dataset';
import { rowsAt } from '../dataset/follow-rows';
import { inputListing } from './listing';
import { rowsById } from './views';

/** Null if there is no such row. */
export async function detailOf(dataset: Dataset, id: number): Promise<RowDetail | null> {
  const { database, settings } = dataset;
  const listing = inputListing(dataset, { kind: 'rejected' }, null);
  const [row] = await rowsById(listing, [id]);
  if (!row) return null;
  const twins = row.reasons.some(({ rule }) => rule === 'duplicate')
    ? await database.rows<{ twin: number }>(sql`SELECT twin FROM rows WHERE _id = ${id}`)
    : [];
  const [kept = null] = await rowsById(
    listing,
    twins.map(({ twin }) => twin),
  );
  const [corrected] = settings.corrections.length
    ? await database.rows<{ cells: (string | null)[] }>(
        sql`SELECT [${join(FIELDS.map(originalCell))}] AS cells FROM originals WHERE _id = ${id}`,
      )
    : [];
  const [cleaned] = await database.rows<{ cells: (string | null)[] }>(
    sql`SELECT [${join(FIELDS.map(cleanTypedCell))}] AS cells FROM rows WHERE _id = ${id}`,
  );
  const original = corrected?.cells ?? row.cells.slice(0, FIELDS.length);
  const pinned = { row: original, line: row.line, file: row.file };
  const [found] = await rowsAt(dataset, [pinned]);
  return {
    ...row,
    original,
    place: found?.[0]?.place ?? pinned,
    cleaned: cleaned?.cells ?? [],
    kept,
  };
}
