// A plain row as a fixed number of 32-bit words. Equal values always give equal words.
// Enums hold the numbers that loops use: the bundler writes those into the code, and leaves constants as variables.
import { byHeader, FIELDS, type Field, type Header } from '../../../shared/catalogue/fields';

export enum Word {
  /** A `Verdict`. It stands before the country so that the two form one key. */
  Verdict = 0,
  /** The nine values start here, each at its `WORD_OF`. */
  Values = 1,
  /** How long the price and the quantity were as typed, in a byte each. */
  Lengths = 18,
  /** The row's place in the file, from 0. */
  Id = 19,
  /** The `Id` of the first row with the same values, or -1. */
  Twin = 20,
  /** The row's group. */
  Tag = 21,
  PerRow = 22,
}

/** Three flags, and above them the failed rules. */
export enum Verdict {
  HasTwin = 1,
  KnownCountry = 2,
  Doubtful = 4,
  FirstFailure = 8,
}

export enum Missing {
  /** As the high word of an amount, or as a day. */
  Value = -0x80000000,
}

/**
 * - Text is its ASCII bytes, padded with zeros. Longer text is `~index` into `Dictionary.longTexts`.
 * - A date is an index into `Dictionary.dates`.
 * - An amount is a 64-bit count of millionths.
 */
export const WORDS_OF: Readonly<Record<Field['kind'], number>> = { label: 1, code: 3, date: 1, amount: 2 };

export const LABELS: readonly Field[] = FIELDS.filter(({ kind }) => kind === 'label');
/** The labels stand together, so that they form one key. */
const IN_ORDER = [...new Set([...LABELS, ...FIELDS])];

export const WORD_OF: Readonly<Record<Header, number>> = byHeader((field) =>
  IN_ORDER.slice(0, IN_ORDER.indexOf(field)).reduce<number>((word, { kind }) => word + WORDS_OF[kind], Word.Values),
);

export const lengthShift = ({ header }: Field): number => (header === 'precio' ? 0 : 8);

export const ROW_BYTES: number = 4 * Word.PerRow;

/** Rows, one after another. */
export type Rows = Int32Array;

export const newRows = (count: number): Rows => new Int32Array(count * Word.PerRow);
export const countOf = (rows: Rows): number => rows.length / Word.PerRow;
export const someRows = (rows: Rows, start: number, end: number): Rows =>
  rows.subarray(start * Word.PerRow, end * Word.PerRow);

export function copyRow(from: Rows, row: number, to: Rows, place: number): void {
  const source = row * Word.PerRow;
  const target = place * Word.PerRow;
  for (let word = 0; word < Word.PerRow; word++) to[target + word] = from[source + word] ?? 0;
}

/**
 * Gives the rows' memory back now, by sending it to a closed port. The collector might not run for as long as
 * DuckDB does the work, which is when the memory is needed.
 */
export function free(all: readonly Rows[]): void {
  const { port1: port } = new MessageChannel();
  port.close();
  port.postMessage(
    null,
    all.map(({ buffer }) => buffer as ArrayBuffer),
  );
}
