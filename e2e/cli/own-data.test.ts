import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import type { Recipe } from '../../shared/settings/schema';
import { tamiz, tamizJson } from '../support/cli';
import { HEADER, REFERENCE } from '../support/files';
import { csv, exportTo, readText, refusal, row, workspace } from '../support/jobs';
import { storedIn } from '../support/stored';
import { workbook } from '../support/workbook';

const reasonsOf = async (text: string, recipe: object) =>
  (await readText(text, recipe as Recipe)).rows.map(({ reasons }) => reasons);

test('a recipe with a list, an own rule and kept columns runs through the built command', async () => {
  const { write, output } = workspace();
  const list = write(
    'maestro.xlsx',
    workbook({
      Notas: [['Leer primero']],
      Maestro: [
        ['Maestro de materiales'],
        ['Código', 'Categoría', 'Unidades por caja', 'Desde', 'Hasta'],
        ['A', 'Jugos', 12, null, '31.01.2025'],
        ['A', '=Aguas', 1.125, '01.02.2025', '31.12.9999'],
        ['B', 'Snacks', null, null, null],
      ],
    }),
  );
  const rows = [
    `${row({ material: 'A', fecha_proceso: '20250131' })},Ana`,
    `${row({ material: 'A' })},Ana`,
    `${row({ material: 'A' })}, =Beto`,
    `${row({ material: 'B', tipo_entrega: 'Z04', cantidad: '26' })},`,
    `${row({ material: 'C' })},Ciro`,
  ];
  const recipe = {
    keep_columns: ['Cliente'],
    lists: {
      materials: {
        path: list,
        match: { material: 'código' },
        valid_from: 'Desde',
        valid_to: 'Hasta',
        unit_factors: { cs: 'Unidades por caja' },
        columns: { categoria: 'Categoría' },
        missing: 'reject',
      },
    },
    own_rules: {
      big_bonus: {
        message: 'Over 500',
        severity: 'warn',
        when: { tipo_entrega: { in: ['Z04', 'Z05'] } },
        require: { units: { max: 500 } },
      },
    },
  };
  const args = [
    'run',
    write('in.csv', `${HEADER},Cliente\n${rows.join('\n')}\n`),
    '--config',
    write('r.yaml', JSON.stringify(recipe)),
    '--output',
    output,
  ];
  const metrics = tamizJson(args);
  expect(metrics).toMatchObject({
    rows: { read: 5, rejected: 1, exported: 4, warned: 1 },
    rules: { not_in_materials: { severity: 'reject', primary: 1 }, big_bonus: { total: 1 } },
    lists: [
      {
        name: 'maestro.xlsx',
        size: readFileSync(list).length,
        sha256: createHash('sha256').update(readFileSync(list)).digest('hex'),
      },
    ],
  });
  expect(Object.keys(metrics.rules).slice(-5)).toEqual([
    'id_missing',
    'not_in_materials',
    'big_bonus',
    'price_outlier',
    'duplicate',
  ]);
  const { clean, rejected } = await storedIn(output);
  expect(clean.map((one) => [one.cantidad_unidades, ...Object.values(one).slice(-2)])).toEqual([
    ['12', 'Ana', 'Jugos'],
    ['1.125', 'Ana', "'=Aguas"],
    ['1.125', "'=Beto", "'=Aguas"],
    ['520', '', 'Snacks'],
  ]);
  expect(rejected).toMatchObject([{ reason: 'not_in_materials', Cliente: 'Ciro' }]);
  expect(tamiz([...args, 'quality.max_ratio.big_bonus=0.1'])).toMatchObject({
    status: 3,
    stderr: expect.stringContaining('1 of 5 rows fails big_bonus'),
  });
});

