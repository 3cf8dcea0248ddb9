// Writes the query with which Power BI or Excel reads the clean rows of an output folder.
//
// Power Query's own Folder connector reads every file under a folder, takes the first as its example, and guesses the
// encoding and the types by the machine's region. This query instead walks down the folder's layout, takes only the
// files that Tamiz counts as data, and states every type. It names no partition, so a refresh finds later exports.
//
// No Power BI has run it. It therefore keeps to the commonest functions, and where a file does not fit it fails
// rather than give empty cells. `e2e/interop/power-query.test.ts` lists the functions that were checked against
// Microsoft's reference, and fails on any other.
import { join } from 'node:path';
import { isNumeric, type ColumnType } from '../../../shared/catalogue/column-types';
import type { Translate } from '../../../shared/messages';
import type { Settings } from '../../../shared/settings/schema';
import { CSV_NAME } from '../folder/layout/data-files';
import { isLevel, levelsOf, type Layout, type Level } from '../folder/layout/layout';
import { baseFolder } from '../folder/layout/target';
import { mList, mLongList, mQuery, mText, type Step } from './m-text';

/** CSV files have a decimal point, whatever the reader's region. */
const CULTURE = mText('en-US');

/** The entries with a wanted name in each parent folder. `Path` holds the names that lead to an entry. */
const INSIDE = `(parents, isWanted) => List.Combine(List.Transform(parents, (parent) => List.Transform(
    List.Select(Table.ToRecords(parent[Content]), (entry) => isWanted(entry[Name])),
    (entry) => [Content = entry[Content], Path = List.Combine({parent[Path], {entry[Name]}})])))`;

/** The whole name must fit, since a copy such as `20250114 (2)` would count its rows twice. */
const IS_PARTITION = `(name, prefix, length, characters) => Text.StartsWith(name, prefix)
    and Text.Length(name) = Text.Length(prefix) + length
    and Text.Remove(Text.End(name, length), Text.ToList(characters)) = ""`;

const TO_DATE = `(value) => let digits = Text.Remove(value, {"-"}) in
    #date(Number.From(Text.Start(digits, 4)), Number.From(Text.Middle(digits, 4, 2)), Number.From(Text.End(digits, 2)))`;

/** Power Query would turn a time that has a zone into the machine's local time. */
const TO_UTC = {
  text: '(value) => Text.TrimEnd(value, "Z")',
  typed: `(value) => if Value.Is(value, type datetimezone)
    then DateTimeZone.RemoveZone(DateTimeZone.ToUtc(value)) else value`,
};

const EMPTY_IS_NULL = '(cell) => if cell = null or cell = "" then null';
const WITHOUT_FORMULA_MARK = `
    else if Text.StartsWith(cell, "'") and List.Contains({"=", "+", "-", "@"}, Text.Start(Text.TrimStart(Text.Middle(cell, 1)), 1))
    then Text.Middle(cell, 1)`;

const prefixOf = ({ key }: Level): string => (key ? `${key}=` : '');

function nameTest(segment: string | Level): string {
  if (!isLevel(segment)) return `each _ = ${mText(segment)}`;
  const digits = '0123456789';
  const asDate: [number, string] = segment.iso ? [10, `${digits}-`] : [8, digits];
  const [length, characters] = segment.part === 'country' ? [2, 'ABCDEFGHIJKLMNOPQRSTUVWXYZ'] : asDate;
  return `each IsPartition(_, ${mText(prefixOf(segment))}, ${length}, ${mText(characters)})`;
}

/** The folders between the base folder and the data files, or the Delta tables. */
const foldersToWalk = ({ segments, tableDepth }: Layout): Layout['segments'] =>
  segments.slice(segments.findIndex(isLevel), tableDepth);

const FILE_TESTS = {
  csv: [`each _ = ${mText(CSV_NAME)}`],
  parquet: ['each Text.StartsWith(_, "part-") and Text.EndsWith(_, ".parquet")'],
  // Only a table's log says which of its files still count.
  delta: [],
};

/** These end in `Found`: the data files, or the Delta tables. */
function findingSteps(root: string, layout: Layout): Step[] {
  const inside = join(root, baseFolder(layout)).slice(root.length);
  const tests = [...foldersToWalk(layout).map(nameTest), ...FILE_TESTS[layout.format]];
  const values = [
    `{[Content = Folder.Contents(Folder & ${mText(inside)}), Path = {}]}`,
    ...tests.map((test, depth) => `Inside(Level${depth}, ${test})`),
  ];
  const helpers = [
    { name: 'Inside', value: INSIDE },
    { name: 'IsPartition', value: IS_PARTITION },
  ];
  return [
    ...(tests.length ? helpers : []),
    ...values.map((value, depth) => ({ name: depth < tests.length ? `Level${depth}` : 'Found', value })),
  ];
}

/**
 * These end in `Sources`. An empty table would pass for a folder without deliveries. And any `part-*.parquet` is data,
 * so a copy of one would count twice. Writers name theirs in lower case, where a copy gets a space or a computer's name.
 */
function doubtingSteps({ format }: Layout, t: Translate): Step[] {
  const unlessEmpty = `if List.IsEmpty(Found) then error ${mText(t('power_query_nothing'))}`;
  if (format !== 'parquet') return [{ name: 'Sources', value: `${unlessEmpty} else Found` }];
  const usual = mText('abcdefghijklmnopqrstuvwxyz0123456789._-');
  const complaint = `${mText(`${t('power_query_copy')} `)} & Text.Combine(Copies{0}[Path], "/")`;
  return [
    { name: 'Copies', value: `List.Select(Found, each Text.Remove(List.Last([Path]), Text.ToList(${usual})) <> "")` },
    {
      name: 'Sources',
      value: `${unlessEmpty}\n    else if List.IsEmpty(Copies) then Found\n    else error ${complaint}`,
    },
  ];
}

