// Reads the stored rows that an export concerns, each with its source row, and sets them beside the input's for the matcher.
//
// When a file is sent again, nearly every row has a pair that is identical to it, down to its computed columns. Those are
// paired here, a few dates at a time, so that only the others need to be held for the matcher's passes.
import { typedValue } from '../../../../shared/catalogue/column-types';
import type { CleanColumn } from '../../../../shared/catalogue/output-columns';
import { extraHeadings } from '../../../../shared/catalogue/subjects';
import { when } from '../../../../shared/sql/compose';
import { join, name, sql, type Sql } from '../../../../shared/sql/sql';
import type { Database, Lane } from '../../database/database';
import { makeTable, type MadeTable } from '../../database/made-table';
import { asOneValue, isAmong, pairUp } from '../../database/pair-up';
import { inGroups, isOn } from '../../dataset/rows/days';
import type { CountedFile } from '../../folder/data/stored-groups';
import { splitsBy } from '../../folder/data/stored-rows';
import { storedColumns, storedTable, type FolderSide } from '../../folder/data/stored-table';
import type { OriginRecord } from '../../folder/history/origins';
import { SIDES, type Side } from '../../folder/layout/layout';
import { asReadBack, linkedRows } from '../../folder/source-rows/link';
import { rebuiltRows } from '../../folder/source-rows/rebuild';
import { entriesOn, type Entries } from '../../folder/source-rows/entries';
import {
  inRowShape,
  NO_ROWS,
  ROW_COLUMNS,
  VALUE_NAMES,
  withValues,
  type ValueName,
} from '../../folder/source-rows/row-shape';
import { SOURCE_FILE } from '../../folder/source-rows/row-index';
import { report } from '../../system/task';
import { inputColumns, selectedRowsOn, type Input } from './input-rows';
import { matchId, matchingColumns, type MatchTables } from './matcher';

/** What the folder holds. */
export interface Held {
  sides: Record<Side, FolderSide>;
  files: Record<Side, CountedFile[]>;
  /** See `concernedDates`. */
  concerned: ReadonlySet<string | null>;
  entries: Entries;
  origins: () => Promise<OriginRecord[]>;
}

export interface Gathered {
  /** The concerned dates that have stored rows. */
  dates: (string | null)[];
  /** Pairs, with the stored row's `entry`, `date`, `slice_country`, `source_file_id` and `unknown`. */
  identical: MadeTable<'identical'>;
  /** All other rows, as the matcher takes them. Each has its `result`, and a stored one its `entry`. */
  open: MatchTables;
  /** The stored rows that have no source row, in the row shape and with their `id`. */
  rebuilt: Sql;
  /** Whether a correction has changed any row of the input, or any of the `open` stored ones. */
  hasCorrected: boolean;
}

type Tables = Omit<Gathered, 'dates' | 'hasCorrected'>;

interface Day {
  date: string | null;
  rows: number;
}

/** Rebuilt rows that were moved here were grouped into files that they never had. */
const KNOWN_FILE = when(sql`NOT is_rebuilt`, SOURCE_FILE);

const OF_SLICE: readonly CleanColumn['id'][] = ['country', 'date', 'date_text'];

/**
 * A row's result is what readers of the folder get of it, without what tells of the run. For a clean row that is all its
 * columns. For a rejected one it is its reasons and its kept cells, since the rest is its source row.
 */
export function resultOf(side: FolderSide, from: 'stored' | 'input'): Sql {
  const { layout, job } = side;
  const isCompared = (column: CleanColumn): boolean =>
    layout.side === 'clean'
      ? !column.isOfRun && !OF_SLICE.includes(column.id)
      : ['all_reasons', ...job.settings.keep_columns].includes(column.name);
  const stored = new Map(storedColumns(side).map((column) => [column.name, column]));
  const values = layout.columns.filter(isCompared).map((column) => {
    if (from === 'stored') return typedValue(stored.get(column.name) ?? column);
    return column.untrusted ? asReadBack(side, typedValue(column)) : typedValue(column);
  });
  return asOneValue([sql`date`, from === 'stored' ? sql`country` : sql`slice_country`, ...values]);
}

/** What the matcher and the decisions need of a row, besides its `id`, `entry` and `result`. */
export const comparedColumns = (headings: readonly string[]): Sql =>
  sql`rejected, slice_country, ${join(VALUE_NAMES.map(name))}, original, cells, lacks, reasons, is_rebuilt, source_line,
    ${KNOWN_FILE} AS source_file_id, ${matchingColumns(headings)}`;

