// The table `rows`: every row of the input with its values, its failed rules and its twin. It is in order of buckets, not of lines.
import { storedListColumns, withLists } from '../../../../shared/catalogue/lists';
import { judgingStages } from '../../../../shared/catalogue/verdict';
import { plainStages, rawCell, STORED_COLUMNS, type Notation } from '../../../../shared/parsing/cells';
import { FIELDS, isText, type Field } from '../../../../shared/parsing/fields';
import { cleanText } from '../../../../shared/parsing/text';
import type { Settings } from '../../../../shared/settings/schema';
import { selectList, when, withStages, type Stage } from '../../../../shared/sql/compose';
import { asText } from '../../../../shared/sql/functions';
import { join, name, sql, type Sql } from '../../../../shared/sql/sql';
import { CSV_DIALECT } from '../../database/database';
import { literalPath } from '../../database/paths';
import type { LineForm } from '../../read/lines/ordinary-line';
import type { FileRecord } from '../../read/lines/file-record';
import { LEADING_CELLS, NUMBER_MARK } from '../../sheets/sheet-lines';
import { idOf } from './loaded-file';

/** Lines that DuckDB can read in one go. */
export interface Part {
  form: LineForm;
  isRepaired: boolean;
  notation: Notation;
  /** How many columns of the duplicate key follow the nine. */
  extras: number;
  /** For each ignored column of the whole input, its place among those of this file; -1 where it has none. */
  ignored: number[];
}

