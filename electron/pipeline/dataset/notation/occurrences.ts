// What the table's cells look like, file by file. Only cells that are not plain can say anything new.
import { typedCell } from '../../../../shared/parsing/cells';
import { CODE_FORMS } from '../../../../shared/parsing/codes';
import { dayText } from '../../../../shared/parsing/dates';
import { FIELD, FIELDS, type Field } from '../../../../shared/parsing/fields';
import { cleanText, nothingPattern } from '../../../../shared/parsing/text';
import { anyOf, when } from '../../../../shared/sql/compose';
import { matches, replaceAll } from '../../../../shared/sql/functions';
import { join, name, sql, type Sql } from '../../../../shared/sql/sql';
import type { Database } from '../../database/database';
import type { Occurrence } from '../../read/evidence/evidence';
import { fileIndexOf, lineOf } from '../rows/loaded-file';
import { isNumberCell } from '../rows/row-table';

const MOST_SHAPES = 200_000;

export type FileOccurrence = Occurrence & { file: number };

export const typedCopy = ({ column }: Field): Sql => name(`${column}_typed`);

/** The first cell of each file and shape, among the rows that pass `where`, with how many are like it. */
function shapesOf(database: Database, cell: Sql, where: Sql, shape: Sql = sql`cell`): Promise<FileOccurrence[]> {
  return database.rows(sql`
    SELECT ${fileIndexOf()} AS file, coalesce(${cleanText(sql`arg_min(cell, _id)`)}, '') AS text, ${lineOf(sql`min(_id)`)} AS line, count(*) AS count
    FROM (SELECT ${cell} AS cell, _id FROM rows WHERE ${where}) WHERE cell IS NOT NULL
    GROUP BY file, ${shape} ORDER BY count DESC, line, text LIMIT ${MOST_SHAPES}`);
}

/** Amounts with a mark. Those that differ only in their digits count alike. */
export function amountsSeen(database: Database, field: Field, where: Sql): Promise<FileOccurrence[]> {
  const cell = typedCell(field);
  const marked = when(sql`(contains(${cell}, '.') OR contains(${cell}, ',')) AND length(${cell}) < 100`, cell);
  return shapesOf(database, when(sql`NOT ${isNumberCell(field)}`, marked), where, replaceAll(sql`cell`, '[2-9]', '1'));
}

/** `converted` is for the cells that a spreadsheet held as dates, which pandas writes with a time of midnight. */
export function datesSeen(database: Database): Promise<(FileOccurrence & { converted: boolean })[]> {
  // The test is of an aggregate, or DuckDB would move it down and take the time off every row's cell.
  return database.rows(sql`
    SELECT file, ${dayText(sql`date_typed`)} AS text, is_number OR suffix(date_typed, ' 00:00:00') AS converted,
      ${lineOf(sql`min(id)`)} AS line, sum(count) AS count
    FROM (
      SELECT ${fileIndexOf()} AS file, date_typed, ${isNumberCell(FIELD.fecha_proceso)} AS is_number, min(_id) AS id, count(*) AS count
      FROM rows WHERE date_typed IS NOT NULL GROUP BY ALL)
    GROUP BY file, text, converted HAVING min(length(${dayText(sql`date_typed`)})) <= 24 ORDER BY count DESC, line, text LIMIT ${MOST_SHAPES}`);
}

export const countriesSeen = (database: Database): Promise<FileOccurrence[]> =>
  shapesOf(database, typedCopy(FIELD.pais), sql`length(country_typed) > 2`);

/** Whether each column of codes has a cell in a form that might be undone, or padded with NUL, in each file that has any. */
export function oddCodesSeen(
  database: Database,
  fields: readonly Field[],
): Promise<{ file: number; odd: boolean[]; padded: boolean }[]> {
  const forms = `[\\s\\x00]*(?:${Object.values(CODE_FORMS).join('|')})[\\s\\x00]*`;
  const odd = fields.map((field) => sql`coalesce(bool_or(${matches(typedCopy(field), forms)}), false)`);
  const padded = anyOf(fields.map((field) => sql`contains(${typedCopy(field)}, chr(0))`));
  return database.rows(
    sql`SELECT ${fileIndexOf()} AS file, [${join(odd)}] AS odd, bool_or(${padded}) AS padded FROM rows WHERE NOT plain_text GROUP BY file`,
  );
}

/** One code of each shape. */
export function codesSeen(database: Database, field: Field, where: Sql): Promise<FileOccurrence[]> {
  const outline = replaceAll(replaceAll(sql`cell`, '[A-Za-z][A-Za-z0-9 _/-]*', 'a'), '[0-9]', '9');
  const shape = sql`(${outline}, ${matches(sql`cell`, " *'?0.*")}, ${matches(sql`cell`, '.*[.,]0+ *')})`;
  return shapesOf(
    database,
    typedCell(field),
    sql`${where} AND ${name(field.column)} IS NOT NULL AND total_mark = 0`,
    shape,
  );
}

/** The words for nothing and the error values. A cell that holds one breaks some rule. */
export function nothingsSeen(database: Database, words: readonly string[]): Promise<FileOccurrence[]> {
  const unread = FIELDS.map((field) => when(sql`${name(field.column)} IS NULL`, typedCopy(field)));
  const hasCopy = sql`NOT plain_text OR date IS NULL OR coalesce(price_typed, quantity_typed) IS NOT NULL`;
  return shapesOf(database, sql`unnest([${join(unread)}])`, sql`failures <> 0 AND (${hasCopy})`).then((seen) => {
    const nothing = new RegExp(`^${nothingPattern(words)}$`);
    return seen.filter(({ text }) => nothing.test(text));
  });
}
