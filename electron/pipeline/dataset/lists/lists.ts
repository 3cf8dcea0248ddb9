// From each list's file to its table, in which no two entries can fit one row.
import type { List } from '../../../../shared/catalogue/choices';
import { FIRST_DAY, LAST_DAY, listTable, matchedPart, matchedSubjects } from '../../../../shared/catalogue/lists';
import { listColumn } from '../../../../shared/catalogue/subjects';
import { asMessage, TamizError } from '../../../../shared/errors';
import type { Message, Notice } from '../../../../shared/messages';
import { notationBits, PRICE_TYPE, textOf, type Notation } from '../../../../shared/parsing/cells';
import { FIELD, isHeader } from '../../../../shared/parsing/fields';
import type { ListFile } from '../../../../shared/results';
import type { Settings } from '../../../../shared/settings/schema';
import { allOf, anyOf, when } from '../../../../shared/sql/compose';
import { dateLiteral, matches, tableOf } from '../../../../shared/sql/functions';
import { join, name, sql, type Sql } from '../../../../shared/sql/sql';
import type { Database } from '../../database/database';
import { restorationsFor } from '../../read/evidence/code-evidence';
import type { Source } from '../../sources/source';
import { readList } from './list-file';
import { notationOf } from './list-notation';
import { faultsMessage, parseEntries, type Fault, type ListPart } from './list-values';

export interface LoadedList {
  file: ListFile;
  sources: Source[];
  notices: Notice[];
  faults: Fault[];
  /** With the key and the days of a list's table: for each `fault`, by its place, the `fault_unit` of a factor. */
  faultyEntries: Sql;
}

/** Text that no cleaning would change, and that no word for nothing looks like. */
const PLAIN = '[0-9A-Za-z]*[0-9][0-9A-Za-z]*';

function partsOf({ match, valid_from: from, valid_to: to, unit_factors: factors, columns }: List): ListPart[] {
  return [
    ...Object.entries(match).map(([column, heading], at) => ({
      part: `key_${at}`,
      heading,
      field: isHeader(column) ? FIELD[column] : undefined,
    })),
    ...Object.entries(factors).map(([unit, heading], at) => ({
      part: `factor_${at}`,
      heading,
      field: FIELD.cantidad,
      unit,
    })),
    ...Object.values(columns).map((heading, at) => ({ part: `column_${at}`, heading })),
    ...(from ? [{ part: 'valid_from', heading: from, field: FIELD.fecha_proceso }] : []),
    ...(to ? [{ part: 'valid_to', heading: to, field: FIELD.fecha_proceso }] : []),
  ];
}

function valueOf({ part, field = FIELD.material }: ListPart, notation: Notation): Sql {
  const cell = name(part);
  if (field.kind === 'date') return sql`CAST(nullif(${cell}, '') AS DATE)`;
  if (field.kind === 'amount')
    return sql`CAST(nullif(${cell}, '') AS ${part.startsWith('key') ? PRICE_TYPE : sql`DECIMAL(15, 6)`})`;
  const text = textOf(field, cell, notation);
  return field.kind === 'code' ? when(matches(cell, PLAIN), cell, text) : text;
}

const partsNamed = (parts: readonly ListPart[], start: RegExp): string[] =>
  parts.map(({ part }) => part).filter((part) => start.test(part));

/** Fills the table `list_entries`, of those with a key. `faulty` holds the parts of each that are. */
function createEntries(parts: readonly ListPart[], typed: Sql): Sql {
  const limit = (part: string, otherwise: string): Sql =>
    parts.some((own) => own.part === part)
      ? sql`coalesce(${name(part)}, ${dateLiteral(otherwise)})`
      : dateLiteral(otherwise);
  return sql`CREATE OR REPLACE TABLE list_entries AS
    SELECT *, ${limit('valid_from', FIRST_DAY)} AS first_day, ${limit('valid_to', LAST_DAY)} AS last_day
    FROM ${typed} WHERE ${allOf(partsNamed(parts, /^key/).map((key) => sql`${name(key)} IS NOT NULL`))}`;
}

/** Entries of one key that overlap must agree. The later one then keeps only the days that no earlier one covers. */
async function fillTable(
  database: Database,
  at: number,
  parts: readonly ListPart[],
  matched: Sql[],
  notation: Notation,
): Promise<void> {
  const [keys, values] = [partsNamed(parts, /^key/), partsNamed(parts, /^(factor|column)/)];
  const said = join(['line', 'faulty', ...values].map((part) => sql`${part}: ${name(part)}`));
  await database.run(sql`
    CREATE OR REPLACE TABLE list_entries AS
    SELECT *, max(last_day) OVER earlier AS covered, arg_max({${said}}, last_day) OVER earlier AS rival
    FROM list_entries WHERE NOT list_has_any(faulty, ['valid_from', 'valid_to', 'validity'])
    WINDOW earlier AS (PARTITION BY ${join(matched)} ORDER BY first_day, place ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING)`);
  // A faulty factor is named as that.
  const disagreements = values.map(
    (part) =>
      sql`(rival.${name(part)} IS DISTINCT FROM ${name(part)} AND NOT list_contains(rival.faulty || faulty, ${part}))`,
  );
  const clashes = await database.rows<{ line: string; other: string; value: string }>(sql`
    SELECT rival.line AS line, line AS other, concat_ws(' · ', ${join(keys.map(name))}) AS value
    FROM list_entries WHERE first_day <= covered AND ${anyOf(disagreements)} ORDER BY place`);
  if (clashes.length) {
    const pairs = faultsMessage(clashes.map((params) => ({ about: { code: 'list_entries_disagree', params } })));
    throw new TamizError('list_ambiguous', { pairs });
  }
  const columns = [...keys, ...values].map((part) => sql`${name(part)} AS ${listColumn(at, part)}`);
  await database.run(sql`
    CREATE OR REPLACE TABLE ${listTable(at)} AS
    SELECT ${join(columns)}, greatest(first_day, covered + 1) AS ${listColumn(at, 'from')}, last_day AS ${listColumn(at, 'to')},
      place AS ${listColumn(at, 'line')}, CAST(${notationBits(notation)} AS TINYINT) AS ${listColumn(at, 'notation')}
    FROM list_entries WHERE coalesce(last_day > covered, true);
    DROP TABLE list_entries`);
}

