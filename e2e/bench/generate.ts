// Seeded deliveries in the real export's form, over 181 dates. About 20% of rows repeat the one before,
// 10% are COBR and 3% lack a material.
import { open } from 'node:fs/promises';
import { seededRandom } from '../../scripts/lib/random';
import { HEADERS } from '../../shared/catalogue/fields';

const DATES = Array.from({ length: 181 }, (_, day) =>
  new Date(Date.UTC(2025, 0, 1 + day)).toISOString().slice(0, 10).replaceAll('-', ''),
);

/** With `needsRepair`, the same rows in UTF-16 with semicolons and decimal commas. */
export async function writeBenchFile(rows: number, path: string, needsRepair = false): Promise<void> {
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
    needsRepair ? file.writeFile(text.replaceAll(',', ';').replaceAll('.', ','), 'utf16le') : file.writeFile(text);
  let [chunk, row] = [`${needsRepair ? '\ufeff' : ''}${HEADERS.join()}\n`, ''];
  for (let written = 0; written < rows; written++) {
    if (!row || next() >= 0.2) row = delivery();
    chunk += `${row}\n`;
    if (chunk.length < 1e6) continue;
    await write(chunk);
    chunk = '';
  }
  await write(chunk);
  await file.close();
}
