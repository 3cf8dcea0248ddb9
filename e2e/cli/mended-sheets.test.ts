import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as XLSX from '@e965/xlsx';
import { describe, expect, test } from 'vitest';
import { readRecipe, recipeText } from '../../electron/pipeline/settings/recipe-file';
import { tamiz, tamizJson } from '../support/cli';
import { csv, row, workspace } from '../support/jobs';
import { changed, changesOf, refusalOf, saved } from '../support/mended';
import { released } from '../support/released';
import { materialsIn } from '../support/stored';
import { editSheet, type EditedRow } from '../support/workbook';
import { firstOf, LARGE, lastOf, SAMPLED } from '../support/trials';

test.for(
  firstOf([
    ['view.xlsx', 'en'],
    ['view.xlsx', 'es'],
    ['view.csv', 'en'],
    ['view.csv', 'es'],
  ] as const),
)('%s in %s comes back, sorted and with rows deleted', SAMPLED, async ([name, language]) => {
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
    0: { ruta: '41207', precio: '3,19554E+21', material: 'M1' },
    1: { ruta: '41207', precio: '0,123456789', material: '410233', fecha_proceso: '13/02/2025' },
    2: { ruta: '41207', transporte: '1,23457E+17', fecha_proceso: '01/03/2025' },
    3: { ruta: '41207', material: '01-mar', precio: '0,00E+00', fecha_proceso: '03/02/2025', cantidad: '1,125' },
  });
  editSheet(sheet, respelled, sheet, ';');
  expect(changesOf(run())).toEqual(['3 material M1', '5 fecha_proceso 2025-03-01', '6 cantidad 1.125']);
});

test("in a workbook, another edit decides how an amount is read only in the input's own notation", async () => {
  const { sheet, run } = await saved('view.xlsx');
  editSheet(sheet, changed({ 0: { precio: '1,250' }, 3: { cantidad: '2,5' } }));
  const metrics = run('--dry-run');
  expect([changesOf(metrics), refusalOf(metrics)]).toMatchObject([['6 cantidad 2.5'], { lines: [2] }]);
  editSheet(sheet, changed({ 3: { cantidad: '2.5' } }));
  expect(changesOf(run('--dry-run'))).toEqual(['3 precio 1250', '6 cantidad 2.5']);
});

