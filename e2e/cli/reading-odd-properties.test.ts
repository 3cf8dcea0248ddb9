import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { TamizError } from '../../shared/errors';
import { escapeMarkup } from '../../shared/escape-markup';
import { HEADERS } from '../../shared/parsing/fields';
import { cells, readText } from '../support/jobs';
import { SAMPLED, SEED, trials } from '../support/trials';
import { dateCell, savedAs, workbook, zipOf, type SheetCell } from '../support/workbook';

const textOf = (rows: string[][], separator: string) =>
  rows.map((one) => `${one.map((cell) => (/[,;\n]/.test(cell) ? `"${cell}"` : cell)).join(separator)}\n`).join('');

const SLOPPY: ((cell: string) => string)[] = [
  (cell) => `<td>${cell}</td>`,
  (cell) => `<TD align=right>\n  ${cell}`,
  (cell) => `<td><font><b>${cell.replace(/^[A-Z1-9]/, (sign) => `&#${sign.charCodeAt(0)};`)}</font>`,
  (cell) => `<td><span hidden>0007</span>${cell}&nbsp;`,
  (cell) => `<td><table><tr><td>${cell}</table>`,
];
const pageOf = (rows: string[][], turn: number) =>
  `<center><table>${rows.map((one, at) => `<tr>${one.map((cell, place) => SLOPPY[(turn * (at + place)) % SLOPPY.length]!(escapeMarkup(cell))).join('')}`).join('\n')}`;

const CONTAINERS: Record<string, (rows: string[][], turn: number) => string | Uint8Array> = {
  commas: (rows) => textOf(rows, ','),
  semicolons: (rows) => textOf(rows, ';'),
  gzip: (rows) => gzipSync(textOf(rows, '\t')),
  zip: (rows) => zipOf({ './a.csv': textOf(rows, ','), 'respaldo/a.csv': textOf(rows, ',') }),
  xlsx: (rows) => workbook({ Hoja1: rows }),
  xls: (rows) => savedAs('biff8', rows),
  ods: (rows) => savedAs('ods', rows),
  xml: (rows) => savedAs('xlml', rows),
  html: pageOf,
  mhtml: (rows, turn) =>
    `MIME-Version: 1.0\nContent-Type: text/html\nContent-Transfer-Encoding: base64\n\n${Buffer.from(pageOf(rows, turn)).toString('base64')}`,
};
const container = fc.constantFrom(...Object.keys(CONTAINERS));
const QUESTIONS = /^(decimal_ambiguous|date_order_ambiguous|codes_ambiguous|dates_maybe_swapped)$/;

