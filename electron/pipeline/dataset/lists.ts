// From each list's file to its table, in which no two entries can fit one row.
import type { List } from '../../../shared/catalogue/choices';
import { FIRST_DAY, LAST_DAY, listTable } from '../../../shared/catalogue/lists';
import { listColumn } from '../../../shared/catalogue/subjects';
import { asMessage, TamizError } from '../../../shared/errors';
import type { Notice } from '../../../shared/messages';
import { notationBits, PRICE_TYPE, textOf, type Notation } from '../../../shared/parsing/cells';
import { FIELD, isHeader } from '../../../shared/parsing/fields';
import type { ListFile } from '../../../shared/results';
import type { Settings } from '../../../shared/settings/schema';
import { allOf, when } from '../../../shared/sql/compose';
import { dateLiteral, matches, tableOf } from '../../../shared/sql/functions';
import { join, name, sql, type Sql } from '../../../shared/sql/sql';
import type { Database } from '../database/database';
import { restorationsFor } from '../read/code-evidence';
import type { Source } from '../sources/source';
import { readList } from './list-file';
import { isParsed, notationOf, parseColumn, type ListPart } from './list-values';

export interface LoadedList {
  file: ListFile;
  sources: Source[];
  notices: Notice[];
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
    ...Object.values(factors).map((heading, at) => ({ part: `factor_${at}`, heading, field: FIELD.cantidad })),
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

/** Entries of one key that overlap must agree. The later one then keeps only the days that no earlier one covers. */
async function fillTable(
  database: Database,
  at: number,
  parts: readonly ListPart[],
  entries: Sql,
  notation: Notation,
): Promise<void> {
  const named = (start: RegExp): string[] => parts.map(({ part }) => part).filter((part) => start.test(part));
  const [keys, values] = [named(/^key/), named(/^(factor|column)/)];
  const limit = (part: string, otherwise: string): Sql =>
    parts.some((own) => own.part === part)
      ? sql`coalesce(${name(part)}, ${dateLiteral(otherwise)})`
      : dateLiteral(otherwise);
  const own = join([...keys, ...values].map(name));
  const said = sql`[${join(values.map((value) => sql`CAST(${name(value)} AS VARCHAR)`))}]::VARCHAR[]`;
  await database.run(sql`
    CREATE OR REPLACE TABLE list_entries AS
    SELECT *, max(last_day) OVER earlier AS covered, arg_max({'line': line, 'said': said}, last_day) OVER earlier AS rival
    FROM (
      SELECT ${own}, ${limit('valid_from', FIRST_DAY)} AS first_day, ${limit('valid_to', LAST_DAY)} AS last_day, ${said} AS said, line, place
      FROM ${entries} WHERE ${allOf(keys.map((key) => sql`${name(key)} IS NOT NULL`))} AND first_day <= last_day)
    WINDOW earlier AS (PARTITION BY ${join(keys.map(name))} ORDER BY first_day, place ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING)`);
  const [clash] = await database.rows<{ line: string; other: string; value: string }>(sql`
    SELECT rival.line AS line, line AS other, concat_ws(' · ', ${join(keys.map(name))}) AS value
    FROM list_entries WHERE first_day <= covered AND rival.said IS DISTINCT FROM said ORDER BY place LIMIT 1`);
  if (clash) throw new TamizError('list_ambiguous', clash);
  const columns = [...keys, ...values].map((part) => sql`${name(part)} AS ${listColumn(at, part)}`);
  await database.run(sql`
    CREATE OR REPLACE TABLE ${listTable(at)} AS
    SELECT ${join(columns)}, greatest(first_day, covered + 1) AS ${listColumn(at, 'from')}, last_day AS ${listColumn(at, 'to')},
      place AS ${listColumn(at, 'line')}, CAST(${notationBits(notation)} AS TINYINT) AS ${listColumn(at, 'notation')}
    FROM list_entries WHERE coalesce(last_day > covered, true);
    DROP TABLE list_entries`);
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
  const values: Sql[] = [];
  for (const [place, part] of parts.entries()) {
    if (isParsed(part)) await parseColumn(database, entries, place, part, notation);
    const codes = part.field?.kind === 'code' ? entries.map(({ cells }) => cells[place]?.trim() ?? '') : [];
    const restored =
      part.field && codes.some((code) => /[^\w-]/.test(code))
        ? { [part.field.header]: restorationsFor(codes, false) }
        : {};
    values.push(sql`${valueOf(part, { ...notation, restored })} AS ${name(part.part)}`);
  }
  const rows = tableOf(
    entries.map(({ line, cells }, place) => ({ line, place, cells })),
    { line: 'STRING', place: 'INTEGER', cells: 'VARCHAR[]' },
  );
  const cells = parts.map(({ part }, place) => sql`cells[${place + 1}] AS ${name(part)}`);
  const typed = sql`(SELECT line, place, ${join(values)} FROM (SELECT line, place, ${join(cells)} FROM ${rows}))`;
  await fillTable(database, at, parts, typed, notation);
  if (!(await database.count(listTable(at)))) throw new TamizError('list_empty');
  return { file, sources, notices };
}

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
    throw new TamizError('list_unusable', {
      list: id,
      path: list.path,
      cause: { code: cause, params: { ...params, list: id } },
    });
  });

export async function loadLists(database: Database, settings: Settings): Promise<LoadedList[]> {
  const loaded: LoadedList[] = [];
  for (const [id, list] of Object.entries(settings.lists))
    loaded.push(await loadList(database, id, list, loaded.length, settings));
  return loaded;
}