describe('a list that cannot be used says why', () => {
  test.for<[string, string | null, RegExp]>([
    ['moved', null, /list m .*not there.*lists\.m\.path/],
    ['without the heading', 'SKU;Cajas\nA;1\n', /no column Código.*SKU, Cajas/],
    ['ambiguous', 'Código,Cajas\nA,12\nB,6\nA,24\n', /Lines 2 and 4 both fit A/],
    ['with a factor of 0', 'Código,Cajas\nAB200114,0\n', /line 2, Cajas is “0”/],
    ['with a number that reads both ways', 'Código;Cajas\nA;1.200\n', /lists\.m\.decimal/],
    ['with a broken line', 'Código,Cajas\nA,1,2\n', /Line 2 has more cells/],
    ['empty', 'Código,Cajas\n', /no entries/],
  ])('%s', async ([, content, message]) => {
    const { write, root } = workspace();
    const path = content === null ? join(root, 'gone.csv') : write('list.csv', content);
    const lists = { m: { path, match: { material: 'Código' }, unit_factors: { CS: 'Cajas' } } };
    const error = await refusal(readText(csv(row()), { lists }));
    expect([error.exitCode, error.message]).toEqual([1, expect.stringMatching(message)]);
  });
});

test('entries that disagree only in long codes of one hash are refused, and such cells tell duplicates apart', async () => {
  const [one, other] = ['AB200110-CAJA-00', 'AB200119-CAJA-05'];
  const path = workspace().write('list.csv', `Código,Lote\nA,${one}\nA,${other}\n`);
  const lists = { m: { path, match: { material: 'Código' }, columns: { lote: 'Lote' } } };
  expect((await refusal(readText(csv(row()), { lists }))).message).toMatch(/Lines 2 and 3 both fit A/);
  expect((await readText(`${HEADER},Lote\n${row()},${one}\n${row()},${other}\n`)).codes).toContain('duplicates_differ');
});

test("a list's factor gives a unit that the settings lack, and a missing cell is left to the other rules", async () => {
  const path = workspace().write('list.csv', 'País\tCódigo\tKilos\nGuatemala\tA\t2\nGT\tB\t\nGT\tB\t\n');
  const lists = { m: { path, match: { pais: 'País', material: 'Código' }, unit_factors: { KG: 'Kilos' } } };
  const rows = [{ material: 'A' }, { material: 'B' }, { material: 'A', pais: 'SV' }, { material: '' }].map((cells) =>
    row({ ...cells, unidad: 'KG' }),
  );
  expect(await reasonsOf(csv(...rows), { lists })).toEqual([
    '',
    'unit_unknown',
    'unit_unknown;not_in_m',
    'material_missing;unit_unknown',
  ]);
});

