// Seeded deliveries in the real export's form, over 181 dates. About 20% of rows repeat the one before,
// 10% are COBR and 3% lack a material.
import { open } from 'node:fs/promises';
import { seededRandom } from '../../scripts/lib/random';
import { HEADERS } from '../../shared/catalogue/fields';

const DATES = Array.from({ length: 181 }, (_, day) =>
  new Date(Date.UTC(2025, 0, 1 + day)).toISOString().slice(0, 10).replaceAll('-', ''),
);

/**
 * The forms hold the same deliveries. `utf16` has semicolons and decimal commas too. `untidy` has one country in lower
 * case, in its last row, where that costs most. `untidy-utf16` is both.
 */
export type BenchForm = 'plain' | 'utf16' | 'untidy' | 'untidy-utf16';

export async function writeBenchFile(rows: number, path: string, form: BenchForm = 'plain'): Promise<void> {
  const isUtf16 = form.endsWith('utf16');
  const { next, below, pick } = seededRandom(1);
  const delivery = (): string =>
    [
      pick(['GT', 'SV', 'HN', 'EC', 'PE', 'JM']),
      pick(DATES),
      67_000_000 + below(100_000),
      900_000 + below(5000),
      pick(['ZPRE', 'ZPRE', 'ZPRE', 'ZPRE', 'ZVE1', 'ZVE1', 'Z04', 'Z04', 'Z05', 'COBR']),
      next() < 0.03 ? '""' : `AA${100_000 + below(500)}`,
      next() < 0.1 ? '0E-18' : `${(next() * 5000).toFixed(2)}${'0'.repeat(16)}`,
      `${1 + below(200)}.${'0'.repeat(18)}`,
      pick(['CS', 'CS', 'ST']),
    ].join();
  const file = await open(path, 'w');
  const write = (text: string): Promise<void> =>
    isUtf16 ? file.writeFile(text.replaceAll(',', ';').replaceAll('.', ','), 'utf16le') : file.writeFile(text);
  let [chunk, row] = [`${isUtf16 ? '\ufeff' : ''}${HEADERS.join()}\n`, ''];
  for (let written = 0; written < rows; written++) {
    if (!row || next() >= 0.2) row = delivery();
    if (written === rows - 1 && form.startsWith('untidy')) row = row.slice(0, 2).toLowerCase() + row.slice(2);
    chunk += `${row}\n`;
    if (chunk.length < 1e6) continue;
    await write(chunk);
    chunk = '';
  }
  await write(chunk);
  await file.close();
}
