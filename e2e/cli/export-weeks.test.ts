// Week after week through the built command, with every file named EXPORT.csv.
import { readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { FORMATS } from '../../shared/settings/schema';
import { tamiz } from '../support/cli';
import { filesUnder, HEADER, ROOT } from '../support/files';
import { csv, row, workspace } from '../support/jobs';
import { actionsIn, contentsOf, materialsIn, storedIn } from '../support/stored';
import { firstOf, lastOf, SAMPLED } from '../support/trials';
import { codesOf, weeklyFolder } from '../support/weeks';

function folder(...options: string[]) {
  const made = weeklyFolder(...options);
  return { ...made, rejected: async () => (await materialsIn(made.output)).rejected };
}

describe('rejected rows', () => {
  const week = (name: string, fecha_proceso: string, pais = 'GT') => [
    row({ pais, fecha_proceso }),
    row({ pais, fecha_proceso, material: `${name}-dated`, unidad: 'KG' }),
    row({ pais, fecha_proceso: '', material: `${name}-undated` }),
  ];

  test("outlast next week's file and another country's, and go once their own file's slices are replaced", async () => {
    const { run, rejected, undo } = folder();
    run(csv(...week('w1', '20250203')));
    expect(run(csv(...week('w2', '20250210'))).rejected_removed).toBe(0);
    run(csv(...week('sv', '20250203', 'SV')));
    const all = ['sv-dated', 'sv-undated', 'w1-dated', 'w1-undated', 'w2-dated', 'w2-undated'];
    expect(await rejected()).toEqual(all);

    const { plan, notices } = run(csv(row()), '--dry-run');
    expect(plan.filter((entry: { rejected_removed: number }) => entry.rejected_removed)).toMatchObject([
      { date: '2025-02-03', country: 'GT', rejected_removed: 1 },
      { date: null, country: 'GT', rejected_removed: 1, before: { rejected: 2 }, after: { rejected: 1 } },
    ]);
    expect(notices).toEqual([
      { code: 'rejected_removed', message: expect.stringMatching(/^2 stored rejected rows go/) },
    ]);
    run(csv(row()));
    expect(await rejected()).toEqual(all.filter((name) => !name.startsWith('w1')));
    undo();
    expect(await rejected()).toEqual(all);
  });

  test.for(firstOf(['replace', 'add', 'update']))(
    'stay where their export cannot be known, and are not stored twice: %s',
    SAMPLED,
    async (mode) => {
      const { run, rejected, output } = folder(`output.existing=${mode}`);
      const [clean, , undated] = week('w1', '20250203');
      run(csv(clean!, undated!, row({ fecha_proceso: '', material: 'other' })));
      rmSync(join(output, '.tamiz'), { recursive: true });
      run(csv(undated!, clean!));
      expect(await rejected()).toEqual(['other', 'w1-undated']);
    },
  );
});

test('a rejected row leaves once a later file holds it mended, but not for a row that only looks like it', async () => {
  const { run, rejected } = folder('output.existing=update');
  const [typed, negative] = [
    row({ material: 'typed', tipo_entrega: 'COBR' }),
    row({ material: 'negative', cantidad: '-1' }),
  ];
  run(csv(row({ fecha_proceso: '20250201' }), typed, negative, row({ material: '' })));
  const corrections = 'corrections=[{column: tipo_entrega, from: COBR, to: ZPRE}]';
  expect(run(csv(typed, row({ material: 'negative' }), row({ material: 'late' })), corrections).rejected_removed).toBe(
    2,
  );
  expect(await rejected()).toEqual(['']);
});

test('a row that was stored with one of its corrections leaves when it has both', async () => {
  const { run, rejected } = folder('output.existing=add');
  const [faulty, first] = [row({ tipo_entrega: 'COBR', material: '' }), '{column: tipo_entrega, from: COBR, to: ZPRE}'];
  run(csv(faulty, row({ fecha_proceso: '20250201' })), `corrections=[${first}]`);
  run(csv(faulty), `corrections=[${first}, {column: material, from: null, to: M}]`);
  expect(await rejected()).toEqual([]);
});

test('under update, a row whose code is corrected replaces the one that it was, and no other of its delivery', async () => {
  const { run, output } = folder('output.existing=update');
  const [warned, sibling] = [row({ ruta: '' }), row({ ruta: '', cantidad: '2' })];
  run(csv(warned, sibling));
  const corrected = (to: string) => `corrections=${JSON.stringify([{ column: 'ruta', to, row: warned.split(',') }])}`;
  expect(run(csv(warned), corrected('7')).changes).toEqual({ added: 1, removed: 1, unchanged: 1 });
  expect((await storedIn(output)).clean.map((one) => `${one.id_ruta} ${one.cantidad_original}`)).toEqual([' 2', '7 1']);
  expect(codesOf(run(csv(warned), corrected('7')))).toEqual([]);
  run(csv(warned), corrected('8'));
  expect((await storedIn(output)).clean.map((one) => one.id_ruta)).toEqual(['', '8']);
});

describe('a corrected quantity', () => {
  const [stored, corrected] = [csv(row({ cantidad: '20' }), row({ material: 'other' })), csv(row({ cantidad: '21' }))];

  test.for(firstOf(FORMATS))(
    'replaces its delivery under update, and a second time changes nothing in %s',
    SAMPLED,
    async (format) => {
      const { run, output } = folder('--format', format);
      run(stored);
      const first = run(corrected, 'output.existing=update');
      expect([first.changes, codesOf(first)]).toEqual([{ added: 1, removed: 1, unchanged: 1 }, ['rows_removed']]);
      const dataFiles = () => contentsOf(output).filter(([name]) => /\.(csv|parquet)$/.test(name!));
      const before = dataFiles();
      expect(run(corrected, 'output.existing=update').changes).toEqual({ added: 0, removed: 0, unchanged: 2 });
      expect(dataFiles()).toEqual(before);
      expect((await storedIn(output)).clean.map((one) => one.cantidad_original)).toEqual(['1', '21']);
    },
  );

  test('gets a notice under add, and no message advises add', () => {
    const { run, attempt } = folder();
    run(stored);
    const advice = [attempt(corrected, '--dry-run'), attempt(corrected, 'quality.max_removed_ratio=0.1')];
    for (const { stderr } of advice) expect(stderr.match(/output\.existing=\w+/g)).toEqual(['output.existing=update']);
    expect(run(corrected, 'output.existing=add').notices).toEqual([
      { code: 'added_beside_stored', message: expect.stringMatching(/^1 added row .*output\.existing=update/) },
    ]);
  });

  test('is updated in a profile that stores no route, unless its source rows are lost', () => {
    const { write, root, output } = workspace();
    write(
      'profiles/short.yaml',
      readFileSync(join(ROOT, 'config/profiles/audit.yaml'), 'utf8').replace(/ +ruta:.*\n/, ''),
    );
    const args = ['run', write('in.csv', stored), '--profile', 'short', '--output', output, 'output.existing=update'];
    const run = () => tamiz(args, { env: { TAMIZ_CONFIG_DIR: root } });
    run();
    write('in.csv', `${corrected}${row({ ruta: 'other' })}\n`);
    expect(run().stdout).toContain('2 added, 1 removed, 1 unchanged');
    rmSync(join(output, '.tamiz', 'index'), { recursive: true });
    expect(run()).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('no column for: route'),
    });
  });
});