describe('own rules', () => {
  const withRule = (require: object) => ({ keep_columns: ['x'], own_rules: { own: { require } } });
  const fails = async (test: object, ...cells: string[]) => {
    const text = `${HEADER},x\n${cells.map((cell, at) => `${row({ ruta: `R${at}`, precio: '1~5' })},${cell}\n`).join('')}`;
    return (await reasonsOf(text.replaceAll(',', ';').replaceAll('~', ','), withRule({ x: test }))).map(Boolean);
  };

  test("a kept column is read as a number or a date in its file's notation, and what is neither fails", async () => {
    expect(await fails({ max: 1000 }, '999~5', '1.001', 'mil', '', '#N/A')).toEqual([false, true, true, false, false]);
    expect(await fails({ min: '2025-02-03' }, '03/02/2025', '20250202', '2025-02-03 10:00')).toEqual([
      false,
      true,
      false,
    ]);
  });

  test("a kept column is read in every form that the input's cells are, and a limit of eight digits is a date too", async () => {
    const dates = ['2025-04-03', '3 de abril de 2025', '03/04/25', '31.12.9999', '2025-03-31', '20250400'];
    expect(await fails({ min: 20250401 }, ...dates)).toEqual([false, false, false, false, true, true]);
    expect(await fails({ min: 20250401 }, '20250499', '30.000.000', '5')).toEqual([false, false, true]);
    expect(await fails({ min: 0 }, '$ 1.200~50', '5-', '(5)', '1~5E+3')).toEqual([false, true, true, false]);
  });

  test('a kept cell that reads both ways gets a notice where nothing decides the notation', async () => {
    const text = `${HEADER},x\n${row()},1.500\n${row()},02/03/2025\n`.replaceAll(',', ';');
    const doubts = async (input: object) =>
      (await readText(text, { ...withRule({ x: { max: 1000 } }), input } as Recipe)).notices.flatMap(
        ({ params }) => params?.key ?? [],
      );
    expect([await doubts({}), await doubts({ decimal: 'comma' })]).toEqual([['decimal', 'date_order'], ['date_order']]);
  });

  test('patterns and values stay text, and no pattern hangs', async () => {
    expect(await fails({ in: ["'); DROP TABLE rows --"] }, 'a')).toEqual([true]);
    expect(await fails({ matches: '(a+)+b|x' }, 'a'.repeat(5000), 'x', 'xx')).toEqual([true, false, true]);
    expect((await refusal(fails({ matches: '(a{999}){999}' }, 'a'))).code).toBe('pattern_unusable');
  });

  test('46 can be on at once', async () => {
    const rules = (count: number) =>
      Object.fromEntries(
        Array.from({ length: count }, (_, at) => [`r${at}`, { require: { cantidad: { not_in: [at + 1] } } }]),
      );
    const { output, write } = workspace();
    const input = write('in.csv', csv(row({ cantidad: '1' }), row({ cantidad: '46' }), row({ cantidad: '47' })));
    const { metrics } = await exportTo(output, input, { own_rules: rules(46) } as Recipe);
    expect([metrics.rows.exported, (await storedIn(output)).rejected.map(({ reason }) => reason)]).toEqual([
      1,
      ['r0', 'r45'],
    ]);
    expect((await refusal(() => exportTo(output, input, { own_rules: rules(47) } as Recipe))).message).toMatch(
      /46 lists and own rules/,
    );
  });

  test.for([
    ['own_rules.a.require.unitz.max=5', /Did you mean units/],
    ['own_rules.a.require.units.max=many', /expected a number/],
    ['own_rules.a.require.material.matches=(?=a)', /no pattern/],
    ['own_rules.duplicate.require.units.max=5', /name duplicate is taken/],
    ['quality.max_ratio.duplicat=0.1', /quality\.max_ratio\.duplicate/],
  ] as const)('%s is refused', ([setting, message]) => {
    expect(tamiz(['config', setting])).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
  });
});

describe('unusual prices', () => {
  const on = { rules: { price_outlier: 'reject' } };
  const priced = (...amounts: [price: string, quantity: string][]) =>
    amounts.map(([precio, cantidad], at) => row({ precio, cantidad, ruta: `R${at}` }));
  const usual = Array<[string, string]>(5).fill(['7.65', '1']);

  test('a price must be far off both as a line and as a unit, and exactly five times is not', async () => {
    const rows = priced(
      ...usual,
      ['38.25', '1'],
      ['38.26', '1'],
      ['765', '100'],
      ['7.65', '100'],
      ['1.52', '1'],
      ['0', '1'],
    );
    expect((await reasonsOf(csv(...rows), on)).flatMap((reasons, at) => (reasons ? at : []))).toEqual([6, 9]);
  });

  test('a limit holds while the rule is off, as it does for any other', () => {
    const input = workspace().write('in.csv', csv(...priced(...usual, ['900', '1'], ['0', '1'])));
    for (const rule of ['price_outlier', 'price_zero']) {
      const run = (limit: number) => tamiz(['run', input, '--dry-run', `quality.max_ratio.${rule}=${limit}`]);
      expect(run(0.1)).toMatchObject({ status: 3, stderr: expect.stringContaining(`1 of 7 rows fails ${rule}`) });
      expect(run(0.2).status).toBe(0);
    }
  });

  test('repeats do not make up the five rows', async () => {
    const rows = priced(...usual.slice(2), ['900', '1']);
    expect(await reasonsOf(csv(...rows, rows[0]!), on)).toEqual(['', '', '', '', 'duplicate']);
  });

  test.skipIf(!REFERENCE)('the real file has 48, of four materials', async () => {
    const { output } = workspace();
    tamizJson(['run', join(REFERENCE, 'deliveries.csv'), 'rules.price_outlier=reject', '--output', output]);
    const caught = (await storedIn(output)).rejected.filter(({ reason }) => reason === 'price_outlier');
    expect([caught.length, new Set(caught.map(({ material }) => material)).size]).toEqual([48, 4]);
  });
});
