// How the words of packed rows become DuckDB's vectors.
import { DATE, DECIMAL, INTEGER, VARCHAR, type DuckDBType } from '@duckdb/node-api';
import { FIELD, FIELDS, type Field } from '../../../shared/catalogue/fields';
import { QUANTITY_PLACES } from '../../../shared/parsing/amounts';
import type { Dictionary } from './dictionary';
import { Missing, Word, WORD_OF, WORDS_OF, type Rows } from './layout';

/** One column of a few rows, on its way to DuckDB. */
export interface Draft {
  data: Int32Array<ArrayBuffer>;
  /** A bit for each row, which starts set and is cleared for NULL. */
  valid: Int32Array<ArrayBuffer>;
  /** Text that does not fit in `data`, by row. */
  texts: Map<number, string>;
}

interface FeedColumn {
  name: string;
  type: DuckDBType;
  /** How many words of `data` a row takes. */
  width: number;
  fill: (rows: Rows, draft: Draft, dictionary: Dictionary) => void;
}

/** DuckDB's `duckdb_string_t` is a length, then up to 12 bytes padded with zeros. */
export const TEXT_WIDTH = 4;
const DATE_WORD = WORD_OF.fecha_proceso;

function setNull(valid: Int32Array, row: number): void {
  valid[row >> 5] = (valid[row >> 5] ?? 0) & ~(1 << row);
}

function fillText(
  rows: Rows,
  { data, valid, texts }: Draft,
  longTexts: string[],
  first: number,
  isWide: boolean,
): void {
  for (let to = 0, at = first; at < rows.length; to += 4, at += Word.PerRow) {
    const head = rows[at] ?? 0;
    const middle = isWide ? (rows[at + 1] ?? 0) : 0;
    const tail = isWide ? (rows[at + 2] ?? 0) : 0;
    data[to] = 12 - (Math.clz32(head) >> 3) - (Math.clz32(middle) >> 3) - (Math.clz32(tail) >> 3);
    data[to + 1] = head;
    data[to + 2] = middle;
    data[to + 3] = tail;
    if (head === 0) setNull(valid, to >> 2);
    else if (head < 0) texts.set(to >> 2, longTexts[~head] ?? '');
  }
}

function fillAmount(rows: Rows, { data, valid }: Draft, first: number): void {
  for (let row = 0, at = first; at < rows.length; row++, at += Word.PerRow) {
    const high = rows[at + 1] ?? 0;
    data[2 * row] = rows[at] ?? 0;
    data[2 * row + 1] = high === Missing.Value ? 0 : high;
    if (high === Missing.Value) setNull(valid, row);
  }
}

function fillDate(rows: Rows, { data, valid }: Draft, { days }: Dictionary): void {
  for (let row = 0, at = DATE_WORD; at < rows.length; row++, at += Word.PerRow) {
    const day = days[rows[at] ?? 0] ?? Missing.Value;
    data[row] = day === Missing.Value ? 0 : day;
    if (day === Missing.Value) setNull(valid, row);
  }
}

function fillUnreadDate(rows: Rows, { data, valid, texts }: Draft, { days, dates }: Dictionary): void {
  data.fill(0);
  for (let row = 0, at = DATE_WORD; at < rows.length; row++, at += Word.PerRow) {
    const date = rows[at] ?? 0;
    if (date && days[date] === Missing.Value) texts.set(row, dates[date] ?? '');
    else setNull(valid, row);
  }
}

function fillWord(rows: Rows, { data }: Draft, first: number): void {
  for (let row = 0, at = first; at < rows.length; row++, at += Word.PerRow) data[row] = rows[at] ?? 0;
}

const textColumn = ({ column, header, kind }: Field): FeedColumn => ({
  name: column,
  type: VARCHAR,
  width: TEXT_WIDTH,
  fill: (rows, draft, { longTexts }) => fillText(rows, draft, longTexts, WORD_OF[header], kind === 'code'),
});

const amountColumn = (name: string, { header }: Field): FeedColumn => ({
  name,
  type: DECIMAL(18, QUANTITY_PLACES),
  width: WORDS_OF.amount,
  fill: (rows, draft) => fillAmount(rows, draft, WORD_OF[header]),
});

const wordColumn = (name: string, word: number): FeedColumn => ({
  name,
  type: INTEGER,
  width: 1,
  fill: (rows, draft) => fillWord(rows, draft, word),
});

export const FEED_COLUMNS: readonly FeedColumn[] = [
  // First, since a query that needs no column gets the first.
  wordColumn('id_word', Word.Id),
  wordColumn('verdict_word', Word.Verdict),
  wordColumn('lengths_word', Word.Lengths),
  wordColumn('twin_word', Word.Twin),
  wordColumn('tag', Word.Tag),
  ...FIELDS.filter(({ kind }) => kind === 'label' || kind === 'code').map(textColumn),
  amountColumn('price_short', FIELD.precio),
  amountColumn('quantity', FIELD.cantidad),
  { name: 'date', type: DATE, width: 1, fill: fillDate },
  { name: 'date_typed', type: VARCHAR, width: TEXT_WIDTH, fill: fillUnreadDate },
];
