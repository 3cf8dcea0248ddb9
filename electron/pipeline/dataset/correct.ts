// Corrections change rows in place. The table `originals` keeps their cells as the file had them.
import { correctionIndex, correctionStages, holdsOldValue, originalCell } from '../../../shared/catalogue/corrections';
import { FIELD, FIELDS } from '../../../shared/catalogue/fields';
import { cleanTypedCell, STORED_COLUMNS, storedColumns, typedCell } from '../../../shared/parsing/cells';
import type { Correction, Settings } from '../../../shared/settings/schema';
import { anyOf, oneOf, withStages } from '../../../shared/sql/compose';
import { join, name, sql, type Sql } from '../../../shared/sql/sql';
import type { Database } from './database';
import { fileName, numberedRows, type LoadedFile } from './loaded-file';
import { derivedRows } from './row-table';

const ORIGINALS = join(FIELDS.map(originalCell));
const FIXES = join(FIELDS.map(correctionIndex));

const CREATE_ORIGINALS: Sql = sql`CREATE TABLE IF NOT EXISTS originals (_id BIGINT,
  ${join(FIELDS.map((field) => sql`${originalCell(field)} VARCHAR`))}, ${join(FIELDS.map((field) => sql`${correctionIndex(field)} INTEGER`))})`;

/** The rows whose twins and figures a call to `correct` may have changed. */
export const TOUCHED_KEYS: Sql = sql`key_hash IN (SELECT unnest([old_hash, key_hash]) FROM corrected)`;

/** A cheap test that every row which a correction applies to passes. */
function mayApply(correction: Correction): Sql {
  const { row, line, column } = correction;
  if (!row) return holdsOldValue(correction, cleanTypedCell(FIELD[column]));
  return line ? sql`source_line = ${line}` : sql`coalesce(${typedCell(FIELD.transporte)}, '') = ${row[2] ?? ''}`;
}

/** Every column that can change when these corrections are made or taken back. */
function changingColumns(corrections: readonly Correction[]): string[] {
  const fields = [...new Set(corrections.map(({ column }) => FIELD[column]))];
  // The copies of text cells are kept or dropped together, but a copy that stays is still right.
  return STORED_COLUMNS.filter(
    (column) => column === 'plain_text' || fields.some((field) => storedColumns(field).includes(column)),
  );
}

/** Goes from the `previous` corrections to those of `settings`, and leaves the touched rows in the table `corrected`. */
export async function correct(
  database: Database,
  files: readonly LoadedFile[],
  settings: Settings,
  previous: readonly Correction[],
): Promise<void> {
  const { corrections } = settings;
  const carried = sql`file, source_line, raw_record, extra_key, key_hash AS old_hash`;
  await database.run(CREATE_ORIGINALS);
  await database.run(sql`CREATE OR REPLACE TABLE candidates AS
    SELECT _id, ${carried}, ${ORIGINALS} FROM originals JOIN ${numberedRows(files)} USING (_id)
    UNION ALL
    SELECT _id, ${carried}, ${join(FIELDS.map(typedCell))} FROM ${numberedRows(files)} ANTI JOIN originals USING (_id)
    WHERE raw_record IS NULL AND ${anyOf(corrections.map(mayApply))}`);

  const location = { line: sql`source_line`, isFrom: (file: string): Sql => sql`${fileName(files)} = ${file}` };
  const columns = [...changingColumns([...previous, ...corrections]), 'failures', 'key_hash'];
  const byNotation = new Map(files.map(({ notation }) => [JSON.stringify(notation), notation]));
  const parts = [...byNotation].map(([key, notation]) => {
    const indexes = files.flatMap((file, index) => (JSON.stringify(file.notation) === key ? [index] : []));
    const cells = withStages(
      sql`(FROM candidates WHERE ${oneOf(sql`file`, indexes)})`,
      correctionStages(corrections, notation.decimal, location),
    );
    return sql`SELECT _id, old_hash, ${ORIGINALS}, ${FIXES}, ${join(columns.map(name))} FROM ${derivedRows(cells, notation, settings)}`;
  });
  await database.run(sql`CREATE OR REPLACE TABLE corrected AS ${join(parts, sql` UNION ALL `)}`, 'checking');
  await database.run(sql`
    UPDATE rows SET ${join(columns.map((column) => sql`${name(column)} = corrected.${name(column)}`))} FROM corrected WHERE rows.rowid = corrected._id;
    CREATE OR REPLACE TABLE originals AS SELECT _id, ${ORIGINALS}, ${FIXES} FROM corrected WHERE coalesce(${FIXES}) IS NOT NULL;
    DROP TABLE candidates`);
}

/** How many cells each correction changed. */
export async function correctionUses(database: Database, { corrections }: Settings): Promise<number[]> {
  if (!corrections.length) return [];
  const uses = await database.rows<{ fix: number | null; n: number }>(
    sql`SELECT fix, count(*) AS n FROM (SELECT unnest([${FIXES}]) AS fix FROM originals) GROUP BY fix`,
  );
  return corrections.map((_, index) => uses.find(({ fix }) => fix === index)?.n ?? 0);
}