async function keepFaultyEntries(
  database: Database,
  at: number,
  parts: readonly ListPart[],
  faults: readonly Fault[],
): Promise<Sql> {
  const table = listColumn(at, 'faults');
  const keys = partsNamed(parts, /^key/).map((part) => sql`${name(part)} AS ${listColumn(at, part)}`);
  const places = tableOf(
    faults.map(({ place, unit }, fault) => ({ place, fault, fault_unit: unit })),
    { place: 'INTEGER', fault: 'INTEGER', fault_unit: 'STRING' },
  );
  await database.run(sql`CREATE OR REPLACE TABLE ${table} AS
    SELECT fault, fault_unit, ${join(keys)}, first_day AS ${listColumn(at, 'from')}, last_day AS ${listColumn(at, 'to')}
    FROM list_entries JOIN ${places} USING (place)`);
  return table;
}

async function load(database: Database, id: string, list: List, at: number, settings: Settings): Promise<LoadedList> {
  const parts = partsOf(list);
  const read = await readList(
    id,
    list,
    parts.map(({ heading }) => heading),
    settings,
  );
  const { file, sources, entries, notices } = read;
  const notation = { ...notationOf(id, list, parts, read), missing: settings.input.missing };
  const faults = await parseEntries(database, entries, parts, notation);
  const values: Sql[] = [];
  for (const [place, part] of parts.entries()) {
    const codes = part.field?.kind === 'code' ? entries.map(({ cells }) => cells[place]?.trim() ?? '') : [];
    const restored =
      part.field && codes.some((code) => /[^\w-]/.test(code))
        ? { [part.field.header]: restorationsFor(codes, { decimal: notation.decimal, isWorkbook: false }, false, null) }
        : {};
    values.push(sql`${valueOf(part, { ...notation, restored })} AS ${name(part.part)}`);
  }
  const faulty = new Map<number, string[]>();
  for (const { place, part } of faults) faulty.set(place, [...(faulty.get(place) ?? []), part]);
  const rows = tableOf(
    entries.map(({ line, cells }, place) => ({ line, place, cells, faulty: faulty.get(place) })),
    { line: 'STRING', place: 'INTEGER', cells: 'VARCHAR[]', faulty: 'VARCHAR[]' },
  );
  const cells = parts.map(({ part }, place) => sql`cells[${place + 1}] AS ${name(part)}`);
  const typed = sql`(SELECT line, place, coalesce(faulty, []) AS faulty, ${join(values)}
    FROM (SELECT line, place, faulty, ${join(cells)} FROM ${rows}))`;
  await database.run(createEntries(parts, typed));
  if (!(await database.count(sql`list_entries`))) throw new TamizError('list_empty');
  const faultyEntries = await keepFaultyEntries(database, at, parts, faults);
  const matched = matchedSubjects(list, settings).map((subject, key) => matchedPart(list, subject, name(`key_${key}`)));
  await fillTable(database, at, parts, matched, notation);
  return { file, sources, notices, faults, faultyEntries };
}

export const listError = (id: string, { path }: List, { code, params }: Message): TamizError =>
  new TamizError('list_unusable', { list: id, path, cause: { code, params: { ...params, list: id } } });

/** Fills the table at this place among the lists. An error names the list. */
export const loadList = (
  database: Database,
  id: string,
  list: List,
  at: number,
  settings: Settings,
): Promise<LoadedList> =>
  load(database, id, list, at, settings).catch((error: unknown) => {
    if (!(error instanceof TamizError) || error.code === 'cancelled') throw error;
    const { code, params } = asMessage(error);
    const own = { input_missing: 'list_moved', sheet_ambiguous: 'list_sheets' } as const;
    const cause = code === 'input_missing' || code === 'sheet_ambiguous' ? own[code] : code;
    throw listError(id, list, { code: cause, params });
  });

export async function loadLists(database: Database, settings: Settings): Promise<LoadedList[]> {
  const loaded: LoadedList[] = [];
  for (const [id, list] of Object.entries(settings.lists))
    loaded.push(await loadList(database, id, list, loaded.length, settings));
  return loaded;
}
