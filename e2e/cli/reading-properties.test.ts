import { readdirSync, readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import iconv from 'iconv-lite';
import { expect, test, vi } from 'vitest';
import * as ordinary from '../../electron/pipeline/read/lines/ordinary-line';
import { seededRandom, type Random } from '../../scripts/lib/random';
import { HEADERS } from '../../shared/parsing/fields';
import { TamizError } from '../../shared/errors';
import { input } from '../support/files';
import { csv, read, row, workspace } from '../support/jobs';
import { SAMPLED, SEED, trials } from '../support/trials';

const material = fc
  .array(fc.constantFrom(...'AB07 ,;|\t"\'\nÉñ€-#'), { maxLength: 8 })
  .map((characters) => `M${characters.join('')}9`);
const delivery = fc.record({
  country: fc.constantFrom('GT', 'SV', 'PE'),
  month: fc.integer({ min: 1, max: 12 }),
  day: fc.integer({ min: 1, max: 28 }),
  route: fc.constantFrom('0041207', '919885', ''),
  material,
  cents: fc.integer({ min: -500_000, max: 900_000_000 }),
  quantity: fc.integer({ min: 1, max: 5000 }),
  /** What stands between this row and the one before. */
  gap: fc.constantFrom('', '', '', '', '', '', 'blank', 'separators', 'header', 'total', 'short'),
});
const dialect = fc.record({
  delimiter: fc.constantFrom(',', ';', '\t', '|'),
  ends: fc.constantFrom(['\n'], ['\n'], ['\r\n'], ['\r'], ['\r\n', '\n']),
  encoding: fc.constantFrom('utf-8', 'utf-8', 'utf-8', 'utf-16le', 'utf-16be', 'windows-1252'),
  addBOM: fc.boolean(),
  quoteAll: fc.boolean(),
  order: fc.shuffledSubarray([...HEADERS.keys()], { minLength: 9 }),
  locale: fc.constantFrom('en-US', 'de-DE'),
  useGrouping: fc.boolean(),
  date: fc.constantFrom('YMD', 'Y-M-D', 'D/M/Y', 'M/D/Y 0:00', 'D.M.Y'),
  titles: fc.constantFrom([], [], ['Entregas de producto', '', 'Generado: 2025-05-12']),
  hasGaps: fc.boolean(),
  endsLine: fc.boolean(),
  packed: fc.constantFrom(false, false, false, true),
});

test('a random table in a random dialect reads back with the same rows and lines', SAMPLED, async () => {
  const { write } = workspace();
  const property = fc.asyncProperty(fc.array(delivery, { minLength: 1 }), dialect, async (deliveries, form) => {
    const quoted = (cell: string) =>
      form.quoteAll || /["\n]/.test(cell) || cell.includes(form.delimiter) ? `"${cell.replaceAll('"', '""')}"` : cell;
    const record = (cells: readonly string[]) => form.order.map((at) => quoted(cells[at] ?? '')).join(form.delimiter);
    const amount = (value: number, minimumFractionDigits: number) =>
      value.toLocaleString(form.locale, { useGrouping: form.useGrouping, minimumFractionDigits });
    const lines = [...form.titles, record(HEADERS)];
    const wanted = { values: [] as string[][], lines: [] as number[], skipped: form.titles.length ? [1, 3] : [] };
    const addRow = (text: string, values: string[]) => {
      wanted.lines.push(lines.length + 1);
      wanted.values.push(values);
      lines.push(...text.split('\n'));
    };
    // One date must show the order.
    deliveries.at(-1)!.day = 25;
    for (const { country, month, day, route, material, cents, quantity, gap: anyGap } of deliveries) {
      const gap = form.hasGaps ? anyGap : '';
      if (gap === 'blank') lines.push('');
      if (gap === 'separators') lines.push(record([]));
      if (gap === 'header') wanted.skipped.push(lines.push(record(HEADERS)));
      if (gap === 'total') wanted.skipped.push(lines.push(record(['Total', '', '', '', '', '', amount(99, 2)])));
      if (gap === 'short') addRow(['GT', '20250203', '7001'].join(form.delimiter), Array(9).fill(''));
      const parts: Record<string, number> = { Y: 2025, M: month, D: day };
      const date = (pattern: string) => pattern.replace(/[YMD]/g, (part) => String(parts[part]).padStart(2, '0'));
      const codes = ['70010001', route, 'ZPRE', material];
      addRow(record([country, date(form.date), ...codes, amount(cents / 100, 2), amount(quantity, 0), 'CS']), [
        ...[country, date('YMD'), ...codes],
        ...[String(cents / 100), String(quantity), 'CS'],
      ]);
    }
    const ends = lines.map((_, at) => (form.endsLine || at < lines.length - 1 ? form.ends[at % form.ends.length] : ''));
    const bytes = iconv.encode(lines.map((line, at) => line + ends[at]).join(''), form.encoding, form);
    const { values, lines: found, skipped } = await read(write('in.csv', form.packed ? gzipSync(bytes) : bytes));
    expect({ values, lines: found, skipped }).toEqual(wanted);
  });
  await fc.assert(property, { seed: SEED, numRuns: trials(80), endOnFailure: true });
});

const INSERTS = [
  '"',
  '""',
  ' "',
  '" ',
  ',',
  ';',
  '\t',
  '|',
  '\n',
  '\r',
  '\r\n',
  '\0',
  '\x1a',
  '\x1f',
  '\xff',
  '\xc3',
  ' ',
  '#',
  '\\',
];

function mutated(original: Buffer, random: Random, from = 0): Buffer {
  let text = original.toString('latin1');
  for (let count = 1 + random.below(3); count; count--) {
    const at = from + random.below(text.length - from);
    const insert = random.pick([random.pick(INSERTS), random.pick(INSERTS), '', text.substr(random.below(at), 30)]);
    text = text.slice(0, at) + insert + text.slice(at + random.pick([0, 0, 1, 1, 9, 60]));
  }
  return Buffer.from(text, 'latin1');
}

const readOrRefused = (path: string) =>
  read(path).catch((error) => {
    if (!(error instanceof TamizError) || /unexpected|unreadable/.test(error.code)) throw error;
    return error.code;
  });

test('a mutated example is read with every line accounted for, or refused in plain words', SAMPLED, async () => {
  const { write } = workspace();
  const random = seededRandom(SEED);
  const names = readdirSync(input(''))
    .filter((name) => name.includes('.'))
    .sort();
  let readable = 0;
  for (let run = 0; run < trials(150); run++) {
    const name = random.pick(names);
    const bytes = mutated(readFileSync(input(name)), random);
    const found = await readOrRefused(write('in.csv', bytes));
    if (typeof found === 'string') continue;
    readable++;
    const about = JSON.stringify(bytes.toString('latin1'));
    expect(found.counts.rejected + found.counts.exported, about).toBe(found.rows.length);
    expect(new Set([...found.lines, ...found.skipped]).size, about).toBe(found.lines.length + found.skipped.length);
    if (name.endsWith('xlsx')) continue;

    const covered = new Set(found.skipped);
    for (const { line, typed, raw } of found.rows)
      (raw ?? typed.join()).split('\n').forEach((_, step) => covered.add(line + step));
    const lines = bytes.toString(name.endsWith('.xls') ? 'utf16le' : 'latin1').split(/\r{0,2}\n|\r/);
    const lost = lines.filter((line, at) => /[a-z0-9]/i.test(line) && !/sep=/.test(line) && !covered.has(at + 1));
    // The header is the one line that is neither a row nor reported.
    expect(lost.length, about).toBeLessThanOrEqual(1);
    expect(
      found.skipped.filter((line) => /700100\d\d.*\b(ZPRE|ZVE1|Z0\d)\b.*\d/.test(lines[line - 1]!)),
      about,
    ).toEqual([]);
  }
  expect(readable).toBeGreaterThan(trials(60));
});

test.for<[string, (bytes: Buffer) => Buffer]>([
  ['UTF-8', (bytes) => bytes],
  ['UTF-16', (bytes) => Buffer.from(`\ufeff${bytes}`, 'utf16le')],
  ['Windows-1252', (bytes) => Buffer.concat([Buffer.from('país', 'latin1'), bytes.subarray('pais'.length)])],
])('lines that pass as bytes give what a closer look at them gives, in %s', SAMPLED, async ([, encoded]) => {
  const { write } = workspace();
  const random = seededRandom(SEED);
  const top = csv(...Array.from({ length: 1010 }, (_, at) => row({ material: `M${at}` })));
  const tail = [row(), row({ material: '"A,B"' }), row({ material: '"C ""D"""', unidad: '' }), row({ unidad: '"ST"' })];
  const paths = new Set<boolean>();
  for (let run = 0; run < trials(50); run++) {
    const text = `${top}${tail.join('\n')}\n`;
    const damaged = mutated(
      Buffer.from(run % 3 ? text : text.replaceAll('\n', '\r\n')),
      random,
      top.length + (run % 3 ? 0 : 1011),
    );
    const bytes = encoded(damaged);
    const plain = await read(write('in.csv', bytes));
    const none = vi.spyOn(ordinary, 'ordinaryLines').mockReturnValue([]);
    const repaired = await read(write('in.csv', bytes)).finally(() => none.mockRestore());
    expect(repaired.direct).toBe(false);
    paths.add(plain.direct);
    expect([plain.rows.slice(1005), plain.notices], JSON.stringify(damaged.toString('latin1', top.length))).toEqual([
      repaired.rows.slice(1005),
      repaired.notices,
    ]);
  }
  expect(paths.size).toBe(2);
});
