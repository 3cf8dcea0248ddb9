// A saved view of rejected rows, and what the tests of mended sheets ask of it.
import { join } from 'node:path';
import { tamizJson } from './cli';
import { csv, row, workspace } from './jobs';
import { saveRejected } from './saved-view';
import type { EditedRow } from './workbook';

export const ROWS = [
  row({ material: 'good' }),
  row({ material: '', precio: '3195.540000000000000000' }),
  row({ material: '000000000000410233', unidad: 'KG', precio: '0.123456789012345678', fecha_proceso: '2025-02-13' }),
  row({ material: '=CAFÉ', fecha_proceso: '20250230', transporte: '123456789012345678' }),
  row({ material: '1-3', cantidad: '-5', precio: '0E-18', fecha_proceso: '2025-02-03' }),
  'GT,20250203,700',
];

export async function saved(name: string, language = 'en', rows = ROWS) {
  const { root, write, output } = workspace();
  const input = write('in.csv', csv(...rows));
  const sheet = await saveRejected(input, join(root, name), language);
  const run = (...args: string[]) => tamizJson(['run', input, '--mended', sheet, '--output', output, ...args]);
  return { sheet, run, output, write };
}

export const changesOf = ({
  settings,
}: {
  settings: { corrections: { line: number; column: string; to: string }[] };
}) => settings.corrections.map(({ line, column, to }) => `${line} ${column} ${to}`).sort();
export const refusalOf = ({ notices }: { notices: { code: string }[] }) =>
  notices.find(({ code }) => code === 'mended_not_applied');
export const changed = (changes: Record<number, EditedRow>) => (rows: EditedRow[]) =>
  rows.map((one, at) => ({ ...one, ...changes[at] }));
