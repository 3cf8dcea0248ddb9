// The clean and the rejected side of the output: their new rows, and which of their stored rows stay.
import { csvValue, typedValue } from '../../../../shared/catalogue/column-types';
import { storedCountry } from '../../../../shared/catalogue/slices';
import { FIELDS } from '../../../../shared/parsing/fields';
import type { Settings } from '../../../../shared/settings/schema';
import { when, type Stage } from '../../../../shared/sql/compose';
import { asText, compactDate, extract, parseCompactDate } from '../../../../shared/sql/functions';
import { identifier, join, name, sql, type Sql } from '../../../../shared/sql/sql';
import { folderOf, isLevel, levelsOf, type Layout, type Level, type Part } from '../../folder/layout/layout';
import { tablePartitions } from '../../folder/data/stored-files';
import { inSteps, type Queries } from './query';

type Slice = Record<Part, Sql>;

const NEW_SLICE: Slice = { date: sql`date`, country: sql`slice_country` };

const escapePattern = (text: string): string => text.replace(/[.*+?^${}()|[\]\\]/g, '\\$&');

const folderWithoutValue = (layout: Layout, level: Level): string =>
  folderOf({ ...layout, segments: [level] }, { date: null, country: null });

/** Matches the folders that hold data files, or in Delta the tables, with one group for each level. */
export function folderPattern(layout: Layout): string {
  const patternOf = (level: Level): string => {
    const key = level.key ? escapePattern(`${level.key}=`) : '';
    if (level.part === 'country') return `${key}([A-Z]{2})`;
    const date = level.iso ? '[0-9]{4}-[0-9]{2}-[0-9]{2}' : '[0-9]{8}';
    return `(?:${key}(${date})|${escapePattern(folderWithoutValue(layout, level))})`;
  };
  return layout.segments
    .slice(0, layout.tableDepth)
    .map((segment) => (isLevel(segment) ? patternOf(segment) : escapePattern(segment)))
    .join('/');
}

const levelValue = ({ part, iso }: Level, slice: Slice): Sql =>
  part === 'date' && !iso ? compactDate(slice.date) : slice[part];

function folderFor(layout: Layout, valueOf: (level: Level) => Sql): Sql {
  const named = (level: Level): Sql =>
    sql`coalesce(concat(${level.key ? `${level.key}=` : ''}, ${asText(valueOf(level))}), ${folderWithoutValue(layout, level)})`;
  return sql`concat_ws('/', ${join(layout.segments.map((segment) => (isLevel(segment) ? named(segment) : segment)))})`;
}

/** In a partitioned Delta table, a row's folder follows from its own columns. */
export const folderInTable = (layout: Layout): Sql => folderFor(layout, ({ key }) => identifier(key ?? ''));

/** The columns as Spark writes and reads them: only a Delta table shows its partitions. */
export const storedSchema = ({ format, schema, columns }: Layout): Layout['schema'] =>
  format === 'delta' ? schema : columns.map(({ name, type }) => ({ name, type: format === 'csv' ? 'string' : type }));

function newRows(layout: Layout, settings: Settings): Sql {
  const valueOf = (column: string): Sql => {
    const level = tablePartitions(layout).find(({ key }) => key === column);
    const own = layout.columns.find(({ name }) => name === column);
    if (!own) return level ? levelValue(level, NEW_SLICE) : sql`NULL`;
    return layout.format === 'csv' ? csvValue(own, settings.output.csv.escape_formulas) : typedValue(own);
  };
  const columns = storedSchema(layout).map(({ name }) => sql`${valueOf(name)} AS ${identifier(name)}`);
  return sql`SELECT ${join(columns, sql`,\n  `)},
  ${folderFor(layout, (level) => levelValue(level, NEW_SLICE))} AS _folder,
  date AS _date, slice_country AS _country, true AS _is_new, '' AS _file, file_index AS _block, source_line AS _row
FROM ${layout.side === 'clean' ? sql`exported` : sql`judged WHERE selected AND rejected`}`;
}

