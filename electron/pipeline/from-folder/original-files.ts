// Sorts a folder's source rows back into the files that they came from.
//
// Each file of each export is a file here too, with its name, its lines and its notation. Rebuilt rows have no file of
// their own, and are grouped by all that a file decides.
import { extraHeadings, listSubjects } from '../../../shared/catalogue/subjects';
import { TamizError } from '../../../shared/errors';
import { rawCell, typedCell } from '../../../shared/parsing/cells';
import { FIELDS } from '../../../shared/parsing/fields';
import type { Settings } from '../../../shared/settings/schema';
import { when, withStages } from '../../../shared/sql/compose';
import { join, sql, type Sql } from '../../../shared/sql/sql';
import type { Database } from '../database/database';
import { makeTable, type MadeTable } from '../database/made-table';
import { asOneValue } from '../database/pair-up';
import { OWN_VALUES } from '../dataset/checking/stored-verdicts';
import { fileIndexOf, idOf, lineOf, type LoadedFile } from '../dataset/rows/loaded-file';
import { rebuiltNotations, withRebuiltCells } from '../folder/source-rows/rebuilt-cells';
import { hasKey, keyCell, ownCell, textList, withValues } from '../folder/source-rows/row-shape';
import { originIn } from '../folder/source-rows/source-sets';
import { LineLedger } from '../read/lines/line-ledger';
import type { SourceRows } from './read-source-rows';

/** What the rows of one file share. A file whose set is known has its `file_at` there, and any other its `notation_at`. */
interface Origin {
  file_set: string | null;
  file_at: number | null;
  notation_at: number | null;
  source_file: string | null;
  is_rebuilt: boolean;
  has_lines: boolean;
  lacked_keys: string[] | null;
  lacks: string[] | null;
  rows: number;
}

/** A dataset has a file, even where it has no row. */
const NO_ORIGIN: Origin = {
  ...{ file_set: null, file_at: null, notation_at: 0, source_file: null },
  ...{ is_rebuilt: false, has_lines: true, lacked_keys: null, lacks: null, rows: 0 },
};

const ORIGIN = sql`file_set, file_at, notation_at, source_file, is_rebuilt, has_lines, lacked_keys, lacks, round`;

const hasKnownSet = ({ sets }: SourceRows): Sql =>
  sql`coalesce(${originIn(sql`source_set`)} IN (${join(['', ...sets.keys()])}), false)`;

/** Each row's cells before any correction, its origin, its `line` there, and what the old folder made of it. */
function cellsOf(source: SourceRows, settings: Settings, hasRebuilt: boolean, ofRepair?: Sql): Sql {
  const { table } = source;
  const headings = extraHeadings(settings);
  const listCells = listSubjects(settings).map(({ name }) =>
    when(sql`list_contains(own_names, ${name})`, sql`coalesce(${ownCell(name)}, '')`),
  );
  const isKnown = hasKnownSet(source);
  const withKeys = (rows: Sql): Sql => withStages(withValues(rows), [{ extra_key: textList(headings.map(keyCell)) }]);
  const lackedKeys = textList(headings.map((heading) => when(sql`NOT ${hasKey(heading)}`, heading)));
  const common = sql`source_file, source_line IS NOT NULL AS has_lines, list_filter(${lackedKeys}, lambda heading: heading IS NOT NULL) AS lacked_keys,
    lacks, date, raw_record, extra_key, coalesce(total_mark, 0) AS total_mark, rejected, reasons,
    turn, is_bonus, is_line_total, ${OWN_VALUES} AS own_values, ${textList(listCells)} AS list_cells${ofRepair ? sql`, ${ofRepair}` : sql``}`;
  const typed = FIELDS.map(
    (field, at) => sql`if(original_cells IS NULL, ${typedCell(field)}, original_cells[${at + 1}]) AS ${rawCell(field)}`,
  );
  const known = sql`SELECT ${originIn(sql`source_set`)} AS file_set, ${fileIndexOf(sql`source_id`)} AS file_at, NULL::INTEGER AS notation_at, is_rebuilt, 1::BIGINT AS round,
    ${lineOf(sql`source_id`)} AS line, ${common}, ${join(typed)} FROM ${withKeys(table)} WHERE ${isKnown}`;
  if (!hasRebuilt) return known;
  // The rejected rows of many weeks may name one file and one line. Each round of those is a file of its own.
  const round = sql`if(source_line IS NULL, 1, row_number() OVER (PARTITION BY source_file, source_line ORDER BY _id))`;
  const line = sql`coalesce(source_line, row_number() OVER (ORDER BY rejected, _id))`;
  return sql`${known} UNION ALL SELECT NULL, NULL, notation_at, true, ${round}, ${line}, ${common}, ${join(FIELDS.map(rawCell))}
    FROM ${withRebuiltCells(withKeys(sql`(FROM ${table} WHERE NOT ${isKnown})`))}`;
}