describe('a row is reported, and not applied', () => {
  const LINE = 'Line';
  test.for<[string, Record<number, EditedRow>, RegExp]>([
    ['a date that reads both ways', { 2: { fecha_proceso: '01/03/2025' } }, /read in two ways/],
    ['an amount that is none', { 3: { cantidad: 'cinco' } }, /“cinco” is no value for cantidad/],
    ['a malformed line', { 4: { material: 'M1' } }, /malformed/],
    ['a line that is not there', { 0: { [LINE]: 99 } }, /no row on line 99/],
    ['another file', { 0: { File: 'other.csv' } }, /other\.csv, which is not the input/],
    ['a cell that no rule faults', { 0: { material: 'M1', cantidad: '2' } }, /cantidad differs from line 3.*workbook/],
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

describe.for(lastOf(['view.csv', 'view.xlsx']))(
  '%s, in which only a material was filled in, puts nothing else',
  SAMPLED,
  (name) => {
    test.for([
      ['a file that was sent again', { precio: '11', cantidad: '2' }],
      ["another week's delivery", { fecha_proceso: '20250210', transporte: '70010002' }],
      ['a cell that is faulty in another way', { unidad: 'K' }],
    ] as const)('over %s', async ([, changes]) => {
      const { sheet, run, write } = await saved(name, 'en', [row({ material: '', unidad: 'KG' })]);
      editSheet(sheet, changed({ 0: { material: 'M1' } }));
      write('in.csv', csv(row({ material: '', unidad: 'KG', ...changes })));
      const metrics = run();
      expect([changesOf(metrics), refusalOf(metrics)]).toMatchObject([[], { lines: [2] }]);
    });
  },
);

describe('a change that looks like respelling', () => {
  const rows = [
    row({ unidad: 'KG', cantidad: '1.000', precio: '2.5' }),
    row({ unidad: 'KG', fecha_proceso: '03/02/2025' }),
    row({ unidad: 'KG', fecha_proceso: '13/02/2025', cantidad: '2.0' }),
  ];
  const retyped = changed({
    0: { cantidad: '1000' },
    1: { fecha_proceso: '2025-03-02' },
    2: { fecha_proceso: '2025-02-13', cantidad: '2', ruta: '41207', unidad: 'kg' },
  });

  test("is an edit in a workbook's text cell, unless it has the same value", async () => {
    const { sheet, run } = await saved('view.xlsx', 'en', rows);
    editSheet(sheet, retyped);
    const metrics = run();
    expect([changesOf(metrics), refusalOf(metrics)]).toEqual([
      ['2 cantidad 1000', '3 fecha_proceso 2025-03-02', '4 ruta 41207'],
      undefined,
    ]);
  });

  test('is reported in CSV, and in a cell that became a number', async () => {
    const { sheet, run } = await saved('view.csv', 'en', rows);
    editSheet(sheet, retyped);
    expect(refusalOf(run())).toMatchObject({ lines: [2, 3] });
    const book = await saved('view.xlsx', 'en', rows);
    editSheet(book.sheet, changed({ 0: { cantidad: 1000 }, 1: { ruta: 41207 } }));
    expect(refusalOf(book.run())).toMatchObject({ lines: [2], message: expect.stringContaining('may be an edit') });
  });
});

describe('--review', () => {
  const [faulty, warned] = [row({ material: '', unidad: 'KG', cantidad: '-1' }), row({ ruta: '' })];
  const linesIn = (sheet: string) => {
    const book = XLSX.read(readFileSync(sheet));
    return XLSX.utils.sheet_to_json<EditedRow>(book.Sheets['Tamiz 1']!).map(({ Line }) => Line);
  };

  test('saves the rejected and the warned rows, also in a dry run and where a check fails', () => {
    const { root, output, write } = workspace();
    const run = ['run', write('in.csv', csv(row(), faulty, warned)), '--output', output];
    const [first, second] = [join(root, 'a.xlsx'), join(root, 'b.xlsx')];
    expect(tamizJson([...run, '--review', first, '--dry-run']).rows.rejected).toBe(1);
    expect(tamiz([...run, '--review', second, 'quality.max_rejected_ratio=0']).status).toBe(3);
    expect([linesIn(first), linesIn(second), existsSync(output)]).toEqual([[3, 4], [3, 4], false]);
    expect(tamiz([...run, '--review', join(root, 'a.csv')]).status).toBe(2);
    expect(tamiz([...run, '--review', first, '--mended', first]).stderr).toContain('is an input file');
  });

  test('gives a second and a third sheet for a row that the first has changed', () => {
    const { root, output, write } = workspace();
    const [one, two, three] = ['1', '2', '3'].map((name) => join(root, `${name}.xlsx`)) as [string, string, string];
    const run = (...args: string[]) => tamizJson(['run', write('in.csv', csv(faulty)), '--output', output, ...args]);
    run('--review', one);
    editSheet(one, changed({ 0: { material: 'M1' } }));
    run('--mended', one, '--review', two);
    expect(refusalOf(run('--mended', two))).toMatchObject({ message: expect.stringContaining('not in force') });
    editSheet(two, changed({ 0: { cantidad: '3' } }), three);
    editSheet(two, changed({ 0: { unidad: 'ST' } }));
    const all = run('--mended', one, '--mended', two, '--mended', three);
    expect([changesOf(all), refusalOf(all)]).toEqual([['2 cantidad 3', '2 material M1', '2 unidad ST'], undefined]);
    expect(changesOf(run('--mended', two))).toEqual(['2 material M1', '2 unidad ST']);
  });

  test('tells inputs of one name apart, and a sheet of one of them finds it among both', () => {
    const { root, output, write } = workspace();
    const inputs = ['20250203', '20250210'].map((fecha_proceso, at) =>
      write(`w${at + 1}/EXPORT.csv`, csv(row({ fecha_proceso, material: '' }))),
    );
    const [both, single] = [join(root, 'both.xlsx'), join(root, 'single.xlsx')];
    tamizJson(['run', ...inputs, '--review', both, '--dry-run']);
    tamizJson(['run', inputs[1]!, '--review', single, '--dry-run']);
    editSheet(both, (rows) => rows.map((one) => ({ ...one, material: String(one.File) })));
    editSheet(single, changed({ 0: { material: 'M2' } }));
    const correctionsBy = (sheet: string) =>
      tamizJson(['run', ...inputs, '--mended', sheet, '--output', output]).settings.corrections;
    expect(correctionsBy(both)).toMatchObject(['w1/EXPORT.csv', 'w2/EXPORT.csv'].map((file) => ({ file, to: file })));
    expect(correctionsBy(single)).toMatchObject([{ file: 'w2/EXPORT.csv', to: 'M2' }]);
  });

  test('a row that fits two inputs of one name is refused, however much nearer it is to one', async () => {
    const { sheet, write, output } = await saved('view.csv', 'en', [row({ material: '', cantidad: '-5' })]);
    const inputs = [{ material: '' }, { material: 'M1' }].map((cells, at) =>
      write(`w${at + 1}/in.csv`, csv(row({ ...cells, cantidad: '-5' }))),
    );
    editSheet(sheet, changed({ 0: { material: 'M1', cantidad: '5' } }));
    const metrics = tamizJson(['run', ...inputs, '--mended', sheet, '--output', output]);
    expect(changesOf(metrics)).toEqual([]);
    expect(refusalOf(metrics)).toMatchObject({ message: expect.stringContaining('several inputs are named in.csv') });
  });
});

test.for(lastOf(['en.csv', 'en.xlsx', 'es.csv', 'es.xlsx']))(
  'the sheet rejected-%s of the release comes back',
  SAMPLED,
  (name) => {
    const { root, output } = workspace();
    const mend = (rows: EditedRow[]) =>
      rows.map((one) => (one.tipo_entrega === 'ZVA1' ? { ...one, tipo_entrega: 'ZPRE' } : one));
    const sheet = editSheet(released(`rejected-${name}`), mend, join(root, name));
    const metrics = tamizJson(['run', released('enero.csv'), '--mended', sheet, '--output', output]);
    expect([metrics.corrections.cells, metrics.rules.delivery_type_invalid.total, refusalOf(metrics)]).toEqual([
      1,
      0,
      undefined,
    ]);
  },
);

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

test('20,000 corrections go from a sheet into a recipe, and replay', LARGE, async () => {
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
