// Seeded deliveries in the real export's form, over 181 dates. About 20% of rows repeat the one before,
// 10% are COBR and 3% lack a material.
import { once } from 'node:events';
import { createWriteStream, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { seededRandom } from '../../scripts/lib/random';
import { HEADERS } from '../../shared/parsing/fields';
import { writeWorkbook } from './workbook';

const datesFrom = (year: number, length: number): string[] =>
  Array.from({ length }, (_, day) =>
    new Date(Date.UTC(year, 0, 1 + day)).toISOString().slice(0, 10).replaceAll('-', ''),
  );

const DATES = datesFrom(2025, 181);
/** `years` are five, and `week` is the one after them. */
const OTHER_DATES: Partial<Record<BenchForm, string[]>> = { years: datesFrom(2020, 1827), week: datesFrom(2025, 7) };
const HEADER = `${HEADERS.join()}\n`;

/** Forms of the same dates give the same clean rows. `daily` is a folder, and `utf16` also has semicolons and decimal commas. */
export type BenchForm = 'plain' | 'messy' | 'daily' | 'utf16' | 'gzip' | 'workbook' | 'years' | 'week';

export function* deliveries(rows: number, dates: readonly string[] = DATES): Generator<string[]> {
  const { next, below, pick } = seededRandom(1);
  const delivery = (): string[] => [
    pick(['GT', 'SV', 'HN', 'EC', 'PE', 'JM']),
    pick(dates),
    String(67_000_000 + below(100_000)),
    String(900_000 + below(5000)),
    pick(['ZPRE', 'ZPRE', 'ZPRE', 'ZPRE', 'ZVE1', 'ZVE1', 'Z04', 'Z04', 'Z05', 'COBR']),
    next() < 0.03 ? '""' : `AA${100_000 + below(500)}`,
    next() < 0.1 ? '0E-18' : `${(next() * 5000).toFixed(2)}${'0'.repeat(16)}`,
    `${1 + below(200)}.${'0'.repeat(18)}`,
    pick(['CS', 'CS', 'ST']),
  ];
  for (let written = 0, row = delivery(); written < rows; written++) {
    if (written && next() >= 0.2) row = delivery();
    yield row;
  }
}

const UNTIDY: [column: number, respell: (cell: string) => string][] = [
  [0, (country) => country.toLowerCase()],
  [1, (date) => date.replace(/(....)(..)(..)/, '$1-$2-$3')],
  [3, (route) => ` ${route} `],
  [6, (price) => `"${Number(price).toLocaleString('en-US', { minimumFractionDigits: 2 })}"`],
];

/** A title and a total; an untidy cell in every 200 rows, a broken line in every 20,000, and the header in every 100,000. */
function* messyLines(rows: number): Generator<string> {
  yield `Entregas por ruta\n\n${HEADER}`;
  let count = 0;
  for (const cells of deliveries(rows)) {
    const [column, respell] = UNTIDY[Math.floor(++count / 200) % UNTIDY.length]!;
    yield `${count % 200 ? cells : cells.with(column, respell(cells[column]!))}\n`;
    if (count % 20_000 === 0) yield `${cells},revisar\n`;
    if (count % 100_000 === 0) yield HEADER;
  }
  yield `TOTAL,,,,,,,${rows},\n`;
}

function* plainLines(rows: number, form: BenchForm): Generator<string> {
  yield HEADER;
  for (const cells of deliveries(rows, OTHER_DATES[form])) yield `${cells}\n`;
}

function* chunksOf(rows: number, form: BenchForm): Generator<Buffer> {
  const encoded = (text: string): Buffer =>
    form === 'utf16' ? Buffer.from(text.replaceAll(',', ';').replaceAll('.', ','), 'utf16le') : Buffer.from(text);
  let chunk = form === 'utf16' ? '\ufeff' : '';
  for (const line of form === 'messy' ? messyLines(rows) : plainLines(rows, form)) {
    if ((chunk += line).length < 1e6) continue;
    yield encoded(chunk);
    chunk = '';
  }
  yield encoded(chunk);
}

async function writeDailyFiles(rows: number, folder: string): Promise<void> {
  mkdirSync(folder, { recursive: true });
  const files = new Map(DATES.map((date) => [date, createWriteStream(join(folder, `${date}.csv`))]));
  for (const file of files.values()) file.write(HEADER);
  for (const cells of deliveries(rows)) {
    const file = files.get(cells[1]!)!;
    if (!file.write(`${cells}\n`)) await once(file, 'drain');
  }
  for (const file of files.values()) await once(file.end(), 'close');
}

export async function writeBenchInput(rows: number, path: string, form: BenchForm): Promise<void> {
  if (form === 'workbook') return writeWorkbook(deliveries(rows), rows, path);
  if (form === 'daily') return writeDailyFiles(rows, path);
  const [chunks, file] = [Readable.from(chunksOf(rows, form)), createWriteStream(path)];
  return form === 'gzip' ? pipeline(chunks, createGzip({ level: 1 }), file) : pipeline(chunks, file);
}

/** One-cell corrections, spread over the plain file, that change no count. */
export function corrections(rows: number, count: number): object[] {
  const found: object[] = [];
  let line = 1;
  for (const cells of deliveries(rows)) {
    const isDue = ++line > (found.length * rows) / count;
    if (isDue && cells[4] === 'COBR' && found.length < count)
      found.push({ column: 'ruta', to: '900000', line, row: cells.map((cell) => (cell === '""' ? null : cell)) });
  }
  return found;
}

/** A list of 100,000 materials, with factors and a column, and ten own rules. They only warn, so the same rows are exported. */
export function writeOwnRecipe(folder: string): string {
  const [path, recipe] = [join(folder, 'materials.csv'), join(folder, 'own.yaml')];
  const entries = Array.from(
    { length: 100_000 },
    (_, at) => `AA${100_010 + at},${[12, 24, ''][at % 3]},Familia ${at % 40}\n`,
  );
  writeFileSync(path, `Código,Unidades,Categoría\n${entries.join('')}`);
  const rules = [
    { when: { tipo_entrega: { in: ['Z04', 'Z05'] } }, require: { units: { max: 3000 } } },
    { when: { pais: { in: ['GT'] } }, require: { ruta: { matches: '90[0-3][0-9]+' } } },
    { when: { unidad: { in: ['ST'] } }, require: { cantidad: { max: 190 } } },
    { when: { categoria: { in: ['Familia 3'] } }, require: { tipo_entrega: { not_in: ['Z05'] } } },
    { require: { categoria: { present: true } } },
    { require: { total: { max: 18_000_000 } } },
    { require: { precio: { max: 4990 } } },
    { require: { fecha_proceso: { min: '2025-01-02' } } },
    { require: { material: { not_in: ['AA100123', 'AA100124'] } } },
    { when: { tipo_entrega: { in: ['ZVE1'] } }, require: { unit_price: { max: 1000 } } },
  ];
  const list = {
    path,
    match: { material: 'Código' },
    unit_factors: { CS: 'Unidades' },
    columns: { categoria: 'Categoría' },
  };
  const own = Object.fromEntries(rules.map((rule, at) => [`rule_${at}`, { ...rule, severity: 'warn' }]));
  writeFileSync(recipe, JSON.stringify({ lists: { materials: list }, own_rules: own }));
  return recipe;
}
