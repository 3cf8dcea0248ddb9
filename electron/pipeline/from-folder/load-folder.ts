// An output folder as the input. Its source rows fill the table `rows` as the files that they came from would have, so that
// all after this is the same as for a file.
import { extraHeadings, listSubjects } from '../../../shared/catalogue/subjects';
import type { Notice } from '../../../shared/messages';
import { rawCell, readingStages } from '../../../shared/parsing/cells';
import { FIELDS } from '../../../shared/parsing/fields';
import type { Settings } from '../../../shared/settings/schema';
import { join, sql, type Sql } from '../../../shared/sql/sql';
import type { Database } from '../database/database';
import { checkPatterns } from '../dataset/checking/patterns';
import { makeStoredVerdicts } from '../dataset/checking/stored-verdicts';
import { loadLists } from '../dataset/lists/lists';
import { BUCKETS } from '../dataset/loading/batch';
import type { Loaded } from '../dataset/loading/load';
import { inGroups } from '../dataset/rows/days';
import { byNotation, isFrom, type LoadedFile } from '../dataset/rows/loaded-file';
import { createRows, insertRows } from '../dataset/rows/row-table';
import { filesIn, folderListing } from '../sources/folder-files';
import { report } from '../system/task';
import { sortIntoFiles } from './original-files';
import { readSourceRows } from './read-source-rows';

/** `numbered` are some of those that `sortIntoFiles` gave. */
export async function fillRows(
  database: Database,
  settings: Settings,
  numbered: Sql,
  files: readonly LoadedFile[],
): Promise<void> {
  await database.run(sql`${createRows(settings)}; ${makeStoredVerdicts(numbered)}`);
  const bucket = sql`CAST(coalesce(date - DATE '0001-01-01', 0) % ${BUCKETS} AS SMALLINT)`;
  const buckets = await database.rows<{ bucket: number; rows: number }>(
    sql`SELECT ${bucket} AS bucket, count(*) AS rows FROM ${numbered} GROUP BY 1 ORDER BY 1`,
  );
  const groups = inGroups(buckets, 1_000_000);
  for (const [at, group] of groups.entries()) {
    for (const [notation, own] of byNotation(files)) {
      const cells = sql`(SELECT _id, ${bucket} AS bucket, raw_record, extra_key, NULL::VARCHAR[] AS ignored, 0::SMALLINT AS number_cells, total_mark,
        ${join(FIELDS.map(rawCell))} FROM ${numbered}
        WHERE ${isFrom(own)} AND ${bucket} BETWEEN ${group[0]?.bucket ?? 0} AND ${group.at(-1)?.bucket ?? 0} ORDER BY 2)`;
      await database.run(insertRows(cells, readingStages(notation), settings));
    }
    report(database.task, 'reading', 0.5 + (at + 1) / groups.length / 2);
  }
}

/** The old folder's key columns that this run neither keeps nor tells duplicates apart by. */
export async function droppedColumns(
  database: Database,
  table: Sql,
  root: string,
  settings: Settings,
): Promise<Notice[]> {
  const headings = [...extraHeadings(settings), ...listSubjects(settings).map(({ name }) => name)];
  const found = await database.rows<{ heading: string }>(sql`
    SELECT DISTINCT heading FROM (SELECT unnest(key_names) AS heading, unnest(key_cells) AS cell FROM ${table}) WHERE cell IS NOT NULL ORDER BY 1`);
  const columns = found.map(({ heading }) => heading).filter((heading) => !headings.includes(heading));
  return columns.length ? [{ code: 'folder_columns_left', params: { path: root, columns: columns.join(', ') } }] : [];
}

export async function loadFolder(database: Database, settings: Settings, root: string): Promise<Loaded> {
  const source = await readSourceRows(database, root, settings);
  await checkPatterns(database, settings);
  const lists = await loadLists(database, settings);
  const ofColumns = await droppedColumns(database, source.table, root, settings);
  const { files, cells, numbered } = await sortIntoFiles(database, settings, root, source);
  await database.run(sql`DROP TABLE ${source.table}`);
  await fillRows(database, settings, numbered, files);
  await database.run(sql`DROP TABLE ${cells}`);

  const unread = await filesIn(folderListing(root), []);
  const notices: Notice[] = [
    { code: 'input_is_folder', params: { path: root, count: source.count } },
    ...(unread.length ? [{ code: 'files_ignored', params: { folder: root, names: unread.join(', ') } } as const] : []),
    ...(settings.input.decimal || settings.input.date_order ? [{ code: 'folder_notation_kept' } as const] : []),
    ...source.notices,
    ...ofColumns,
    ...lists.flatMap((list) => list.notices),
  ];
  return { files, lists, notices, rowCount: source.count, ignored: [] };
}