describe.for(lastOf(FORMATS))('own columns in %s', SAMPLED, (format) => {
  const withClients = (...lines: string[]) =>
    `${HEADER},Cliente,Zona\n${lines.map((line) => `${line},Sur\n`).join('')}`;
  const [early, late] = ['20250203', '20250210'].map((fecha_proceso) =>
    withClients(`${row({ fecha_proceso })},Ana`, `${row({ fecha_proceso, unidad: 'KG' })},Beto`),
  ) as [string, string];
  const [KEEP, EXTEND] = ['keep_columns=[Cliente]', 'output.columns=extend'];

  test('come only with extend, in every file at once, and go again with undo', async () => {
    const { run, attempt, output, undo } = folder('--format', format);
    run(early);
    const [before, files] = [await storedIn(output), contentsOf(output)];
    expect(attempt(late, KEEP)).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/it lacks Cliente\. .*output\.columns=extend/),
    });
    expect(attempt(late, KEEP, EXTEND, 'quality.max_rejected_ratio=0').status).toBe(3);
    expect(contentsOf(output)).toEqual(files);

    expect(codesOf(run(late, KEEP, EXTEND))).toContain('columns_gained');
    const { clean, rejected } = await storedIn(output);
    expect([...clean, ...rejected].map(({ Cliente }) => Cliente)).toEqual(['', 'Ana', '', 'Beto']);
    expect(attempt(late, KEEP).status).toBe(0);
    undo();
    undo();
    expect(await storedIn(output)).toEqual(before);
    expect(attempt(late).status).toBe(0);
  });

  test('go only with extend, stay in the folder, and need it no second time', async () => {
    const { run, attempt, output, write } = folder('--format', format);
    const list = `lists.m={path: '${write('m.csv', 'Código,Tipo\nAB200114,Jugos\n')}', match: {material: Código}, columns: {tipo: Tipo}}`;
    run(early, KEEP, list);
    expect(attempt(late, 'keep_columns=[Zona]').status).toBe(1);
    run(late, 'keep_columns=[Zona]', EXTEND);
    expect(codesOf(run(late, 'keep_columns=[Zona]'))).toContain('columns_left_empty');
    expect(attempt(late).stderr).toContain('it also has Cliente, Zona, tipo');
    const own = (await storedIn(output)).clean.map((one) =>
      Object.entries(one)
        .filter(([name]) => /^(Cliente|Zona|tipo)$/.test(name))
        .join(' '),
    );
    expect(own).toEqual(['Cliente,Ana Zona, tipo,Jugos', 'Cliente, Zona,Sur tipo,']);
  });

  test('count for a delivery only in the rows that were stored with them', async () => {
    const { run, output } = folder('--format', format, 'output.existing=update');
    run(withClients(`${row({ material: 'before' })},Ana`));
    run(withClients(`${row({ material: 'after' })},`), KEEP, EXTEND);
    run(withClients(`${row({ material: 'before' })},Ana`, `${row({ material: 'after' })},Ana`), KEEP);
    const held = (await storedIn(output)).clean.map((one) => `${one.codigo_material} ${one.Cliente}`);
    expect(held).toEqual(['after ', 'before Ana', 'after Ana']);
  });

  test("are all that extend lets change: the profile's columns are still refused", () => {
    const { run, attempt } = folder('--format', format, '--profile', 'audit');
    run(early);
    expect(attempt(late, EXTEND, 'delivery_types.bonus=[Z04]').stderr).toMatch(/also has is_z05\. .*delivery type/);
  });
});

test('a Delta table that gains a column keeps its id, and undo gives it its old columns back', () => {
  const { run, output, undo } = folder('--profile', 'lakehouse');
  run(csv(row()));
  run(`${HEADER},Cliente\n${row()},Ana\n`, 'keep_columns=[Cliente]', 'output.columns=extend');
  undo();
  for (const table of ['data_ventas_depurado', 'data_ventas_obs']) {
    const log = join(output, 'processed', table, '_delta_log');
    const [first, wider, undone] = filesUnder(log).map(
      (name) => actionsIn(join(log, name)).find(({ metaData }) => metaData).metaData,
    );
    expect(wider).toEqual({ ...first, schemaString: expect.stringContaining('"Cliente"') });
    expect(undone).toEqual(first);
  }
});
