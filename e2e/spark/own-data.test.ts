import { writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { HEADER } from '../support/files';
import { SAMPLE_LIST, writeSampleWithCustomers } from '../support/own-data';
import { expectSameExport, writeJob, writeLines } from './engines';
import { useSpark } from './spark';

const spark = useSpark();

function recipeWithAll() {
  const [routes, path] = [spark.newPath('routes.csv'), spark.newPath('recipe.yaml')];
  writeFileSync(
    routes,
    'País;Unidad;Desde;Peso;Factor\nGT;CS;;1,5;\nGT;KG;15/03/2025;2,5;0,333\nPE;ST;01/02/2025;"1.200,5";\n',
  );
  const filler = Array.from({ length: 28 }, (_, at) => [
    `not_${at}`,
    { severity: 'warn', require: { cantidad: { not_in: [at + 10] } } },
  ]);
  const recipe = {
    keep_columns: ['Cliente'],
    lists: {
      materials: {
        path: SAMPLE_LIST,
        match: { material: 'Código' },
        unit_factors: { CS: 'Unidades por caja' },
        columns: { categoria: 'Categoría' },
        missing: 'reject',
      },
      routes: {
        path: routes,
        match: { pais: 'País', unidad: 'Unidad' },
        valid_from: 'Desde',
        unit_factors: { KG: 'Factor' },
        columns: { peso: 'Peso' },
      },
    },
    own_rules: {
      big_bonus: {
        when: { tipo_entrega: { in: ['Z04', 'Z05'] } },
        require: { units: { max: 100 }, total: { max: 50 } },
      },
      named: {
        when: { categoria: { not_in: ['Jugos'] }, fecha_proceso: { min: 20250601 } },
        require: { Cliente: { present: true, matches: "[^='\\d].*" } },
      },
      light: { when: { unit_price: { min: 0.5 } }, require: { peso: { max: 1000 } } },
      ...Object.fromEntries(filler),
      last: { require: { cantidad: { max: 43 } } },
    },
    rules: { price_outlier: 'reject' },
  };
  writeFileSync(path, JSON.stringify(recipe));
  return { input: writeSampleWithCustomers(spark.newPath('in.csv')), recipe: ['--config', path] };
}

test('both engines agree on lists, own rules, unusual prices and kept columns', async () => {
  const { input, recipe } = recipeWithAll();
  const { rules } = await expectSameExport(spark, [input], recipe);
  const ids = ['not_in_materials', 'not_in_routes', 'big_bonus', 'named', 'light', 'last', 'price_outlier'];
  expect(ids.filter((id) => !rules[id].total)).toEqual([]);
});

test('both engines agree on patterns, limits on text, loose lists, and inputs of one name', async () => {
  const cells = [
    'PEÑA',
    'peña',
    'pena',
    'a\vb',
    'a b',
    'a\u2028b',
    '2025-04-03',
    '3 de abril de 2025',
    '$ 1200.5',
    '5-',
  ];
  const lines = cells.map((cell, at) => `GT,20250110,${at},1,ZPRE,${['0041', 'ab', 'X'][at % 3]},10,2,CS,${cell}`);
  const inputs = [spark.newPath('in.csv'), spark.newPath('in.csv')].map((path) =>
    writeLines(path, lines, `${HEADER},Nota`),
  );
  const [list, path] = [spark.newPath('list.csv'), spark.newPath('recipe.yaml')];
  writeFileSync(list, 'Código,Cajas\n41,6\nAB,12\n');
  const entry = { path: list, match: { material: 'Código' }, unit_factors: { CS: 'Cajas' } };
  const tests = [
    { matches: '(?i)peña' },
    { matches: 'a\\sb' },
    { matches: 'a[\\S]b|\\pL+' },
    { matches: 'a.b' },
    { min: 20250401 },
    { min: 0 },
  ];
  const rules = tests.map((Nota, at) => [`r${at}`, { severity: 'reject', require: { Nota } }]);
  const lists = { exact: entry, loose: { ...entry, loose: true } };
  writeFileSync(path, JSON.stringify({ keep_columns: ['Nota'], lists, own_rules: Object.fromEntries(rules) }));
  const { rules: counts } = await expectSameExport(spark, inputs, ['--config', path]);
  expect(tests.map((_, at) => cells.length - counts[`r${at}`].total / 2)).toEqual([2, 1, 5, 3, 2, 1]);

  writeFileSync(path, JSON.stringify({ lists }));
  const { notices } = await expectSameExport(spark, inputs, ['--config', path]);
  expect(notices.map(({ code }: { code: string }) => code)).toEqual(
    expect.arrayContaining(['list_near_misses', 'factor_fallback']),
  );
});

test("the job holds a rule's limit, also while the rule is off", async () => {
  const input = writeSampleWithCustomers(spark.newPath('in.csv'));
  const job = writeJob(spark, [input, 'quality.max_ratio.price_outlier=0.0001']);
  const refused = await spark.runJob([job, '--output', spark.newPath()]);
  expect(refused).toMatchObject({ status: 3, stderr: expect.stringContaining('quality.max_ratio.price_outlier') });
});
