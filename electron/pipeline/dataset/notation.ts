// A file's notation is guessed from its first rows, and then held against all of its cells.
import { TamizError } from '../../../shared/errors';
import type { Notice } from '../../../shared/messages';
import { typedCell, type Notation } from '../../../shared/parsing/cells';
import { dayText } from '../../../shared/parsing/dates';
import { FIELD, FIELDS, type Field } from '../../../shared/parsing/fields';
import { cleanText } from '../../../shared/parsing/text';
import type { Settings } from '../../../shared/settings/schema';
import { replaceAll } from '../../../shared/sql/functions';
import { name, sql, type Sql } from '../../../shared/sql/sql';
import type { Database } from '../database/database';
import { DateEvidence, DecimalEvidence, type Sighting } from '../read/evidence';
import type { FileRecord } from '../read/row-sorter';
import type { Table } from '../read/table';
import { fileIndexOf, isFrom, lineOf, type LoadedFile } from './loaded-file';
import { isNumberCell } from './row-table';

type Options = Settings['input'];

const AMOUNTS: readonly Field[] = [FIELD.precio, FIELD.cantidad];
const MOST_SHAPES = 200_000;

export interface Guess {
  notation: Notation;
  /** In a file separated by commas, a decimal point is the convention. */
  hasCommas: boolean;
  /** Whether the first rows or the convention speak for its decimal mark. */
  isFounded: boolean;
}

export interface ReadFile extends LoadedFile, Guess {
  notices: Notice[];
}

export function guessNotation(table: Table, rows: readonly FileRecord[], options: Options): Guess {
  const [dates, decimals] = [new DateEvidence(), new DecimalEvidence()];
  for (const { cells, line, numbers } of rows) {
    const sighting = (field: Field): Sighting => {
      const at = FIELDS.indexOf(field);
      return { text: numbers?.includes(at) ? '' : (cells?.[at] ?? ''), line, count: 1 };
    };
    dates.see(sighting(FIELD.fecha_proceso));
    for (const field of AMOUNTS) decimals.see(field, sighting(field));
  }
  const hasCommas = table.delimiter === ',';
  return {
    notation: {
      decimal: options.decimal ?? decimals.leader ?? 'point',
      dateOrder: options.date_order ?? dates.leader ?? 'dmy',
    },
    hasCommas,
    isFounded: hasCommas || !!decimals.leader,
  };
}

type FileSighting = Sighting & { file: number };

/** Each file's evidence from the amounts that pass `where`. Those that differ only in their digits count alike. */
async function decimalsOf(
  database: Database,
  files: readonly ReadFile[],
  where: (field: Field) => Sql,
): Promise<Map<number, DecimalEvidence>> {
  const evidence = new Map(files.map(({ index }) => [index, new DecimalEvidence()]));
  for (const field of files.length ? AMOUNTS : []) {
    const sightings = await database.rows<FileSighting>(sql`
      SELECT ${fileIndexOf()} AS file, ${cleanText(sql`arg_min(cell, _id)`)} AS text, ${lineOf(sql`min(_id)`)} AS line, count(*) AS count
      FROM (SELECT ${typedCell(field)} AS cell, _id FROM rows WHERE ${where(field)} AND NOT ${isNumberCell(field)})
      WHERE (contains(cell, '.') OR contains(cell, ',')) AND length(cell) < 100
      GROUP BY file, ${replaceAll(sql`cell`, '[2-9]', '1')} ORDER BY count DESC LIMIT ${MOST_SHAPES}`);
    for (const sighting of sightings) evidence.get(sighting.file)?.see(field, sighting);
  }
  return evidence;
}

/** For the files whose guess is in doubt. Evidence against a guess can lie only in cells that it failed to read. */
async function doubtfulDecimals(database: Database, files: readonly ReadFile[]): Promise<Map<number, DecimalEvidence>> {
  const isUnread = ({ column }: Field): Sql => sql`${name(`${column}_typed`)} IS NOT NULL AND ${name(column)} IS NULL`;
  const unread = await decimalsOf(database, files, isUnread);
  const doubtful = files.filter(
    ({ index, notation, isFounded }) =>
      !isFounded || unread.get(index)?.support(notation.decimal === 'point' ? 'comma' : 'point'),
  );
  return decimalsOf(database, doubtful, () => isFrom(doubtful));
}

async function datesOf(database: Database, files: readonly ReadFile[]): Promise<DateEvidence[]> {
  const evidence = files.map(() => new DateEvidence());
  const sightings = await database.rows<FileSighting>(sql`
    SELECT file, ${dayText(sql`date_typed`)} AS text, ${lineOf(sql`min(id)`)} AS line, sum(count) AS count
    FROM (SELECT ${fileIndexOf()} AS file, date_typed, min(_id) AS id, count(*) AS count FROM rows WHERE date_typed IS NOT NULL GROUP BY ALL)
    GROUP BY file, text HAVING length(text) <= 10 ORDER BY count DESC LIMIT ${MOST_SHAPES}`);
  for (const sighting of sightings) evidence[sighting.file]?.see(sighting);
  return evidence;
}

/** The choice that the evidence bears out. Fails where only the user can say. */
function decide<Choice extends string>(
  { path, name: file, notices }: ReadFile,
  key: 'decimal' | 'date_order',
  { conflict, ambiguous }: DecimalEvidence | DateEvidence,
  choice: Choice | undefined,
): Choice {
  const example = (sighting?: Sighting): { value: string; line: number } => ({
    value: sighting?.text ?? '',
    line: sighting?.line ?? 0,
  });
  const [one, other] = [example(conflict?.[0]), example(conflict?.[1])];
  const both = { ...one, other: other.value, otherLine: other.line };
  if (!choice)
    throw new TamizError(`${key}_${conflict ? 'mixed' : 'ambiguous'}`, {
      path,
      ...(conflict ? both : example(ambiguous)),
    });
  if (conflict) notices.push({ code: 'notation_mixed', params: { file, ...both, key: `input.${key}`, choice } });
  return choice;
}

/** The files, each with the notation that all of its cells bear out. */
export async function settleNotations(
  database: Database,
  files: readonly ReadFile[],
  options: Options,
): Promise<ReadFile[]> {
  const allDates = await datesOf(database, files);
  const allDecimals = await doubtfulDecimals(database, options.decimal ? [] : files);
  return files.map((file) => {
    const [dates = new DateEvidence(), decimals] = [allDates[file.index], allDecimals.get(file.index)];
    if (dates.hasShortYears) file.notices.push({ code: 'short_years', params: { file: file.name } });
    const dateOrder =
      options.date_order ?? decide(file, 'date_order', dates, dates.decide(dates.allDotted ? 'dmy' : undefined));
    const decimal = decimals
      ? decide(file, 'decimal', decimals, decimals.decide(file.hasCommas ? 'point' : undefined))
      : file.notation.decimal;
    return { ...file, notation: { decimal, dateOrder } };
  });
}