/**
 * The job keeps no history, so it cannot know a file that is sent again. A stored rejected row without a slice stays,
 * unless the run writes a row with the same cells in its place.
 */
function withoutSliceReplaced({ columns, ownColumns }: Layout, rows: Sql): Sql {
  const names = [...columns.slice(0, FIELDS.length).map((column) => column.name), 'raw_record', ...ownColumns];
  const cells = sql`array(${join(names.map((column) => sql`coalesce(${identifier(column)}, '')`))})`;
  const hasNoSlice = sql`(_date IS NULL OR _country IS NULL)`;
  return sql`SELECT *, _in_input IS NOT NULL AS _replaced FROM ${rows} WHERE NOT ${hasNoSlice}
UNION ALL
SELECT * EXCEPT (_cells, _repeats), row_number() OVER (PARTITION BY _cells ORDER BY _file, _block, _row) <= coalesce(_repeats, 0)
FROM (SELECT *, ${cells} AS _cells FROM ${rows} WHERE ${hasNoSlice}) LEFT JOIN (
  SELECT ${cells} AS _cells, count(*) AS _repeats FROM rejected_new WHERE ${hasNoSlice} GROUP BY 1
) USING (_cells)`;
}

function storedRows(layout: Layout): Sql {
  const { side, sliceColumns } = layout;
  const isOneTable = tablePartitions(layout).length > 0;
  const pattern = folderPattern(layout);
  // A path comes as a URI, in which a plus is no space.
  const path = sql`url_decode(replace(_file, '+', '%2B'))`;
  const textOf = (part: Part): Sql => {
    const at = levelsOf(layout).findIndex((level) => level.part === part);
    if (at < 0) return asText(identifier(sliceColumns[part]));
    return isOneTable ? asText(identifier(levelsOf(layout)[at]?.key ?? '')) : extract(sql`_folder`, pattern, at + 1);
  };
  const stages: Stage[] = [
    { _folder: isOneTable ? folderInTable(layout) : extract(path, `/(${pattern})/[^/]+$`, 1) },
    { _date_text: sql`replace(${textOf('date')}, '-', '')`, _country_text: textOf('country') },
    {
      _date: when(sql`length(_date_text) = 8`, parseCompactDate(sql`_date_text`)),
      _country: side === 'clean' ? sql`_country_text` : storedCountry(sql`_country_text`),
    },
  ];
  return inSteps(name(`${side}_files`), stages, (last) => {
    const rows = sql`(SELECT /*+ BROADCAST(slices) */ *, false AS _is_new FROM ${last} LEFT JOIN (
  SELECT DISTINCT date AS _date, slice_country AS _country, true AS _in_input FROM judged WHERE selected
) AS slices USING (_date, _country))`;
    return side === 'clean'
      ? sql`SELECT *, _in_input IS NOT NULL AS _replaced FROM ${rows}`
      : withoutSliceReplaced(layout, rows);
  });
}

export function sideQueries(layout: Layout, settings: Settings): Queries {
  const { side } = layout;
  const groups = (view: string, replaced: Sql): Sql =>
    sql`SELECT _folder AS folder, ${asText(sql`_date`)} AS date, _country AS country, ${replaced} AS replaced, count(*) AS n
FROM ${name(`${side}_${view}`)} GROUP BY 1, 2, 3, 4`;
  return {
    [`${side}_new`]: {
      about: `The ${side} rows to write, with their folder and order`,
      text: newRows(layout, settings),
    },
    [`${side}_new_groups`]: { about: 'Those rows, counted by slice', text: groups('new', sql`false`) },
    [`${side}_stored`]: {
      about: `The ${side} rows that the output holds, and whether this run replaces them`,
      text: storedRows(layout),
    },
    [`${side}_stored_groups`]: { about: 'Those rows, counted by slice', text: groups('stored', sql`_replaced`) },
  };
}
