import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as XLSX from '@e965/xlsx';
import { describe, expect, test } from 'vitest';
import { readRecipe, recipeText } from '../../electron/pipeline/settings/recipe-file';
import { tamiz, tamizJson } from '../support/cli';
import { csv, row, workspace } from '../support/jobs';
import { released } from '../support/released';
import { saveRejected } from '../support/saved-view';
import { materialsIn } from '../support/stored';
import { editSheet, type SheetRow } from '../support/workbook';

const ROWS = [
  row({ material: 'good' }),
  row({ material: '', precio: '3195.540000000000000000' }),
  row({ material: '000000000000410233', unidad: 'KG', precio: '0.123456789012345678', fecha_proceso: '2025-02-13' }),
  row({ material: '=CAFÉ', fecha_proceso: '20250230', transporte: '123456789012345678' }),
  row({ material: '1-3', cantidad: '-5', precio: '0E-18', fecha_proceso: '2025-02-03' }),
  'GT,20250203,700',
];

async function saved(name: string, language = 'en', rows = ROWS) {
  const { root, write, output } = workspace();
  const input = write('in.csv', csv(...rows));
  const sheet = await saveRejected(input, join(root, name), language);
  const run = (...args: string[]) => tamizJson(['run', input, '--mended', sheet, '--output', output, ...args]);
  return { sheet, run, output, write };
}

const changesOf = ({ settings }: { settings: { corrections: { line: number; column: string; to: string }[] } }) =>
  settings.corrections.map(({ line, column, to }) => `${line} ${column} ${to}`).sort();
const refusalOf = ({ notices }: { notices: { code: string }[] }) =>
  notices.find(({ code }) => code === 'mended_not_applied');
const changed = (changes: Record<number, SheetRow>) => (rows: SheetRow[]) =>
  rows.map((one, at) => ({ ...one, ...changes[at] }));

test.for([
  ['view.xlsx', 'en'],
  ['view.xlsx', 'es'],
  ['view.csv', 'en'],
  ['view.csv', 'es'],
] as const)('%s in %s comes back, sorted and with rows deleted', async ([name, language]) => {
  const { sheet, run, output } = await saved(name, language);
  expect([changesOf(run('--dry-run')), refusalOf(run('--dry-run'))]).toEqual([[], undefined]);
  const mend = changed({ 0: { material: 'M1' }, 1: { unidad: 'CS' }, 2: { fecha_proceso: '2025-02-28' } });
  editSheet(sheet, (rows) => mend(rows).slice(0, 3).reverse());
  expect(changesOf(run())).toEqual(['3 material M1', '4 unidad CS', '5 fecha_proceso 2025-02-28']);
  expect((await materialsIn(output)).clean).toEqual(["'=CAFÉ", '000000000000410233', 'M1', 'good']);
});

test('a workbook marks the cells at fault, and says what to do', async () => {
  const { sheet } = await saved('view.xlsx');
  const cells = XLSX.read(readFileSync(sheet), { cellStyles: true }).Sheets['Tamiz 1']!;
  expect(Object.keys(cells).filter((place) => cells[place].s?.fgColor)).toEqual(['I2', 'L3', 'E4', 'K5', 'M6']);
  expect([cells.N1.v, cells.N2.v, cells.N3.v]).toEqual(['What to do', 'Fill in material.', 'Correct unidad.']);
});

test('what Excel merely respelled is no change, and its notation decides what was typed', async () => {
  const { sheet, run } = await saved('view.csv');
  const respelled = changed({
    0: { ruta: '41207', precio: '3,19554E+21', material: 'M1', cantidad: '1,125' },
    1: { ruta: '41207', precio: '0,123456789', material: '410233', fecha_proceso: '13/02/2025' },
    2: { ruta: '41207', transporte: '1,23457E+17', fecha_proceso: '01/03/2025' },
    3: { ruta: '41207', material: '01-mar', precio: '0,00E+00', fecha_proceso: '03/02/2025' },
  });
  editSheet(sheet, respelled, sheet, ';');
  expect(changesOf(run())).toEqual(['3 cantidad 1.125', '3 material M1', '5 fecha_proceso 2025-03-01']);
});