/** The input's rows as the matcher takes them. `rows` are some of `selectedRowsOn`. */
export function comparableInput(input: Input, { sides }: Held, rows: Sql): Sql {
  const result = when(sql`rejected`, resultOf(sides.rejected, 'input'), resultOf(sides.clean, 'input'));
  const columns = inputColumns(input);
  const shaped = inRowShape({ ...columns, source_line: sql`coalesce(view_line, ${columns.source_line ?? null})` });
  return sql`(SELECT id, NULL::BIGINT AS entry, result, ${comparedColumns(extraHeadings(input.dataset.settings))}
    FROM ${withValues(sql`(SELECT ${matchId(sql`_id`, sql`rejected`)} AS id, ${result} AS result, ${shaped} FROM ${rows})`)})`;
}

/** Of a row as the matcher takes it: all that two rows with one result must share to be identical. */
function restOf({ layout }: FolderSide): Sql {
  // A rejected row's units were not stored, so a rebuilt one lacks them.
  const isNeedless = (value: ValueName): boolean =>
    layout.side === 'clean' ? layout.columns.some(({ id }) => id === value) : value === 'units';
  return asOneValue([...VALUE_NAMES.filter((value) => !isNeedless(value)).map(name), sql`keys`, sql`unknown`]);
}

/** One side of some days, in one lane. */
interface Batch {
  lane: Lane;
  side: Side;
  days: Day[];
  dates: Day['date'][];
  size: number;
  /** Those of the export's key columns. */
  headings: string[];
}

/** The stored rows, each with its `id`, `entry`, slice, `result`, `rest`, `source_file_id` and `unknown`. */
async function loadStored(
  held: Held,
  { rebuilt }: Tables,
  { lane, side, days, dates, size, headings }: Batch,
): Promise<Sql> {
  const files = held.files[side].filter(({ groups }) => groups.some(({ date }) => dates.includes(date)));
  const own = held.sides[side];
  const rows = sql`(FROM ${storedTable(own, files, true)} WHERE ${isOn(days)})`;
  const id = matchId(sql`_id`, side === 'rejected');
  const ofSource = sql`${KNOWN_FILE} AS source_file_id, ${matchingColumns(headings)}, ${restOf(own)} AS rest`;
  const ofRow = sql`${id} AS id, date, country AS slice_country, ${resultOf(own, 'stored')} AS result`;
  const linking = linkedRows({ side: own, entries: held.entries, rows, size, dates }, { ofRow, ofSource });
  const linked = await makeTable(lane, 'linked', sql`AS SELECT * EXCLUDE (keys) FROM ${linking}`, { isOfLane: true });
  const unlinked = sql`(FROM ${linked} WHERE entry IS NULL)`;
  if (!(await lane.count(unlinked))) return linked;

  const made = await rebuiltRows(
    own,
    sql`(FROM ${rows} SEMI JOIN ${unlinked} USING (_id))`,
    files,
    await held.origins(),
  );
  await lane.run(sql`INSERT INTO ${rebuilt} SELECT ${id}, ${ROW_COLUMNS} FROM ${made};
    UPDATE ${linked} SET rest = found.rest, unknown = found.unknown
    FROM (SELECT id, ${ofSource} FROM ${withValues(rebuilt)} WHERE ${isOn(days)}) AS found WHERE found.id = ${linked}.id`);
  return linked;
}

async function gatherBatch(input: Input, held: Held, tables: Tables, batch: Batch): Promise<void> {
  const { lane, side, days, dates, size, headings } = batch;
  const { identical, open, rebuilt } = tables;
  const stored = await loadStored(held, tables, batch);
  const selected = sql`(FROM ${selectedRowsOn(input, days)} WHERE rejected = ${side === 'rejected'})`;
  const pairing = pairUp(
    { rows: stored, key: sql`result || rest` },
    { rows: comparableInput(input, held, selected), key: sql`result || ${restOf(held.sides[side])}` },
    2 * size,
  );
  const pairs = await makeTable(lane, 'identical_ids', sql`AS FROM ${pairing}`, { isOfLane: true });
  await lane.run(sql`INSERT INTO ${identical}
    SELECT id, right_id, entry, date, slice_country, source_file_id, unknown FROM ${stored} JOIN ${pairs} ON id = left_id`);

  const storedLeft = sql`(SELECT id, entry, result FROM ${stored} ANTI JOIN ${pairs} ON id = left_id)`;
  const insertStored = (sources: Sql, by: Sql): Sql =>
    sql`INSERT INTO ${open.stored} SELECT id, entry, result, ${comparedColumns(headings)} FROM ${sources} JOIN ${storedLeft} USING (${by})`;
  if (await lane.count(storedLeft)) {
    await lane.run(insertStored(entriesOn(held.entries, dates, side === 'rejected'), sql`entry`));
    await lane.run(insertStored(withValues(sql`(FROM ${rebuilt} WHERE ${isOn(days)})`), sql`id`));
  }
  const inputLeft = sql`(FROM ${selected} ANTI JOIN ${pairs} ON ${matchId(sql`_id`, sql`rejected`)} = right_id)`;
  const isAnyLeft = sql`(SELECT sum(n) FROM ${input.dataset.judged(sql`counts`)} WHERE selected AND rejected = ${side === 'rejected'} AND ${isOn(days)}
    HAVING sum(n) > (SELECT count(*) FROM ${pairs}))`;
  if (await lane.count(isAnyLeft))
    await lane.run(sql`INSERT INTO ${open.input} FROM ${comparableInput(input, held, inputLeft)}`);
}

