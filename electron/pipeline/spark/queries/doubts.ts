// Finds input that the default engine would repair or read otherwise, so that the job refuses it.
// These tests may refuse too much, but never too little.
import { originalCell } from '../../../../shared/catalogue/corrections';
import { isCountry } from '../../../../shared/parsing/countries';
import { FIELD, FIELDS, type Field } from '../../../../shared/parsing/fields';
import type { MessageId } from '../../../../shared/messages';
import { amountPattern, MARK_MATTERS, PESOS, type DecimalMark } from '../../../../shared/parsing/amounts';
import type { Notation } from '../../../../shared/parsing/cells';
import { dayText, NAMED_SHORT_YEAR, YEAR_LAST, type DateOrder } from '../../../../shared/parsing/dates';
import { cleanText } from '../../../../shared/parsing/text';
import type { Settings } from '../../../../shared/settings/schema';
import { allOf, cases, when, zipStages, type Stage } from '../../../../shared/sql/compose';
import { extract, matches } from '../../../../shared/sql/functions';
import { join, name, sql, type Sql } from '../../../../shared/sql/sql';
import { HEADER_SEARCH_LINES } from '../../read/header/read-options';
import { assumedLines, firstLine, FORM_SIGNS } from './assumed-forms';

/** What `doubtStages` and the records hold for `doubts`. */
export const DOUBT_COLUMNS: readonly string[] = [
  'doubt',
  'opens_quote',
  'closes_quote',
  'is_padded',
  ...Object.keys(FORM_SIGNS),
  'decimal_signs',
  'date_order_signs',
  'has_short_year',
];

/** Bytes that are no UTF-8 reach a pattern as U+FFFD. */
const NOT_PLAIN_TEXT = '[\\x00\\r\\f\\x1a\\ufeff\\ufffd]';
const LABEL_WORDS = '(?i)total|suma|resultado|p[aá]g|hoja|row|fila|registro|[*#]|--|//';
const LAST_DECOMPOSABLE = 0x2fa1d;

/** Combining marks, Korean letters that join, and every character that NFC replaces. */
function notNfcPattern(): string {
  const ranges: [number, number][] = [[0x1100, 0x11ff]];
  for (let code = 0x80; code <= LAST_DECOMPOSABLE; code++) {
    const character = String.fromCodePoint(code);
    if (character.normalize('NFC') === character) continue;
    const last = ranges.at(-1);
    if (last?.[1] === code - 1) last[1] = code;
    else ranges.push([code, code]);
  }
  const escaped = (code: number): string => `\\x{${code.toString(16)}}`;
  return `[\\p{M}${ranges.map((range) => [...new Set(range)].map(escaped).join('-')).join('')}]`;
}

const count = (cells: Sql, pattern: string): Sql => sql`size(filter(${cells}, cell -> regexp_like(cell, ${pattern})))`;
const originals = (fields: readonly Field[]): Sql => sql`array(${join(fields.map(originalCell))})`;

/** Lines that `read/line-kinds.ts` surely takes for deliveries. */
function isSurelyRow(): Sql {
  const { pais, fecha_proceso, transporte, ruta, tipo_entrega, material } = FIELD;
  const isCode = (cell: Sql): Sql => isCountry(sql`upper(trim(${cell}))`);
  const identifying = originals([fecha_proceso, transporte, ruta, tipo_entrega, material]);
  const aligned = sql`${count(identifying, '[0-9A-Za-z]')} >= 3 AND ${count(originals(FIELDS), '^ *[0-9]')} > 0
      OR ${isCode(originalCell(pais))} AND ${count(originals(FIELDS), '[0-9A-Za-z]')} >= 3 AND NOT regexp_like(text, ${LABEL_WORDS})`;
  const loose = sql`coalesce(cells, split(replace(text, '"', ''), ${'[,;|\t]'}))`;
  const malformed = sql`${count(loose, '^ *[0-9]')} >= 3 AND ${count(loose, '[0-9A-Za-z]')} >= 6
        AND exists(${loose}, cell -> ${matches(sql`cell`, '(?:19|20)[0-9]{6}')} OR ${isCode(sql`cell`)})
      OR ${isCode(sql`${loose}[0]`)}`;
  const startsWithin = (field: Field, last: string): Sql =>
    sql`left(${originalCell(field)}, 1) BETWEEN '0' AND ${last}`;
  // Nearly every row passes this, which is much cheaper than counting cells.
  const isUsual = allOf([
    startsWithin(fecha_proceso, '9'),
    startsWithin(transporte, 'z'),
    startsWithin(tipo_entrega, 'z'),
  ]);
  return cases(
    [
      [sql`raw_record IS NOT NULL`, malformed],
      [isUsual, true],
    ],
    aligned,
  );
}

/** What a value says about the notation that the job assumes, as bits. */
const [FOR, AGAINST, BOTH_WAYS] = [1, 2, 4];

const signOf = (assumed: Sql, other: Sql, matters: Sql): Sql =>
  cases(
    [
      [sql`${assumed} AND ${other}`, when(matters, BOTH_WAYS, 0)],
      [assumed, FOR],
      [other, AGAINST],
    ],
    0,
  );