describe('a row is reported, and not applied', () => {
  const LINE = 'Line';
  test.for<[string, Record<number, SheetRow>, RegExp]>([
    ['a date that reads both ways', { 2: { fecha_proceso: '01/03/2025' } }, /read in two ways/],
    ['an amount that is none', { 3: { cantidad: 'cinco' } }, /“cinco” is no value for cantidad/],
    ['a malformed line', { 4: { material: 'M1' } }, /malformed/],
    ['a line that is not there', { 0: { [LINE]: 99 } }, /no row on line 99/],
    ['another file', { 0: { File: 'other.csv' } }, /other\.csv, which is not the input/],
    ["another row's line", { 1: { [LINE]: 2 } }, /no longer fits line 2/],
  ])('%s', async ([, changes, why]) => {
    const { sheet, run } = await saved('view.csv');
    editSheet(sheet, changed(changes));
    const metrics = run();
    expect([changesOf(metrics), refusalOf(metrics)]).toMatchObject([[], { message: expect.stringMatching(why) }]);
  });

  test.for(['view.csv', 'view.xlsx'])('%s, when the lines of the input have moved', async (name) => {
    const rows = ['10', '11', '12'].map((precio) => row({ material: '', precio }));
    const { sheet, run, write } = await saved(name, 'en', rows);
    editSheet(sheet, (all) => all.map((one, at) => ({ ...one, material: `M${at}` })));
    write('in.csv', csv(row(), ...rows));
    const metrics = run();
    expect([changesOf(metrics), refusalOf(metrics)]).toMatchObject([[], { lines: [2, 3, 4] }]);
  });
});

test.for(['en.csv', 'en.xlsx', 'es.csv', 'es.xlsx'])('the sheet rejected-%s of the release comes back', (name) => {
  const { root, output } = workspace();
  const mend = (rows: SheetRow[]) =>
    rows.map((one) => (one.tipo_entrega === 'ZVA1' ? { ...one, tipo_entrega: 'ZPRE' } : one));
  const sheet = editSheet(released(`rejected-${name}`), mend, join(root, name));
  const metrics = tamizJson(['run', released('enero.csv'), '--mended', sheet, '--output', output]);
  expect([metrics.corrections.cells, metrics.rules.delivery_type_invalid.total, refusalOf(metrics)]).toEqual([
    1,
    0,
    undefined,
  ]);
});

test('a saved view as the input gets a notice, and any other file as a mended sheet an error', async () => {
  const { sheet, write } = await saved('view.xlsx', 'es');
  expect(tamizJson(['run', sheet, '--dry-run']).notices).toContainEqual(
    expect.objectContaining({ code: 'input_is_saved_view' }),
  );
  const other = write('other.csv', csv(row()));
  expect(tamiz(['run', other, '--mended', other, '--dry-run'])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('no saved view'),
  });
});

test('20,000 corrections go from a sheet into a recipe, and replay', async () => {
  const rows = Array.from({ length: 20_000 }, (_, at) =>
    row({ material: '', transporte: String(at), precio: '3195.540000000000000000' }),
  );
  const { sheet, run, write, output } = await saved('view.csv', 'en', rows);
  editSheet(sheet, (all) => all.map((one, at) => ({ ...one, material: `\${M${at}}` })));
  const { corrections, paths } = run('--dry-run').settings;
  const recipe = write('recipe.yaml', recipeText({ paths: { input: paths.input }, corrections }));
  expect(readRecipe(recipe).corrections).toEqual(corrections);
  expect(tamizJson(['run', '--config', recipe, '--output', output]).rows.exported).toBe(20_000);
});
