import { existsSync, mkdtempSync, readdirSync, readFileSync, realpathSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import Papa from 'papaparse';

export const ROOT = resolve(__dirname, '..', '..');
export const SAMPLE = join(ROOT, 'dist', 'sample.csv');
export const HEADER = 'pais,fecha_proceso,transporte,ruta,tipo_entrega,material,precio,cantidad,unidad';
export const PROFILES = ['analytics', 'warehouse', 'lakehouse', 'by-country', 'audit'];

/** One of the messy files in `e2e/inputs`. */
export const input = (name: string) => join(ROOT, 'e2e', 'inputs', name);

/** The folder with the real `deliveries.csv` and `expected/`. Tests that need it skip where it is unset. */
export const REFERENCE = process.env.TAMIZ_REFERENCE_DIR ? resolve(process.env.TAMIZ_REFERENCE_DIR) : '';

export const makeFolder = () => realpathSync(mkdtempSync(join(tmpdir(), 'test-tamiz-')));
export const removeFolder = (path: string) => rmSync(path, { recursive: true, force: true, maxRetries: 5 });

/** Every file under a folder, relative to it, with `/`, sorted. */
export const filesUnder = (folder: string) =>
  (existsSync(folder) ? readdirSync(folder, { recursive: true, encoding: 'utf8' }) : [])
    .filter((name) => statSync(join(folder, name)).isFile())
    .map((name) => name.replaceAll('\\', '/'))
    .sort();

export const readCsv = (path: string) =>
  Papa.parse<Record<string, string>>(readFileSync(path, 'utf8'), { header: true, delimiter: ',', skipEmptyLines: true })
    .data;

/** The rows of every `data.csv` under a folder, without the run's timestamp. */
export const csvRowsUnder = (folder: string) =>
  filesUnder(folder)
    .filter((name) => name.endsWith('data.csv'))
    .flatMap((name) => readCsv(join(folder, name)))
    .map((row) => Object.fromEntries(Object.entries(row).filter(([column]) => column !== 'fecha_procesamiento_etl')));

/** The cells of the table in a page of the manual whose heading starts so, with the heading and its ruled line. */
export function tableIn(page: string, heading: string) {
  const text = readFileSync(join(ROOT, 'docs', page), 'utf8');
  const [table = ''] = text.slice(text.indexOf(`\n| ${heading}`) + 1).split('\n\n');
  return table.split('\n').map((line) =>
    line
      .split('|')
      .slice(1, -1)
      .map((cell) => cell.trim()),
  );
}