/** The ASCII unit separator: almost no cell holds it, so almost none needs quotes. */
const REPAIRED_DELIMITER = '\x1f';
// eslint-disable-next-line no-control-regex -- the delimiter is one
const NEEDS_QUOTES = /["\r\n\x1f]/;

/** A repaired line holds which cells are a worksheet's numbers and its mark as a total, as bits; its text, if malformed; and then its cells. */
export const repairedForm = (cells: number): LineForm => ({
  delimiter: REPAIRED_DELIMITER,
  width: cells + 2,
  positions: Array.from({ length: cells }, (_, at) => at + 2),
  constants: [],
  unheaded: [],
});

export function repairedLine({ cells, raw, numbers = [], totalMark = 0 }: FileRecord, { positions }: LineForm): Buffer {
  const bits = FIELDS.reduce(
    (mask, _, at) => (numbers.includes(at) ? mask | (1 << at) : mask),
    totalMark << FIELDS.length,
  );
  const texts = cells ? ['', ...cells] : [raw, ...positions.map(() => '')];
  const quoted = texts.map((text) => (NEEDS_QUOTES.test(text) ? `"${text.replaceAll('"', '""')}"` : text));
  return Buffer.from([bits, ...quoted].join(REPAIRED_DELIMITER));
}

export const isNumberCell = (field: Field): Sql => sql`(number_cells & ${1 << FIELDS.indexOf(field)}) <> 0`;

/** A worksheet's number takes the file's decimal mark, like the text around it. */
export function inNotation(field: Field, cell: Sql, { decimal }: Notation): Sql {
  const [from, to] = decimal === 'comma' ? '.,' : ',.';
  return field.kind === 'amount'
    ? when(isNumberCell(field), sql`replace(${cell}, ${from ?? ''}, ${to ?? ''})`, cell)
    : cell;
}

/** What a row keeps besides its cells. `ignored` holds those of the input's ignored columns. */
export const CARRIED: Sql = sql`_id, bucket, raw_record, extra_key, ignored, number_cells, total_mark`;

/** From the letters at the start of a worksheet's line. Only of a date and an amount does it matter. */
function numberCellsOf({ positions, width }: LineForm): Sql {
  const bits = FIELDS.flatMap((field, at) => {
    const place = positions[at] ?? -1;
    const isNumber = sql`c1[${place - LEADING_CELLS + 1}] = ${NUMBER_MARK}`;
    return isText(field) || place < 0 || place >= width ? [] : [when(isNumber, 1 << at, 0)];
  });
  return join([0, ...bits], sql` + `);
}

/** The rows of a batch's file, as `CARRIED` and the cells. */
export function cellsIn({
  path,
  form,
  isRepaired,
  notation,
  extras: extraCount,
  ignored,
}: Part & { path: string }): Sql {
  const texts = Array.from({ length: form.width }, (_, at) => sql`${`c${at}`}: 'VARCHAR'`);
  const cells = form.positions.map((at) =>
    at >= 0 && at < form.width ? name(`c${at}`) : asText(form.constants[at - form.width] || null),
  );
  const extras = cells.slice(FIELDS.length, FIELDS.length + extraCount).map(cleanText);
  const others = ignored.map((at) => {
    const cell = cells[FIELDS.length + extraCount + at];
    return at >= 0 && cell ? sql`coalesce(${cell}, '')` : null;
  });
  const columns = selectList({
    _id: idOf(sql`file`, sql`line`),
    bucket: sql`bucket`,
    raw_record: isRepaired ? sql`c1` : asText(null),
    extra_key: sql`CAST(${extras.length ? sql`[${join(extras)}]` : null} AS VARCHAR[])`,
    ignored: sql`CAST(${others.length ? sql`[${join(others)}]` : null} AS VARCHAR[])`,
    number_cells: sql`CAST(${isRepaired ? sql`c0` : form.isSheet ? numberCellsOf(form) : 0} AS SMALLINT)`,
    total_mark: sql`CAST(${isRepaired ? sql`CAST(c0 AS SMALLINT) >> ${FIELDS.length}` : 0} AS TINYINT)`,
  });
  const raw = FIELDS.map((field, at) => {
    const cell = sql`${cells[at] ?? null}`;
    if (form.isSheet && field.kind === 'date')
      return sql`${when(sql`${isNumberCell(field)} AND ${cell}[11] = ' '`, sql`${cell}[:10]`, cell)} AS ${rawCell(field)}`;
    return sql`${isRepaired || form.isSheet ? inNotation(field, cell, notation) : cell} AS ${rawCell(field)}`;
  });
  // Left to itself, DuckDB takes the first line break that it meets for the line end, even inside quotes.
  return sql`SELECT ${columns}, ${join(raw)} FROM read_csv(${literalPath(path)}, delim = ${form.delimiter}, header = false,
    new_line = '\\n', columns = {bucket: 'SMALLINT', file: 'INTEGER', line: 'INTEGER', ${join(texts)}}, ${CSV_DIALECT})`;
}

/** The table's columns, from rows of cells and the stages that read them. */
const tableRows = (cells: Sql, reading: readonly Stage[], settings: Settings): Sql =>
  sql`SELECT ${CARRIED}, ${join(STORED_COLUMNS.map(name))}${storedListColumns(settings)}, failed AS failures, NULL::BIGINT AS twin
    FROM ${withStages(withLists(withStages(cells, reading), settings), judgingStages(settings))}`;

export const insertRows = (cells: Sql, reading: readonly Stage[], settings: Settings): Sql =>
  sql`INSERT INTO rows ${tableRows(cells, reading, settings)}`;

export function createRows(settings: Settings): Sql {
  const cells = FIELDS.map((field) => sql`${asText(null)} AS ${rawCell(field)}`);
  const none = sql`(SELECT 0::BIGINT AS _id, 0::SMALLINT AS bucket, ${asText(null)} AS raw_record, NULL::VARCHAR[] AS extra_key,
    NULL::VARCHAR[] AS ignored, 0::SMALLINT AS number_cells, 0::TINYINT AS total_mark, ${join(cells)})`;
  return sql`CREATE TABLE rows AS ${tableRows(none, plainStages({ decimal: 'point', dateOrder: 'dmy' }), settings)} WITH NO DATA`;
}
