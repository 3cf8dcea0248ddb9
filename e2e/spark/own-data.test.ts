import { writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { SAMPLE_LIST, writeSampleWithCustomers } from '../support/own-data';
import { expectSameExport, writeJob } from './engines';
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

test("the job holds a rule's limit", async () => {
  const input = writeSampleWithCustomers(spark.newPath('in.csv'));
  const job = writeJob(spark, [input, 'quality.max_ratio.duplicate=0.001']);
  const refused = await spark.runJob([job, '--output', spark.newPath()]);
  expect(refused).toMatchObject({ status: 3, stderr: expect.stringContaining('quality.max_ratio.duplicate') });
});