function decimalStages(assumed: DecimalMark): Stage[] {
  const amounts = [FIELD.precio, FIELD.cantidad];
  const marked = (field: Field): Sql =>
    when(sql`regexp_like(${originalCell(field)}, '[.,]')`, cleanText(originalCell(field)));
  const signs = amounts.map((field) => {
    const text = name(`${field.column}_marked`);
    const fits = (mark: DecimalMark): Sql => matches(text, amountPattern(field, mark));
    // In a file separated by commas, a point is the convention.
    const matters = assumed === 'point' ? sql`(:separator <> ',' OR ${matches(text, PESOS)}) AND ` : sql``;
    return signOf(
      fits(assumed),
      fits(assumed === 'point' ? 'comma' : 'point'),
      sql`${matters}${matches(text, MARK_MATTERS)}`,
    );
  });
  return [
    Object.fromEntries(amounts.map((field) => [`${field.column}_marked`, marked(field)])),
    { decimal_signs: join(signs, sql`\n      | `) },
  ];
}

function dateOrderStages(assumed: DateOrder, isSet: boolean): Stage[] {
  const cell = originalCell(FIELD.fecha_proceso);
  const part = (group: number): Sql => extract(sql`date_marked`, `^${YEAR_LAST}$`, group);
  const exists = (day: number): Sql =>
    sql`try_cast(concat_ws('-', lpad(${part(3)}, 4, '20'), ${part(3 - day)}, ${part(day)}) AS DATE) IS NOT NULL`;
  const day = assumed === 'dmy' ? 1 : 2;
  const differ = sql`try_cast(${part(1)} AS INT) <> try_cast(${part(2)} AS INT)`;
  // Dates with points put the day first by convention.
  const matters = assumed === 'dmy' ? sql`${differ} AND NOT contains(date_marked, '.')` : differ;
  return [
    { date_marked: when(sql`regexp_like(${cell}, '[-/.A-Za-z]')`, dayText(cell)) },
    {
      date_order_signs: isSet
        ? sql`0`
        : when(sql`date_marked IS NOT NULL`, signOf(exists(day), exists(3 - day), matters), 0),
      has_short_year:
        assumed === 'ymd'
          ? sql`false`
          : sql`length(${part(3)}) = 2 AND (${exists(1)} OR ${exists(2)}) OR ${matches(sql`date_marked`, NAMED_SHORT_YEAR)}`,
    },
  ];
}

/** Stages over the records, whose cells are not yet corrected. */
export function doubtStages({ input }: Settings, { decimal, dateOrder }: Notation): Stage[] {
  const used = sql`concat_ws(' ', extra_key, ${join(FIELDS.map(originalCell))})`;
  const doubts: [Sql, MessageId][] = [
    [sql`regexp_like(text, ${NOT_PLAIN_TEXT})`, 'spark_not_text'],
    [sql`octet_length(text) > length(text) AND regexp_like(${used}, ${notNfcPattern()})`, 'spark_not_nfc'],
    [sql`NOT coalesce(${isSurelyRow()}, false)`, 'spark_needs_repair'],
  ];
  const isPadded = sql`size(cells) <> width AND size(cells) > array_max(positions)
      AND ${count(sql`slice(cells, width + 1, size(cells))`, '\\S')} = 0`;
  return zipStages(
    [{ doubt: cases(doubts), is_padded: isPadded, ...FORM_SIGNS }],
    input.decimal ? [{ decimal_signs: sql`0` }] : decimalStages(decimal),
    dateOrderStages(dateOrder, !!input.date_order),
  );
}

/** The first reason to refuse a file, with its line. */
export function doubts({ input }: Settings): Sql {
  const firstWith = (signs: Sql, sign: number): Sql => firstLine(sql`(${signs} & ${sign}) <> 0`);
  const unsettled = (signs: Sql): Sql =>
    sql`coalesce(${firstWith(signs, AGAINST)}, ${when(sql`${firstWith(signs, FOR)} IS NULL`, firstWith(signs, BOTH_WAYS))})`;
  const flagged = (code: MessageId): [MessageId, Sql] => [code, firstLine(sql`doubt = ${code}`)];
  const atTop = sql`source_line <= ${HEADER_SEARCH_LINES}`;
  // Where most rows at the top end in a separator, the default engine accepts that width.
  const isPaddedFile = sql`count_if(${atTop} AND is_padded) >= count_if(${atTop} AND raw_record IS NULL)`;
  const closes = sql`max(${when(sql`closes_quote`, sql`source_line`)}) > ${firstLine(sql`opens_quote`)}`;
  // Taken last, the years of `25/02/03` lie far apart or long ago.
  const mayBeYearFirst = sql`datediff(max(date), min(date)) > 366 OR year(max(date)) < 2020`;
  const lines: [code: MessageId, line: Sql, key?: string][] = [
    flagged('spark_not_text'),
    ['spark_multiline', when(closes, firstLine(sql`opens_quote`))],
    ...assumedLines(input).map(([key, line]): [MessageId, Sql, string] => ['spark_assumption', line, key]),
    flagged('spark_needs_repair'),
    ['spark_needs_repair', when(isPaddedFile, firstLine(sql`is_padded`))],
    flagged('spark_not_nfc'),
    ['spark_decimal', unsettled(sql`decimal_signs`)],
    ['spark_date_order', unsettled(sql`date_order_signs`)],
  ];
  if (!input.date_order)
    lines.push(['spark_date_order', when(mayBeYearFirst, firstLine(sql`has_short_year AND is_year_last`))]);
  const found = lines.map(
    ([code, line, key = '']) => sql`named_struct('code', ${code}, 'key', ${key}, 'line', ${line})`,
  );
  return sql`SELECT file_index, any(has_short_year) AS has_short_years, CAST(min(date) AS STRING) AS first_date,\n  CAST(max(date) AS STRING) AS last_date, get(filter(array(\n    ${join(found, sql`,\n    `)}\n  ), found -> found.line IS NOT NULL), 0) AS found
FROM judged GROUP BY file_index`;
}