test(
  'ordinary deliveries that merely look odd come out unchanged, are rejected, or cause a question',
  SAMPLED,
  async () => {
    const delivery = fc.record({
      day: fc.integer({ min: 0, max: 9 }),
      code: fc.integer({ min: 0, max: 999 }),
      cents: fc.integer({ min: 0, max: 3 }),
      quantity: fc.integer({ min: 1, max: 3 }),
      note: fc.constantFrom('', '', '', '*', 'Total', 'ver total', 'Suma', '**'),
    });
    const form = fc.record({
      container,
      turn: fc.nat(4),
      code: fc.constantFrom('101.#', '7.010.#', '#.000', '1#.0A', 'TOTAL #', 'AB#', '101 #'),
      start: fc.integer({ min: 1, max: 18 }),
      date: fc.constantFrom('compact', 'text', 'half'),
      mark: fc.constantFrom('.', ','),
      noteHeading: fc.constantFrom('', '', 'Nota'),
      isOrderGiven: fc.boolean(),
    });
    let unchanged = 0;
    const property = fc.asyncProperty(
      fc.uniqueArray(delivery, { minLength: 1, selector: ({ code }) => code }),
      form,
      async (deliveries, chosen) => {
        const wanted = deliveries.map(({ day, code, cents, quantity }, at) =>
          cells({
            fecha_proceso: `202502${String(chosen.start + day).padStart(2, '0')}`,
            material: chosen.code.replace('#', String(code).padStart(3, '0')),
            // A row that is marked and does add up the ones above is a subtotal, so each costs less than two before it.
            precio: cents ? `${100 + at}.${cents}5` : '0',
            cantidad: String(quantity),
          }),
        );
        const rows = wanted.map((values, at) => {
          const day = values[1]!.slice(6);
          const date = chosen.date === 'compact' ? values[1]! : `${day}/02/2025`;
          return [...values.with(1, date).with(6, values[6]!.replace('.', chosen.mark)), deliveries[at]!.note];
        });
        const table = [[...HEADERS, chosen.noteHeading], ...rows];
        const withDateCells = (one: string[]): SheetCell[] =>
          one.map((cell) => (/^(0\d|1[0-2])\/02\/2025$/.test(cell) ? dateCell(45688 + parseInt(cell, 10)) : cell));
        const content =
          chosen.date === 'half'
            ? workbook({ Hoja1: table.map(withDateCells) })
            : CONTAINERS[chosen.container]!(table, chosen.turn);
        try {
          const found = await readText(content, { input: { date_order: chosen.isOrderGiven ? 'dmy' : null } });
          expect(found.lines).toEqual(wanted.map((_, at) => at + 2));
          const kept = found.rows.filter(({ reasons }) => !reasons);
          expect(kept.map(({ values }) => values)).toEqual(kept.map(({ line }) => wanted[line - 2]));
          unchanged += kept.length;
        } catch (error) {
          if (!(error instanceof TamizError) || !QUESTIONS.test(error.code)) throw error;
        }
      },
    );
    await fc.assert(property, { seed: SEED, numRuns: trials(70), endOnFailure: true });
    expect(unchanged).toBeGreaterThan(trials(100));
  },
);

test('in any container, each line that holds anything is counted or listed exactly once', SAMPLED, async () => {
  const LINES = [
    cells(),
    cells({ material: 'B', precio: '20', cantidad: '2' }),
    [...cells(), '*'],
    cells({ material: 'Total', precio: '30', cantidad: '3' }),
    cells({ material: 'dos\nlíneas' }),
    ['Total', '', '', '', '', '', '30', '3'],
    ['', '', '', '', '', '', '', '', '', 'nota suelta'],
    ['Página 2'],
    ['Fuente: ERP'],
    ['-----', '-----'],
    ['GT', '20250203'],
    [...HEADERS],
    [],
  ];
  const lines = (most: number) => fc.array(fc.constantFrom(...LINES), { maxLength: most });
  const titles = fc.constantFrom<string[][][]>([], [['Entregas'], []], [['sep=,']]);
  const property = fc.asyncProperty(titles, lines(14), container, fc.nat(4), async (above, below, kind, turn) => {
    const table = [...above, [...HEADERS, ''], cells(), ...below].map((one) =>
      Array.from({ length: 10 }, (_, at) => one[at] ?? ''),
    );
    const isText = /^(commas|semicolons|gzip|zip)$/.test(kind);
    const { rows, counts, account } = await readText(CONTAINERS[kind]!(table, turn));
    const { total, header, rows: counted, continued, skipped, blank, listed } = account[0]!;

    let next = 1;
    const places = table.map((one) => ({
      one,
      line: (next += isText ? one.join().split('\n').length : 1) - (isText ? one.join().split('\n').length : 1),
    }));
    const holding = places.filter(({ one }, at) => one.some(Boolean) && at !== above.length);
    expect([...rows, ...listed].map(({ line }) => line!).sort((a, b) => a - b)).toEqual(
      holding.map(({ line }) => line),
    );
    for (const { line, text } of listed)
      expect(text).toContain(holding.find((place) => place.line === line)!.one.find(Boolean));
    expect([counted, header + counted + continued + skipped + blank]).toEqual([counts.read, total]);
    expect(total).toBe(isText ? next - 1 : holding.at(-1)!.line);
  });
  await fc.assert(property, { seed: SEED, numRuns: trials(70), endOnFailure: true });
});
