// The columns that `tamiz show --source` adds: where each stored row came from.
import type { CleanColumn } from '../../../shared/catalogue/output-columns';
import { typedCell } from '../../../shared/parsing/cells';
import { FIELDS } from '../../../shared/parsing/fields';
import { when } from '../../../shared/sql/compose';
import { join, name, sql, type Sql } from '../../../shared/sql/sql';
import type { CountedFile } from '../folder/data/stored-groups';
import { storedColumns, storedTable, type FolderSide } from '../folder/data/stored-table';
import type { Entries } from '../folder/source-rows/entries';
import { linkedRows } from '../folder/source-rows/link';
import { linkingOf } from '../folder/source-rows/of-stored-rows';

/** Such as `material=""; unidad="CJ"`. */
function correctedCells(): Sql {
  const changed = FIELDS.map((field, at) => {
    const was = sql`coalesce(original_cells[${at + 1}], '')`;
    return when(sql`${was} <> coalesce(${typedCell(field)}, '')`, sql`concat(${field.header}, '=', to_json(${was}))`);
  });
  return when(sql`original_cells IS NOT NULL`, sql`nullif(concat_ws('; ', ${join(changed)}), '')`);
}

const OF_SOURCE = sql`source_export, source_file, source_line, ${correctedCells()} AS corrected`;

/** A rejected row has its file and its line already. A column of the user's keeps its name, and the new one gets a `_`. */
export function sourceColumns(side: FolderSide): CleanColumn[] {
  const stored = storedColumns(side);
  const freeName = (wanted: string): string =>
    stored.some((column) => column.name.toLowerCase() === wanted) ? freeName(`${wanted}_`) : wanted;
  const column = (id: string, type: CleanColumn['type'], value = name(id)): CleanColumn => ({
    name: freeName(id),
    type,
    value,
  });
  const storedFile = stored.find(({ id }) => id === 'source_file')?.value ?? null;
  const place = [
    column('source_file', 'string', sql`coalesce(source_file, nullif(${storedFile}, ''))`),
    column('source_line', 'long'),
  ];
  return [
    column('source_export', 'integer'),
    ...(side.layout.side === 'clean' ? place : []),
    column('corrected', 'string'),
  ];
}

/** A numbered `storedTable` of these files, with what `sourceColumns` need. */
export function withSources(side: FolderSide, entries: Entries, files: readonly CountedFile[]): Sql {
  const links = linkedRows(linkingOf(side, entries, files), { ofRow: sql`date`, ofSource: OF_SOURCE });
  return sql`(FROM ${storedTable(side, files, true)} JOIN (SELECT * EXCLUDE (date, entry) FROM ${links}) USING (_id))`;
}
