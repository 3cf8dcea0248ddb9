// A list that fits the rows less well than it seems to.
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { recipeNotices } from '../../electron/pipeline/settings/recipe-file';
import { tamiz, tamizJson } from '../support/cli';
import { csv, row, workspace } from '../support/jobs';
import { storedIn } from '../support/stored';

function withList(text: string, rows: string[], more: object = {}) {
  const { write, output } = workspace();
  const list = { path: write('m.csv', text), match: { material: 'Código' }, unit_factors: { CS: 'Cajas' }, ...more };
  const recipe = write('recipe.yaml', JSON.stringify({ lists: { m: list } }));
  const args = ['run', write('in.csv', csv(...rows)), '--config', recipe, '--output', output];
  async function run(...overrides: string[]) {
    const { notices } = tamizJson([...args, ...overrides]);
    const told = Object.fromEntries(notices.map(({ code, message }: Record<string, string>) => [code, message]));
    return { told, units: (await storedIn(output)).clean.map((one) => one.cantidad_unidades) };
  }
  return { run, attempt: () => tamiz(args), args };
}

const of = (...materials: string[]) => materials.map((material) => row({ material }));

test('rows that only loose would match are named, and with it they take their factor', async () => {
  const { run } = withList('Código,Cajas\n410233,6\n0ab1,12\n', of('000000000000410233', 'AB1'));
  expect(await run()).toEqual({
    told: {
      list_near_misses: expect.stringMatching(/^2 rows .* such as 000000000000410233\. With lists\.m\.loose=true/),
      factor_fallback: expect.stringContaining('no factor for 2 rows'),
    },
    units: ['20', '20'],
  });
  const loose = await run('lists.m.loose=true');
  expect([loose.units, Object.keys(loose.told)]).toEqual([
    ['6', '12'],
    ['settings_changed', 'rows_removed'],
  ]);
});

test('entries that disagree once zeros do not count are refused with loose, all at once', () => {
  const { attempt } = withList('Código,Cajas\n01,6\n1,12\na,6\nA,12\n', of('1'), { loose: true });
  expect(attempt()).toMatchObject({ status: 1, stderr: expect.stringMatching(/Lines 2 and 3 .*; Lines 4 and 5/) });
});

test('a factor that falls back is counted only where the row is kept and the list was to give it', async () => {
  const rows = [...of('A', 'B', 'C'), row({ material: 'A', unidad: 'ST' }), row({ material: 'A', cantidad: '-1' })];
  expect(await withList('Código,Cajas\nA,#N/A\nB,\nC,6\n', rows).run()).toEqual({
    told: { factor_fallback: expect.stringContaining('no factor for 2 rows, such as A') },
    units: ['20', '20', '6', '1'],
  });
});

test('a row without a code is no empty example', async () => {
  const { told } = await withList('Código,Cajas\nC,6\n', of('')).run('rules.material_missing=warn');
  expect(told.factor_fallback).toContain('1 row, such as one without a code, so');
});

describe('faulty entries', () => {
  const DATED = { valid_from: 'Desde', valid_to: 'Hasta' };
  const LIST = [
    'Código,Cajas,Desde,Hasta',
    'zero,0,,',
    'reversed,6,2025-03-01,2025-01-01',
    'undated,6,pronto,',
    'old,doce,,2024-12-31',
    'old,12,2025-01-01,',
    'A,6,1753-01-01,2999-12-31',
    'B,6,,31/12/2199',
    'C,6,00.00.0000,401768',
    '',
  ].join('\n');
  const ALL =
    /line 2, Cajas is “0”.*line 3, the entry ends on 2025-01-01, before.*line 4, Desde is “pronto”.*line 5, Cajas/;

  test('are one notice where no row needs them, and an end past 2100 is no limit', async () => {
    const rows = [...of('A', 'B', 'C', 'old'), row({ material: 'zero', unidad: 'ST' })];
    expect(await withList(LIST, rows, DATED).run()).toEqual({
      told: { list_faults_unused: expect.stringMatching(ALL) },
      units: ['6', '6', '6', '12', '1'],
    });
  });

  test.for([
    ['zero', 2],
    ['reversed', 3],
    ['undated', 4],
  ] as const)('stop the run where a row needs %s, and all are named', ([material, line]) => {
    const { status, stderr } = withList(LIST, of(material), DATED).attempt();
    expect([status, stderr.match(/on line \d/g)?.length]).toEqual([1, 4]);
    expect(stderr).toContain(`rows need the entry of the first: on line ${line},`);
  });

  test('are refused by name for a Spark job, which cannot know which rows will come', () => {
    const [, ...args] = withList(LIST, of('A'), DATED).args;
    expect(tamiz(['spark-job', ...args, '--out', workspace().root])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('the faulty entries of lists.m'),
    });
  });
});

test("a list's further columns show its notation to an own rule", () => {
  const { args } = withList('Código;Cajas;Peso\nA;6;1,5\nB;6;1.200\n', of('A', 'B'), { columns: { peso: 'Peso' } });
  expect(tamizJson([...args, 'own_rules.light.require.peso.max=1000']).rules.light.total).toBe(1);
});

test.for(['[[:alpha:]]+', '\\bA', '[a-z&&b]', '\\p{Greek}', '(?i)\\p{Lu}', 'a{,2}'])(
  'a Spark job refuses the pattern %s by name',
  (matches) => {
    const { root, write } = workspace();
    const recipe = write(
      'recipe.yaml',
      JSON.stringify({ own_rules: { named: { require: { material: { matches } } } } }),
    );
    expect(tamiz(['spark-job', '--config', recipe, '--out', root])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('own_rules.named'),
    });
  },
);

describe("a recipe's relative paths", () => {
  function places() {
    const { root, write } = workspace();
    mkdirSync(join(root, 'here'));
    const lists = { m: { path: 'm.csv', match: { material: 'Código' } } };
    const recipe = write('there/recipe.yaml', JSON.stringify({ paths: { input: 'in.csv' }, lists }));
    write('there/in.csv', csv(row()));
    const run = (...more: string[]) =>
      tamiz(['run', '--config', recipe, '--dry-run', ...more], { cwd: join(root, 'here') });
    return { root, write, run, recipe };
  }

  test('say where a missing file was looked for, and where the window would find it', () => {
    const { root, write, run } = places();
    const { status, stderr } = run();
    expect([status, stderr]).toEqual([1, expect.stringContaining(`${join(root, 'here', 'in.csv')} does not exist`)]);
    expect(stderr).toContain(`and finds ${join(root, 'there', 'in.csv')}`);
    write('here/in.csv', csv(row()));
    expect(run().stderr).toContain(`it was looked for at ${join(root, 'here', 'm.csv')}`);
  });

  test('get a notice where the two readings find different files, unless an argument names the file', () => {
    const { write, run } = places();
    for (const name of ['here/m.csv', 'there/m.csv']) write(name, 'Código\nAB200114\n');
    write('here/in.csv', csv(row()));
    const keysIn = ({ stderr }: { stderr: string }) => stderr.match(/(?<=The recipe’s )[\w.]+/g);
    expect([keysIn(run()), keysIn(run('in.csv'))]).toEqual([['paths.input', 'lists.m.path'], ['lists.m.path']]);
  });

  test('get it in the window too', () => {
    const { write } = workspace();
    const recipe = write('recipe.yaml', 'paths: { input: package.json }');
    expect(recipeNotices(recipe)).toMatchObject([{ code: 'recipe_path_differs', params: { start: 'recipe_folder' } }]);
  });
});
