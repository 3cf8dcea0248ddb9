// A saved workbook that is exported by itself still says what was edited. Those edits stand, for when its original comes again.
import { plainDecimal } from '../../../../shared/catalogue/column-types';
import { extraHeadings } from '../../../../shared/catalogue/subjects';
import { FIELDS } from '../../../../shared/parsing/fields';
import type { Correction } from '../../../../shared/settings/schema';
import { asText } from '../../../../shared/sql/functions';
import { join, name, sql } from '../../../../shared/sql/sql';
import type { Dataset } from '../../dataset/dataset';
import { unpinned } from '../../dataset/follow-rows';
import { isFrom, rowId } from '../../dataset/rows/loaded-file';
import { editedCells, savedCellsIn } from '../../read/header/saved-view';
import { openView, readSheet } from '../../read/view-sheet';

/** As a correction spells them. */
const VALUES = FIELDS.map(({ column, kind }) =>
  kind === 'amount' ? plainDecimal(name(column)) : asText(name(column)),
);

interface ReadRow {
  id: number;
  values: (string | null)[];
  extras: (string | null)[] | null;
}

export async function viewEdits({ database, settings, files }: Dataset): Promise<Correction[]> {
  const headings = extraHeadings(settings);
  const edits: Correction[] = [];
  for (const view of files.filter(({ isSavedView }) => isSavedView)) {
    const found = await database.rows<ReadRow>(
      sql`SELECT _id AS id, [${join(VALUES)}] AS "values", extra_key AS extras FROM rows WHERE ${isFrom([view])}`,
    );
    const read = new Map(found.map((row) => [row.id, row]));
    await readSheet(await openView(view, settings), settings, (rows) => {
      for (const { at, file, line, cells, hidden } of rows) {
        const [saved, row] = [savedCellsIn(hidden), read.get(rowId(view, at))];
        if (!saved || !row) continue;
        const kept = Object.fromEntries(headings.map((heading, place) => [heading, row.extras?.[place] ?? null]));
        for (const place of editedCells(saved, cells)) {
          const [column, to] = [FIELDS[place]?.header, row.values[place] ?? null];
          // An edit that cannot be read mends nothing.
          if (column && (to !== null || !cells[place]))
            edits.push({ column, to, row: saved.original, file, line, ...(headings.length > 0 && { kept }) });
        }
      }
      return Promise.resolve();
    });
  }
  return unpinned(edits);
}
