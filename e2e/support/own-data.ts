// A recipe that uses all of the user's own data, on the sample with a column of customers.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT, SAMPLE } from './files';

export const SAMPLE_LIST = join(ROOT, 'dist', 'sample-materials.csv');

export function writeSampleWithCustomers(path: string) {
  const lines = readFileSync(SAMPLE, 'utf8').trimEnd().split('\n');
  const customer = (line: string) => ['Tienda Ñ', '=SUMA', '', '12.5', '#N/A'][line.length % 5];
  writeFileSync(path, lines.map((line, at) => `${at ? customer(line) : 'Cliente'},${line}\n`).join(''));
  return path;
}