/** A Parquet file under a `key=value` folder leaves that column out. */
function parquetRows(layout: Layout): string {
  let rows = 'Parquet.Document(source[Content])';
  for (const [depth, level] of foldersToWalk(layout).entries()) {
    if (!isLevel(level) || !level.key) continue;
    const value = `Text.Middle(source[Path]{${depth}}, ${prefixOf(level).length})`;
    rows = `Table.AddColumn(${rows}, ${mText(level.key)}, each ${value})`;
  }
  return rows;
}

const READERS = {
  csv: (): string =>
    'Table.PromoteHeaders(Csv.Document(source[Content], [Delimiter = ",", Encoding = 65001, QuoteStyle = QuoteStyle.Csv]))',
  parquet: parquetRows,
  delta: (): string => 'DeltaLake.Table(source[Content])',
};

/** An empty CSV cell is a missing value, and the apostrophe before a formula is no part of its text. */
function csvCellSteps(combined: string, { output }: Settings): Step[] {
  const transforms = 'List.Transform(Table.ColumnNames(Texts), each {_, FromCsv})';
  return [
    { name: 'Texts', value: combined },
    { name: 'FromCsv', value: `${EMPTY_IS_NULL}${output.csv.escape_formulas ? WITHOUT_FORMULA_MARK : ''} else cell` },
    { name: 'Rows', value: `Table.TransformColumns(Texts, ${transforms})` },
  ];
}

/** These end in `Rows`. A file may lack the user's own columns, which come and go, but no other. */
function readingSteps(layout: Layout, settings: Settings, t: Translate): Step[] {
  // The empty table puts the columns in order, and gives nulls for one that an undo has taken away.
  const combined = 'Table.Combine(List.Combine({{#table(Names, {})}, List.Transform(Sources, Checked)}))';
  const complaint = `${mText(`${t('power_query_misfit')} `)} & Text.Combine(source[Path], "/")`;
  return [
    { name: 'Names', value: 'List.Transform(Columns, each _{0})' },
    { name: 'Required', value: `List.Difference(Names, ${mList(layout.ownColumns.map(mText))})` },
    { name: 'Read', value: `(source) => ${READERS[layout.format](layout)}` },
    {
      name: 'Checked',
      value: `(source) => let rows = Read(source) in if Table.HasColumns(rows, Required) then rows\n    else error ${complaint}`,
    },
    ...(layout.format === 'csv' ? csvCellSteps(combined, settings) : [{ name: 'Rows', value: combined }]),
  ];
}

/** The profile's date, which may be stored as text, and a partition column that holds the date under another name. */
function dateColumns(layout: Layout): Set<string> {
  const inFiles = layout.columns.filter(({ id }) => id === 'date' || id === 'date_text').map(({ name }) => name);
  const inFolders = levelsOf(layout).flatMap(({ part, key }) => (part === 'date' && key ? [key] : []));
  return new Set([...inFiles, ...inFolders]);
}

function mType(type: ColumnType): string {
  if (type === 'integer' || type === 'long') return 'Int64.Type';
  if (type === 'boolean') return 'type logical';
  if (type === 'timestamp') return 'type datetime';
  if (type === 'date') return 'type date';
  return isNumeric(type) ? 'type number' : 'type text';
}

/** These turn `Rows` into the result. A column that the folder gains later is the user's own, and so is text. */
function typingSteps(layout: Layout): Step[] {
  const isCsv = layout.format === 'csv';
  const dates = dateColumns(layout);
  const isInFolderName = (name: string): boolean =>
    layout.format === 'parquet' && !layout.columns.some((column) => column.name === name);
  const textDates = layout.schema.filter(
    ({ name, type }) => dates.has(name) && (isCsv || type === 'string' || isInFolderName(name)),
  );
  const times = layout.schema.filter(({ type }) => type === 'timestamp');
  const conversions = [
    ...textDates.map(({ name }) => mList([mText(name), 'ToDate'])),
    ...times.map(({ name }) => mList([mText(name), 'ToUtc'])),
  ];

  const later = 'List.Transform(List.Difference(Table.ColumnNames(Rows), Names), each {_, type text})';
  return [
    ...(textDates.length ? [{ name: 'ToDate', value: TO_DATE }] : []),
    ...(times.length ? [{ name: 'ToUtc', value: isCsv ? TO_UTC.text : TO_UTC.typed }] : []),
    { name: 'Dated', value: `Table.TransformColumns(Rows, ${mList(conversions)})` },
    { name: 'LaterColumns', value: later },
    { name: 'Typed', value: `Table.TransformColumnTypes(Dated, List.Combine({Columns, LaterColumns}), ${CULTURE})` },
  ];
}

/** `layout` is that of the clean rows, with the own columns that the folder holds. */
export function queryFor(root: string, layout: Layout, settings: Settings, t: Translate): string {
  const dates = dateColumns(layout);
  const columns = layout.schema.map(({ name, type }) => mList([mText(name), mType(dates.has(name) ? 'date' : type)]));
  return mQuery(t('power_query_comment', { format: layout.format }), [
    { name: 'Folder', value: mText(root) },
    { name: 'Columns', value: mLongList(columns) },
    ...findingSteps(root, layout),
    ...doubtingSteps(layout, t),
    ...readingSteps(layout, settings, t),
    ...typingSteps(layout),
  ]);
}