function fileOf(
  root: string,
  { sets }: SourceRows,
  settings: Settings,
  origin: Origin,
  index: number,
  isOfRepair: boolean,
): LoadedFile {
  const recorded = sets.get(origin.file_set ?? '')?.files[origin.file_at ?? -1];
  const notation = recorded?.notation ?? rebuiltNotations(settings)[origin.notation_at ?? -1];
  if (!notation) throw new TamizError('state_damaged', { path: root });
  const ledger = Object.assign(new LineLedger(), { total: origin.rows });
  return {
    ...{ name: origin.source_file ?? '', path: root, size: 0, stamp: '', isOptional: false },
    ...{ index, notation, unproven: [], rows: origin.rows, ledger, repaired: 0, isSavedView: false },
    stored: {
      isRebuilt: origin.is_rebuilt,
      hasLines: origin.has_lines,
      lackedKeys: origin.lacked_keys ?? [],
      lacks: origin.lacks ?? [],
      isOfRepair,
    },
  };
}

/** Rebuilt rows come first, since they were there before the others. Among those, a duplicate follows the clean rows. */
async function numberFiles(database: Database, cells: Sql): Promise<{ numbered: Sql; origins: Origin[] }> {
  const key = asOneValue([sql`(${ORIGIN})`]);
  const files = await makeTable(
    database,
    'folder_files',
    sql`AS SELECT ${key} AS origin, *, row_number() OVER (ORDER BY file_set NULLS FIRST, file_at, notation_at, ${ORIGIN}) - 1 AS file
      FROM (SELECT ${ORIGIN}, count(*) AS rows FROM ${cells} GROUP BY ALL)`,
  );
  return {
    numbered: sql`(SELECT ${idOf(sql`file`, sql`line`)} AS _id, * FROM (SELECT *, ${key} AS origin FROM ${cells}) JOIN (SELECT origin, file FROM ${files}) USING (origin))`,
    origins: await database.rows<Origin>(sql`SELECT * EXCLUDE (origin) FROM ${files} ORDER BY file`),
  };
}

export interface OriginalFiles {
  files: LoadedFile[];
  cells: MadeTable<'folder_cells'>;
  /** The rows of that table, each with its `_id` in those files. */
  numbered: Sql;
}

/** `ofRepair` is a select list of further columns for the rows, over the row shape and `extra_key`. */
export async function sortIntoFiles(
  database: Database,
  settings: Settings,
  root: string,
  source: SourceRows,
  ofRepair?: Sql,
): Promise<OriginalFiles> {
  const hasRebuilt = (await database.count(sql`${source.table} WHERE NOT ${hasKnownSet(source)}`)) > 0;
  const cells = await makeTable(database, 'folder_cells', sql`AS ${cellsOf(source, settings, hasRebuilt, ofRepair)}`, {
    phase: 'reading',
  });
  const { numbered, origins } = await numberFiles(database, cells);
  const files = (origins.length ? origins : [NO_ORIGIN]).map((origin, index) =>
    fileOf(root, source, settings, origin, index, !!ofRepair),
  );
  return { files, cells, numbered };
}
