import fc from 'fast-check';
import { expect, test } from 'vitest';
import { FIELDS, HEADERS, type Header } from '../../../shared/catalogue/fields';
import { plainAmountPattern } from '../../../shared/parsing/amounts';
import { plainTextPattern } from '../../../shared/parsing/plain-rows';
import { GOOD_ROW } from '../../../shared/catalogue/test-support';
import { Dictionary } from './dictionary';
import { Word, WORD_OF, WORDS_OF } from './layout';
import { Scanner } from './scanner';

const RUNS = { seed: 1, numRuns: 4000 };
const dictionary = new Dictionary();
// Every line is packed over what the one before left.
const scanner = new Scanner({
  headings: [...HEADERS],
  positions: [...HEADERS.keys()],
  delimiter: ';',
  decimal: 'point',
});

/** The bytes that one cell is packed into, or null where its line is refused. */
function packed(header: Header, cell: string) {
  const line = `${HEADERS.map((name) => (name === header ? cell : GOOD_ROW[name])).join(';')}\n`;
  const scanned = scanner.scan(Buffer.from(line));
  if (!scanned) return null;
  const { rows, entries } = scanned;
  dictionary.add(entries);
  return Buffer.from(rows.slice().buffer, 4 * WORD_OF[header], 4 * WORDS_OF[FIELDS[HEADERS.indexOf(header)]!.kind]);
}

const textOf = (...units: string[]) => fc.string({ unit: fc.constantFrom(...units), maxLength: 16 });

test('the values fill the words between the verdict and the lengths', () => {
  expect([WORD_OF.pais, WORD_OF.cantidad + WORDS_OF.amount]).toEqual([Word.Verdict + 1, Word.Lengths]);
});

test('an amount is packed exactly where the SQL parsers call it plain, and to its exact value', () => {
  const isPlain = new RegExp(`^(?:-(?=[1-9]))?${plainAmountPattern('point')}$`);
  const wellFormed = fc.stringMatching(/^-?[1-9][0-9]{0,10}(\.[0-9]{1,7}0{0,32})?$/);
  const edges = fc.constantFrom('9999999999.999999', '-9999999999.999999', '9007199254.740993', '-4294.967296');
  const property = fc.property(fc.oneof(wellFormed, edges, textOf(...'00019.-,E ')), (cell) => {
    fc.pre(cell !== '');
    const [whole, places = ''] = cell.split('.');
    const exact = isPlain.test(cell) ? BigInt(`${whole}${places.padEnd(6, '0').slice(0, 6)}`) : undefined;
    expect(packed('precio', cell)?.readBigInt64LE()).toBe(exact);
  });
  fc.assert(property, RUNS);
});

test("an empty amount differs from zero, and Spark's zero does not", () => {
  expect(packed('precio', '0E-18')).toEqual(packed('precio', '0.00'));
  expect(packed('precio', '')).not.toEqual(packed('precio', '0'));
  for (const cell of ['0E-1', '0E-180', '1E-18', '-0E-18']) expect(packed('precio', cell), cell).toBeNull();
});

test.for([
  ['material', 'code'],
  ['unidad', 'label'],
] as const)('%s is packed exactly where its text is plain, and keeps that text', ([header, kind]) => {
  // With the neighbours of the digits and capitals in ASCII.
  const cells = fc.oneof(textOf(...'09AZ', 'NULL'), textOf(...'09AZAZaz/:@[ _-.É\0', 'null'));
  const property = fc.property(cells, fc.boolean(), (cell, isQuoted) => {
    const bytes = packed(header, isQuoted ? `"${cell}"` : cell);
    const text = bytes && (dictionary.longTexts[~bytes.readInt32LE()] ?? bytes.toString().replace(/\0+$/, ''));
    expect(text).toBe(plainTextPattern(kind).test(cell) ? cell : null);
  });
  fc.assert(property, RUNS);
});

test.for(['2025011', '202501145', '2025-01-14', ' 20250114', '"20250114', '20250114"'])(
  'the date %s is refused',
  (cell) => {
    expect(packed('fecha_proceso', cell)).toBeNull();
  },
);
