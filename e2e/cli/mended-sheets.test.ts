import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as XLSX from '@e965/xlsx';
import { describe, expect, test } from 'vitest';
import { readRecipe, recipeText } from '../../electron/pipeline/settings/recipe-file';
import { tamiz, tamizJson } from '../support/cli';
import { csv, row, workspace } from '../support/jobs';
import { released } from '../support/released';
import { saveRejected } from '../support/saved-view';
import { materialsIn, storedIn } from '../support/stored';
import { editSheet, type EditedRow } from '../support/workbook';
import { firstOf, LARGE, lastOf, SAMPLED } from '../support/trials';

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
const changed = (changes: Record<number, EditedRow>) => (rows: EditedRow[]) =>
  rows.map((one, at) => ({ ...one, ...changes[at] }));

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

describe('a sheet whose original is gone', () => {
  const WEEK = [
    row({ cantidad: '1' }),
    row({ cantidad: '1' }),
    row({ cantidad: '2' }),
    row({ cantidad: '-3' }),
    row({ material: '', cantidad: '4' }),
    row({ unidad: 'KG', cantidad: '5' }),
    row({ ruta: '', cantidad: '6' }),
    row({ ruta: '', cantidad: '7' }),
  ];
  const held = async (output: string) => {
    const { clean, rejected } = await storedIn(output);
    return [
      clean.map((one) => `${one.cantidad_original}${one.id_ruta ? '' : '?'}`).sort(),
      rejected.map((one) => one.cantidad),
    ];
  };

  test.for(firstOf(['view.xlsx', 'view.csv']))(
    '%s is exported with update: its mended rows move, and the rest of their deliveries stay',
    SAMPLED,
    async (name) => {
      const { sheet, run, output, write } = await saved(name, 'en', WEEK);
      tamizJson(['run', write('in.csv', csv(...WEEK)), '--output', output]);
      editSheet(sheet, changed({ 1: { cantidad: '3' }, 2: { material: 'M1' } }));
      write('in.csv', csv(...WEEK.map((line) => line.replace('20250203', '20250210'))));
      expect(refusalOf(run('--dry-run'))).toMatchObject({ message: expect.stringContaining('output.existing=update') });

      const own = () => tamizJson(['run', sheet, '--output', output, 'output.existing=update']);
      expect(own()).toMatchObject({ changes: { added: 2, removed: 0 }, rejected_removed: 2 });
      expect(own()).toMatchObject({ changes: { added: 0, removed: 0 }, rejected_removed: 0 });
      expect(await held(output)).toEqual([
        ['1', '2', '3', '4', '6?', '7?'],
        ['1', '5'],
      ]);
    },
  );

  test.for(['held.xlsx', 'held.csv'])(
    "%s, of a folder's rejected rows, is exported with update, and corrects no file",
    async (name) => {
      const { root, output, write } = workspace();
      const [sheet, input] = [join(root, name), write('in.csv', csv(...WEEK, 'GT,20250203,700'))];
      tamizJson(['run', input, '--output', output]);
      tamizJson(['show', '--output', output, '--rejected', '--save', sheet]);
      const mends: Record<string, EditedRow> = { '-3': { cantidad: '3' }, 4: { material: 'M1' } };
      editSheet(sheet, (rows) => rows.map((one) => ({ ...one, ...mends[String(one.cantidad)] })));

      expect(tamiz(['run', input, '--mended', sheet, '--dry-run'])).toMatchObject({
        status: 1,
        stderr: expect.stringContaining('Give it as the input, with output.existing=update'),
      });

      const own = () => tamizJson(['run', sheet, '--output', output, 'output.existing=update']);
      expect(own().notices).toContainEqual({
        code: 'input_is_saved_view',
        message: expect.stringContaining('slices. Export it with output.existing=update'),
      });
      expect(own()).toMatchObject({ changes: { added: 0, removed: 0 }, rejected_removed: 0 });
      const [clean, rejected] = await held(output);
      expect([clean, rejected?.filter(Boolean), rejected?.length]).toEqual([
        ['1', '2', '3', '4', '6?', '7?'],
        ['1', '5'],
        3,
      ]);
    },
  );

  describe("of a folder's rejected rows", () => {
    function folder(rows: string[], ...settings: string[]) {
      const { root, output, write } = workspace();
      const run = (input: string, ...more: string[]) => ['run', input, '--output', output, ...settings, ...more];
      tamizJson(run(write('in.csv', csv(...rows))));
      const save = (name: string) => {
        tamizJson(['show', '--output', output, '--rejected', '--save', join(root, name)]);
        return join(root, name);
      };
      return {
        output,
        write,
        save,
        update: (input: string, ...more: string[]) => run(input, 'output.existing=update', ...more),
      };
    }
    const mendUnit = (rows: EditedRow[]) => rows.map((one) => (one.unidad === 'KG' ? { ...one, unidad: 'ST' } : one));

    test('a duplicate or an unusual price that nobody edited stays rejected, and replaces nothing', async () => {
      const usual = ['11', '12', '13', '14', '15'].map((precio) => row({ precio, transporte: precio }));
      const twice = row({ material: 'twice', cantidad: '2' });
      const rows = [
        ...usual,
        row({ precio: '9999', cantidad: '3' }),
        twice,
        twice,
        row({ unidad: 'KG', cantidad: '5' }),
      ];
      const { output, write, save, update } = folder(rows, 'rules.price_outlier=reject');
      tamizJson(update(write('late.csv', csv(row({ material: 'twice', cantidad: '4' })))));
      const { notices } = tamizJson(update(editSheet(save('held.xlsx'), mendUnit)));
      expect(notices).toContainEqual(expect.objectContaining({ code: 'view_rows_outdated', lines: [2, 3] }));
      expect(await held(output)).toEqual([
        ['1', '1', '1', '1', '1', '4', '5'],
        ['3', '2'],
      ]);
    });

    test('a mended price or duplicate removes no clean row, and is not judged by the other unusual prices', async () => {
      const priced = (precio: number, cantidad: string) =>
        row({ precio: `${precio}`, transporte: `${precio % 100}`, cantidad });
      const usual = [10, 11, 12, 13, 14, 15, 16].map((precio) => priced(precio, '1'));
      const unusual = [1010, 1011, 1012, 1013, 1014].map((precio) => priced(precio, '2'));
      const { output, save, update } = folder([...usual, ...unusual, priced(16, '1')], 'rules.price_outlier=reject');
      const mends: Record<string, EditedRow> = { 1010: { precio: '20' }, 16: { cantidad: '3' } };
      const sheet = editSheet(save('held.xlsx'), (rows) =>
        rows.map((one) => ({ ...one, ...mends[String(one.precio)] })),
      );
      expect(tamizJson(update(sheet)).changes).toMatchObject({ added: 2, removed: 0 });
      expect((await held(output))[1]).toEqual(['2', '2', '2', '2', '1']);
    });

    test('a half-mended row stays, whatever the next sheet is called', async () => {
      const { output, write, save, update } = folder([row(), row({ unidad: 'KG', cantidad: '-5' })]);
      const sheet = editSheet(save('held.xlsx'), mendUnit);
      for (const again of [() => sheet, () => sheet, () => (write('next/notes.txt', ''), save('next/held.xlsx'))]) {
        tamizJson(update(again()));
        expect((await storedIn(output)).rejected).toMatchObject([{ unidad: 'ST', cantidad: '-5' }]);
      }
    });

    test('an older one does not bring back what has been mended since', async () => {
      const { output, save, update } = folder([row(), row({ unidad: 'KG', cantidad: '5' })]);
      const older = save('older.csv');
      tamizJson(update(editSheet(save('held.csv'), mendUnit)));
      expect(tamizJson(update(older)).notices).toContainEqual(expect.objectContaining({ code: 'view_rows_outdated' }));
      expect(await held(output)).toEqual([['1', '5'], []]);
    });

    test('is refused where its weeks differ in notation, and a cell reads both ways', () => {
      const week = (precio: string, transporte: string) => row({ precio, transporte, unidad: 'KG' });
      const { write, save, update } = folder(
        [row(), week('"12,50"', '1'), week('"1,250"', '2')],
        'input.decimal=comma',
      );
      tamizJson(update(write('next.csv', csv(week('7.25', '3'))), 'input.decimal=point'));
      expect(tamiz(update(save('held.xlsx'), 'input.decimal=point'))).toMatchObject({
        status: 1,
        stderr: expect.stringContaining('“1,250” can be read in two ways'),
      });
    });
  });

  test('an edited duplicate that was only warned of replaces one of the equal stored rows', async () => {
    const { root, output, write } = workspace();
    const [sheet, settings] = [join(root, 'view.xlsx'), ['--output', output, 'rules.duplicate=warn']];
    tamizJson(['run', write('in.csv', csv(row(), row())), ...settings, '--review', sheet]);
    editSheet(sheet, changed({ 0: { cantidad: '2' } }));
    tamizJson(['run', sheet, ...settings, 'output.existing=update']);
    expect(await held(output)).toEqual([['1', '2'], []]);
  });

  test('a warned row replaces the one that it was, and gets a notice where that is not known', async () => {
    const { root, output, write } = workspace();
    const sheet = join(root, 'view.xlsx');
    tamizJson(['run', write('in.csv', csv(...WEEK)), '--output', output, '--review', sheet]);
    editSheet(sheet, (rows) => [{ ...rows[4], ruta: '1' }]);
    const withoutHidden = editSheet(
      sheet,
      (rows) => rows.map((one) => ({ ...one, tamiz: '' })),
      join(root, 'bare.xlsx'),
    );
    const own = (path: string, ...more: string[]) =>
      tamizJson(['run', path, '--output', output, 'output.existing=update', ...more]);
    expect(own(withoutHidden, '--dry-run').notices).toContainEqual(
      expect.objectContaining({ code: 'view_rows_added', lines: [2] }),
    );
    expect(own(sheet).notices).not.toContainEqual(expect.objectContaining({ code: 'view_rows_added' }));
    expect((await held(output))[0]).toEqual(['1', '2', '6', '7?']);
  });

  function reviewed(lines: string[], ...options: string[]) {
    const { root, output, write } = workspace();
    const [sheet, send] = [
      join(root, 'view.xlsx'),
      (text: string, ...more: string[]) =>
        tamizJson(['run', write('in.csv', text), '--output', output, ...options, ...more]),
    ];
    const withSemicolons = (own: string[]) =>
      csv(...own)
        .replaceAll(',', ';')
        .replaceAll('~', ',');
    send(withSemicolons(lines), '--review', sheet);
    const args = ['run', sheet, '--output', output, 'output.existing=update', ...options];
    return { sheet, output, args, resend: (own: string[]) => send(withSemicolons(own)) };
  }

  test("keeps its original's notation, whatever an edit shows, and refuses an edit that reads both ways", async () => {
    const { sheet, output, args } = reviewed([
      row({ fecha_proceso: '13/01/2025', precio: '2~5' }),
      row({ fecha_proceso: '06/01/2025', material: '', cantidad: '2.000' }),
      row({ fecha_proceso: '', precio: '' }),
    ]);
    editSheet(sheet, changed({ 0: { material: 'M1' }, 1: { precio: '12.5', fecha_proceso: '1/14/2025' } }));
    tamizJson(args);
    const { clean, rejected } = await storedIn(output);
    expect([clean[0], rejected]).toMatchObject([
      { fecha_proceso: '20250106', cantidad_original: '2000' },
      [{ precio: '12.5' }],
    ]);
    editSheet(sheet, changed({ 1: { precio: '1.500' } }));
    expect(tamiz(args)).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/line 3.*“1\.500” can be read in two ways/),
    });
  });

  test('does not bring back rows that nobody edited and a later file has replaced', async () => {
    const { sheet, output, args, resend } = reviewed([
      row({ ruta: '' }),
      row({ unidad: 'KG' }),
      row({ material: 'M', precio: '' }),
    ]);
    resend([row({ cantidad: '2' }), row({ material: 'M', cantidad: '3' })]);
    editSheet(sheet, changed({ 2: { precio: '9', cantidad: '4' } }));
    const { notices, changes } = tamizJson(args);
    expect(notices).toContainEqual(expect.objectContaining({ code: 'view_rows_outdated', lines: [2, 3] }));
    expect([changes, await held(output)]).toEqual([{ added: 1, removed: 1, unchanged: 1 }, [['2', '4'], []]]);
  });

  test('loses no row that is mended into an equal of a stored one, where duplicates are kept', async () => {
    const { sheet, output, args } = reviewed([row(), row({ precio: '' })], '--profile', 'audit');
    editSheet(sheet, changed({ 0: { precio: '10' } }));
    tamizJson(args);
    expect(await materialsIn(output)).toEqual({ clean: ['AB200114'], rejected: ['AB200114'] });
  });

  test('is asked for its decimal mark, since its commas say nothing of the original', async () => {
    const { root, write } = workspace();
    const text = csv(row({ cantidad: '1.500', unidad: 'KG' }), row({ precio: '2~5' }))
      .replaceAll(',', ';')
      .replace('~', ',');
    const sheet = await saveRejected(write('in.csv', text), join(root, 'view.csv'));
    expect(tamiz(['run', sheet, '--dry-run'])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('input.decimal'),
    });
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
