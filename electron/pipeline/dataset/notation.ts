import { FIELD, HEADERS, type Field } from '../../../shared/catalogue/fields';
import { TamizError } from '../../../shared/errors';
import type { Notice } from '../../../shared/messages';
import { typedCell, type Notation } from '../../../shared/parsing/cells';
import { dayText } from '../../../shared/parsing/dates';
import { cleanText } from '../../../shared/parsing/text';
import type { Settings } from '../../../shared/settings/schema';
import { replaceAll } from '../../../shared/sql/functions';
import { name, sql, type Sql } from '../../../shared/sql/sql';
import { DateEvidence, DecimalEvidence, type Sighting } from '../read/evidence';
import type { FileRecord } from '../read/row-sorter';
import type { Table } from '../read/table';
import type { Database } from './database';

type Options = Settings['input'];

const AMOUNTS: readonly Field[] = [FIELD.precio, FIELD.cantidad];
const MOST_SHAPES = 200_000;

const cellOf = ({ cells, line }: FileRecord, { header }: Field): Sighting => ({
  text: cells?.[HEADERS.indexOf(header)] ?? '',
  line,
  count: 1,
});

function decimalsIn(rows: readonly FileRecord[]): DecimalEvidence {
  const evidence = new DecimalEvidence();
  for (const row of rows) for (const field of AMOUNTS) evidence.see(field, cellOf(row, field));
  return evidence;
}

/** A first guess from the top of the file. Loading with it saves a second pass whenever the rest agrees. */
export function guessNotation(table: Table, rows: readonly FileRecord[], options: Options): Notation {
  const dates = new DateEvidence();
  for (const row of rows) dates.see(cellOf(row, FIELD.fecha_proceso));
  const decimal = table.container === 'xlsx' ? undefined : decimalsIn(rows).leader;
  return { decimal: options.decimal ?? decimal ?? 'point', dateOrder: options.date_order ?? dates.leader ?? 'dmy' };
}

export interface LoadedRows {
  table: Table;
  /** The file's rows in the database, with `source_line`. */
  rows: Sql;
  /** Those of them that may hold a cell that is not plain; null where none does. */
  doubtfulRows: Sql | null;
  firstRows: readonly FileRecord[];
  guess: Notation;
  sheetEvidence: DecimalEvidence | undefined;
}

/** Values that differ only in their digits count alike, so one of each shape is fetched. */
async function decimalsOfAll(
  database: Database,
  rows: Sql | null,
  where: (field: Field) => Sql,
): Promise<DecimalEvidence> {
  const evidence = new DecimalEvidence();
  if (!rows) return evidence;
  for (const field of AMOUNTS) {
    const sightings = await database.rows<Sighting>(sql`
      SELECT ${cleanText(sql`arg_min(cell, source_line)`)} AS text, min(source_line) AS line, count(*) AS count
      FROM (SELECT ${typedCell(field)} AS cell, source_line FROM ${rows} WHERE ${where(field)})
      WHERE (contains(cell, '.') OR contains(cell, ',')) AND length(cell) < 100
      GROUP BY ${replaceAll(sql`cell`, '[2-9]', '1')} ORDER BY count DESC LIMIT ${MOST_SHAPES}`);
    for (const sighting of sightings) evidence.see(field, sighting);
  }
  return evidence;
}

async function decimalEvidence(database: Database, loaded: LoadedRows): Promise<DecimalEvidence> {
  const { table, rows, doubtfulRows, guess, firstRows, sheetEvidence } = loaded;
  if (table.container === 'xlsx' && sheetEvidence) return sheetEvidence;
  const atTop = decimalsIn(firstRows);
  // Evidence against the guess can lie only in cells that the guess failed to read.
  const unread = (field: Field): Sql =>
    sql`${name(field.column)} IS NULL AND ${name(`${field.column}_typed`)} IS NOT NULL`;
  const isGuessFounded = atTop.leader === guess.decimal || (table.delimiter === ',' && guess.decimal === 'point');
  if (
    isGuessFounded &&
    !(await decimalsOfAll(database, doubtfulRows, unread)).support(guess.decimal === 'point' ? 'comma' : 'point')
  )
    return atTop;
  return decimalsOfAll(database, rows, () => sql`true`);
}

async function dateEvidence(database: Database, rows: Sql | null): Promise<DateEvidence> {
  const evidence = new DateEvidence();
  if (!rows) return evidence;
  const sightings = await database.rows<Sighting>(sql`
    SELECT ${dayText(sql`date_typed`)} AS text, min(line) AS line, sum(count) AS count
    FROM (SELECT date_typed, min(source_line) AS line, count(*) AS count FROM ${rows} WHERE date_typed IS NOT NULL GROUP BY ALL)
    GROUP BY text HAVING length(text) <= 10 ORDER BY count DESC LIMIT ${MOST_SHAPES}`);
  for (const sighting of sightings) evidence.see(sighting);
  return evidence;
}

const example = (sighting: Sighting | undefined): { value: string; line: number } => ({
  value: sighting?.text ?? '',
  line: sighting?.line ?? 0,
});

/** The notation that the whole file bears out. Fails where only the user can say. */
export async function decideNotation(
  database: Database,
  loaded: LoadedRows,
  options: Options,
  notices: Notice[],
): Promise<Notation> {
  const { path, name: file } = loaded.table.source;
  const settle = <Choice extends string>(
    key: 'decimal' | 'date_order',
    { conflict, ambiguous }: DecimalEvidence | DateEvidence,
    choice: Choice | undefined,
  ): Choice => {
    const [one, other] = [example(conflict?.[0]), example(conflict?.[1])];
    const both = { ...one, other: other.value, otherLine: other.line };
    if (!choice)
      throw new TamizError(`${key}_${conflict ? 'mixed' : 'ambiguous'}`, {
        path,
        ...(conflict ? both : example(ambiguous)),
      });
    if (conflict) notices.push({ code: 'notation_mixed', params: { file, ...both, key: `input.${key}`, choice } });
    return choice;
  };
  const dates = await dateEvidence(database, loaded.doubtfulRows);
  if (dates.hasShortYears) notices.push({ code: 'short_years', params: { file } });
  const dateOrder =
    options.date_order ?? settle('date_order', dates, dates.decide(dates.allDotted ? 'dmy' : undefined));
  if (options.decimal) return { decimal: options.decimal, dateOrder };
  const decimals = await decimalEvidence(database, loaded);
  return {
    decimal: settle('decimal', decimals, decimals.decide(loaded.table.delimiter === ',' ? 'point' : undefined)),
    dateOrder,
  };
}
