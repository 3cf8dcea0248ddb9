// From lines of text to cells. Spark's CSV reader gives no line numbers and forgives broken quotes, so it is not used.
import { originalCell } from '../../../../shared/catalogue/corrections';
import { FIELDS } from '../../../../shared/parsing/fields';
import { duplicateKey } from '../../../../shared/catalogue/verdict';
import { cleanText } from '../../../../shared/parsing/text';
import type { Settings } from '../../../../shared/settings/schema';
import { cases, when } from '../../../../shared/sql/compose';
import { extract, matches } from '../../../../shared/sql/functions';
import { join, sql, type Sql } from '../../../../shared/sql/sql';
import { inSteps, type Queries } from './query';

const IN_QUOTES = '(?:[^"]++|"")*+';

/** In a pattern, `<d>` stands for the separator. */
const withSeparator = (pattern: string): Sql => sql`replace(${pattern}, '<d>', :separator_pattern)`;
const isLine = (pattern: string): Sql => sql`regexp_like(text, ${withSeparator(`\\A(?:${pattern})\\z`)})`;

const BLOCKS = sql`SELECT /*+ BROADCAST(sizes) */ path, block, id, n, left(text, 100000) AS text
FROM lines JOIN (SELECT min(id) AS id, count(*) AS n FROM lines GROUP BY path, block) AS sizes USING (id)
ORDER BY path, block`;

const NUMBERED = sql`SELECT /*+ BROADCAST(files) */ file_index, source_file, width, positions, ignored_at, text,
  id + line_offset AS source_line
FROM lines JOIN files USING (path, block)
WHERE id + line_offset > 1 AND NOT ${isLine('(?:[ \t<d>]|"")*+')}`;

function records(settings: Settings): Sql {
  const padding = settings.input.delimiter === ' ' ? '' : ' *';
  const field = `(?:${padding}"${IN_QUOTES}"${padding}|(?!${padding}")[^<d>]*+)`;
  const cell = sql`cell`;
  const unquoted = when(matches(cell, '(?s) *".*'), sql`replace(${extract(cell, '(?s)"(.*)"', 1)}, '""', '"')`, cell);
  const fields = sql`regexp_extract_all(concat(text, :separator), ${withSeparator(`(${field})<d>`)}, 1)`;
  const cells = cases([
    [sql`NOT contains(text, '"')`, sql`split(text, :separator_pattern)`],
    [isLine(`${field}(?:<d>${field})*+`), sql`transform(${fields}, cell -> ${unquoted})`],
  ]);
  const cellAt = (at: number): Sql => when(sql`size(cells) = width`, sql`nullif(cells[positions[${at}]], '')`);
  const extras = duplicateKey(settings).extras.map((_, at) => cellAt(FIELDS.length + at));
  const picked = {
    ...Object.fromEntries(FIELDS.map((entry, at) => [originalCell(entry).render('spark'), cellAt(at)])),
    extra_key: extras.length ? sql`array(${join(extras.map(cleanText))})` : sql`array('')`,
    ignored: sql`transform(ignored_at, at -> ${when(sql`at >= 0`, sql`trim(get(cells, at))`)})`,
    // The job refuses a file with such a mark.
    total_mark: sql`0`,
    raw_record: when(sql`cells IS NULL OR size(cells) <> width`, sql`text`),
    opens_quote: sql`cells IS NULL AND ${isLine(`(?:${field}<d>)*+${padding}"${IN_QUOTES}`)}`,
    closes_quote: sql`contains(text, '"') AND ${isLine(`(?s)${IN_QUOTES}" *(?:<d>.*)?`)}`,
  };
  return inSteps(sql`numbered`, [{ cells }, picked], (last) => sql`SELECT * FROM ${last}`);
}

export const recordQueries = (settings: Settings): Queries => ({
  blocks: { about: 'The size and first line of each block of the input, from which `files` is made', text: BLOCKS },
  numbered: { about: 'Each line after the header, with its number, unless it is blank', text: NUMBERED },
  records: { about: 'The nine cells of each line, or its text where it is malformed', text: records(settings) },
});
