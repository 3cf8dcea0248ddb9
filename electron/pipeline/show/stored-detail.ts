// What a folder knows of one stored row, for the window.
import { FIELDS } from '../../../shared/parsing/fields';
import type { StoredDetail, View } from '../../../shared/review';
import { sql } from '../../../shared/sql/sql';
import type { Database } from '../database/database';
import { originsOnDemand } from '../folder/history/origins';
import type { FolderRequest } from '../folder/identify';
import { namingDamagedEntries, openEntries } from '../folder/source-rows/entries';
import { datesIn, sourceRowsOf } from '../folder/source-rows/of-stored-rows';
import { openIndex } from '../folder/source-rows/row-index';
import { withValues } from '../folder/source-rows/row-shape';
import { readAboutSet, timeOfSet } from '../folder/source-rows/source-sets';
import { rowsById } from '../review/views';
import { countedFiles, type Contents } from './contents';
import { folderRows, readingSide } from './folder-tables';

type Texts = (string | null)[];

interface Found {
  source_set: string | null;
  source_export: number | null;
  source_file: string | null;
  source_line: number | null;
  is_rebuilt: boolean;
  cells: Texts;
  original_cells: Texts | null;
  key_names: Texts | null;
  key_cells: Texts | null;
}

async function findSource(contents: Contents, id: number): Promise<Found | undefined> {
  const { database, root, target } = contents;
  const index = Math.floor(id / 2 ** 32);
  const own = await countedFiles({ ...contents, files: contents.files.slice(index, index + 1) });
  const files = own.map((file) => ({ ...file, index }));
  if (!files.length) return undefined;
  const entries = await openEntries(database, await openIndex(target), datesIn(files));
  async function find(): Promise<Found[]> {
    const lane = { run: database.run.bind(database), count: database.count.bind(database) };
    const rows = await sourceRowsOf(lane, { side: contents, entries, files, origins: originsOnDemand(root) });
    return database.rows<Found>(sql`SELECT source_set, source_export, source_file, source_line, is_rebuilt, cells, original_cells,
      key_names, key_cells FROM ${withValues(rows)} WHERE _id = ${id}`);
  }
  return (await namingDamagedEntries(database, entries, find()))[0];
}

/** `id` is the row's in the table of this view. Null if there is no such row. */
export async function storedDetailOf(
  database: Database,
  request: FolderRequest,
  view: View,
  id: number,
): Promise<StoredDetail | null> {
  const [row] = await rowsById((await folderRows(database, request, view)).value, [id]);
  const found = row && (await readingSide(database, request, view, (contents) => findSource(contents, id))).value;
  if (!row || !found) return null;
  const { source_set: set, source_export: number, cells, key_names: names, key_cells: keys } = found;
  const timestamp = set && timeOfSet(set);
  const user = set && (await readAboutSet(request.root, set))?.user;
  return {
    reasons: row.reasons,
    export: number && timestamp ? { number, timestamp, user: user ?? null } : null,
    file: found.source_file,
    line: found.source_line,
    isRebuilt: found.is_rebuilt,
    cells: cells.slice(0, FIELDS.length),
    original: found.original_cells,
    raw: cells[FIELDS.length] ?? null,
    keys: names?.flatMap((heading, at) => (heading === null ? [] : [{ heading, cell: keys?.[at] ?? null }])) ?? [],
  };
}