/** On dates without stored rows, these are the only rows of the input that can have a pair. */
async function gatherAcrossDates(input: Input, held: Held, { open }: Tables, gathered: readonly Day[]): Promise<void> {
  const { database, checked } = input.dataset;
  const done = new Set(gathered.map(({ date }) => date));
  const days = checked.days.filter(({ date }) => !done.has(date));
  if (!days.length || !(await database.count(open.stored))) return;
  const codes = [sql`transport`, sql`material`];
  const mayHaveMoved = sql`(SELECT transport, material FROM ${open.stored} WHERE date IS NULL
    UNION SELECT original.transport, original.material FROM ${open.stored} WHERE original IS NOT NULL)`;
  const hasEarlier = sql`is_corrected OR is_in_view`;
  const rows = sql`(FROM ${selectedRowsOn(input, days)} WHERE ${hasEarlier} OR ${isAmong(codes, codes, mayHaveMoved)})`;
  await database.run(sql`INSERT INTO ${open.input} FROM ${comparableInput(input, held, rows)}`, 'planning');
}

/** Each with its stored rows or its new ones, whichever are more, in the order of the input's table. */
export function storedDays({ dataset }: Input, { files, concerned }: Held): Day[] {
  const stored = new Map<string | null, number>();
  for (const { date, n } of SIDES.flatMap((side) => files[side]).flatMap(({ groups }) => groups))
    if (concerned.has(date)) stored.set(date, n + (stored.get(date) ?? 0));
  const fresh = new Map(dataset.checked.days.map(({ date, rows }) => [date, rows]));
  return [...new Set([...fresh.keys(), ...stored.keys()])]
    .filter((date) => stored.has(date))
    .map((date) => ({ date, rows: Math.max(stored.get(date) ?? 0, fresh.get(date) ?? 0) }));
}

export const makeIdentical = (database: Database): Promise<Gathered['identical']> =>
  makeTable(
    database,
    'identical',
    sql`(stored_id BIGINT, input_id BIGINT, entry BIGINT, date DATE, slice_country VARCHAR, source_file_id BIGINT, unknown VARCHAR)`,
  );

export async function gather(input: Input, held: Held): Promise<Gathered> {
  const { database } = input.dataset;
  const comparable = sql`AS SELECT NULL::BIGINT AS id, NULL::BIGINT AS entry, NULL::BLOB AS result, ${comparedColumns([])} FROM ${withValues(NO_ROWS)}`;
  const tables: Tables = {
    identical: await makeIdentical(database),
    open: {
      stored: await makeTable(database, 'open_stored', comparable),
      input: await makeTable(database, 'open_input', comparable),
    },
    rebuilt: await makeTable(database, 'rebuilt', sql`AS SELECT NULL::BIGINT AS id, * FROM ${NO_ROWS}`),
  };
  const days = storedDays(input, held);
  // Where a file holds all dates, each group of dates would read all of it again.
  const batches = splitsBy(held.sides.clean.layout, 'date') ? inGroups(days) : inGroups(days, Infinity);
  const headings = extraHeadings(input.dataset.settings);
  let done = 0;
  await database.inLanes(batches, async (run, some, count) => {
    const [dates, size] = [some.map(({ date }) => date), some.reduce((sum, { rows }) => sum + rows, 0)];
    for (const side of SIDES)
      await gatherBatch(input, held, tables, { lane: { run, count }, side, days: some, dates, size, headings });
    report(database.task, 'planning', ++done / batches.length);
  });
  await gatherAcrossDates(input, held, tables, days);
  const corrected = sql`(SELECT original FROM ${tables.open.stored} UNION ALL SELECT original FROM ${input.earlier})`;
  // A saved view's `original` is what it showed, and its rows replace only themselves.
  const hasCorrected =
    !input.dataset.files.some(({ isSavedView }) => isSavedView) &&
    (await database.count(sql`${corrected} WHERE original IS NOT NULL`)) > 0;
  return { ...tables, dates: days.map(({ date }) => date), hasCorrected };
}
