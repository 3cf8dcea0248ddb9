// An output folder as the input: moving data to another folder, format or profile.
import { cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { run as runByApi } from '../../electron/api';
import { tamiz, tamizJson } from '../support/cli';
import { HEADER, PROFILES, REFERENCE } from '../support/files';
import { csv, row, sourcesIn, workspace } from '../support/jobs';
import { WITH_WEEKS } from '../support/released';
import { asSet, storedIn } from '../support/stored';
import { casesOf, SAMPLED } from '../support/trials';
import { codesOf, heldIn, weeklyFolder } from '../support/weeks';

const withClients = (...lines: string[]) => `${HEADER},Entrega\n${lines.join('\n')}\n`;
const SETTINGS = [
  'duplicate_key=[Entrega]',
  'unit_factors.CS=6',
  'corrections=[{column: material, from: A, to: B}, {column: material, from: B, to: C}]',
];

/** They differ in notation, and hold every kind of row. */
const WEEKS = [
  [
    withClients(
      ...['1', '2', '2'].map((delivery) => `${row({ material: 'A', precio: '1.234', cantidad: '3' })},${delivery}`),
      `${row({ material: 'B', pais: 'EC' })},3`,
      `${row({ material: '=D', precio: '0.123456789012345678', cantidad: '-1' })},4`,
      'GT,short',
    ),
    'input.decimal=point',
  ],
  [
    withClients(
      `${row({ fecha_proceso: '03/04/2025', precio: '1.234' })},5`,
      `${row({ fecha_proceso: '03/04/2025', precio: '1.234', unidad: 'CJ' })},6`,
      `${row({ fecha_proceso: '31/31/2025', precio: '"2,5"' })},7`,
    ),
    'input.decimal=comma',
    'input.date_order=mdy',
  ],
] as [string, ...string[]][];

function exported(profile: string) {
  const folder = weeklyFolder('--profile', profile, ...SETTINGS);
  for (const [text, ...more] of WEEKS) folder.run(text, ...more);
  return folder;
}

const bothSides = async (output: string) => Object.values(await storedIn(output)).map(asSet);

const PAIRS = PROFILES.map((from, at) => [from, PROFILES[(at + 3) % PROFILES.length]!] as const);

test.for(casesOf(PAIRS, ([from]) => from === 'lakehouse'))(
  'moving from %s gives what the files would have given in %s, and moving back what there was',
  SAMPLED,
  async ([from, to]) => {
    const { root, output } = exported(from);
    const [moved, back, direct] = [join(root, 'moved'), join(root, 'back'), exported(to).output];
    const metrics = tamizJson(['run', output, '--output', moved, '--profile', to]);
    expect(metrics).toMatchObject({ rows: { read: 9 }, inputs: [{ name: 'out' }] });
    expect(codesOf(metrics)).not.toContain('source_rows_rebuilt');
    expect(await bothSides(moved)).toEqual(await bothSides(direct));
    const origins = async (folder: string) =>
      (await sourcesIn(folder)).map((one) => [one.source_file, one.source_line, one.corrected].join()).sort();
    expect(await origins(moved)).toEqual(await origins(direct));

    await runByApi({ input: moved, output: back, profile: from });
    expect(await bothSides(back)).toEqual(await bothSides(output));
  },
);

test('it says which rows get another verdict, takes filters and settings, and leaves a country filter behind', async () => {
  const { root, output, run } = weeklyFolder('--profile', 'lakehouse');
  run(csv(row(), row(), row({ unidad: 'CJ' })));
  run(csv(row({ pais: 'EC' })), '--country', 'EC');
  const move = (...more: string[]) => tamizJson(['run', output, '--output', join(root, 'new'), '--dry-run', ...more]);
  expect(move('unit_factors.CJ=12')).toMatchObject({
    profile: 'analytics',
    rows: { read: 4, exported: 3, rejected: 1 },
    notices: [
      { code: 'input_is_folder' },
      {
        code: 'verdicts_changed',
        message: expect.stringMatching(/1 row that is clean .* is rejected, and 1 row that is rejected .* is clean/),
      },
    ],
  });
  expect(move('--country', 'EC').rows).toMatchObject({ exported: 1, filtered_out: 1 });
});

test('a correction of one of several equal rows stays with that row when the others have gone', async () => {
  const { root, output, run } = weeklyFolder('--profile', 'lakehouse');
  const bare = row({ material: '' });
  const corrections = ['X', 'Y'].map((to, at) => ({ column: 'material', to, row: bare.split(','), line: at + 2 }));
  run(csv(bare, bare, bare), `corrections=${JSON.stringify(corrections)}`);
  run(csv(row({ material: 'X', cantidad: '6' })), '--same-settings', 'output.existing=update');
  const [moved, again] = [join(root, 'moved'), join(root, 'again')];
  for (const [from, to] of [
    [output, moved],
    [moved, again],
  ] as const) {
    expect(codesOf(tamizJson(['run', from, '--output', to, '--profile', 'lakehouse']))).toEqual(['input_is_folder']);
    expect(await storedIn(to)).toEqual(await storedIn(output));
  }

  rmSync(join(output, '.tamiz', 'sources'), { recursive: true });
  expect(tamizJson(['run', output, '--output', join(root, 'rebuilt')]).rows).toMatchObject({
    exported: 2,
    rejected: 1,
  });
});

test.for([
  'unit_factors.CS=24',
  'total_basis=line',
  'delivery_types={routine: [ZVE1], bonus: [ZPRE]}',
  'corrections=[{column: material, from: AB200114, to: B}]',
  'the list',
])('it says how many rows get other values, after a change of %s', (change) => {
  const { root, output, run, write } = weeklyFolder();
  const list = (name: string) => write('m.csv', `Código,Tipo\nAB200114,${name}\n`);
  run(csv(row()), `lists.m={path: '${list('Jugos')}', match: {material: Código}, columns: {tipo: Tipo}}`);
  if (change === 'the list') list('Aguas');
  run(csv(row({ fecha_proceso: '20250210' })), '--same-settings', ...(change === 'the list' ? [] : [change]));
  expect(tamizJson(['run', output, '--output', join(root, 'new')]).notices).toContainEqual({
    code: 'values_changed',
    message: expect.stringMatching(/^1 clean row .* 2025-02-03/),
  });
});

test("it names the environments that stay behind, and a notation that does not apply, and can take the new folder's settings", () => {
  const { root, output, run, write } = weeklyFolder('unit_factors.CS=24');
  for (const env of ['prod', 'develop']) run(csv(row()), '--env', env);
  const move = (...more: string[]) => tamizJson(['run', output, '--output', join(root, 'new'), '--dry-run', ...more]);
  expect(move('input.date_order=mdy').notices.slice(1)).toMatchObject([
    { code: 'folder_notation_kept' },
    { code: 'other_data', message: expect.stringContaining('processed/prod') },
  ]);
  expect(move('--same-settings').settings.unit_factors.CS).toBe(24);
  tamizJson(['run', write('other.csv', csv(row())), '--output', join(root, 'new')]);
  expect(move('--same-settings').settings.unit_factors.CS).toBe(20);
});

test('a key column that the settings no longer have is named, and can be taken along', async () => {
  const { root, output, run } = weeklyFolder();
  run(withClients(`${row()},1`), 'keep_columns=[Entrega]');
  run(csv(row({ fecha_proceso: '20250210' })), 'output.columns=extend');
  const move = (name: string, ...more: string[]) => tamizJson(['run', output, '--output', join(root, name), ...more]);
  expect(codesOf(move('without'))).toEqual(['input_is_folder', 'folder_columns_left']);
  expect(codesOf(move('with', 'keep_columns=[Entrega]'))).toEqual(['input_is_folder']);
  expect(await storedIn(join(root, 'with'))).toEqual(await storedIn(output));
});

test('a rebuilt row that was marked as a total stays rejected, and one without a date goes with no file', async () => {
  const { root, output, run, write } = weeklyFolder();
  run(csv(row(), row({ material: 'TOTAL', cantidad: '7' }), row({ fecha_proceso: '', material: 'undated' })));
  rmSync(join(output, '.tamiz', 'index'), { recursive: true });
  const moved = join(root, 'moved');
  tamizJson(['run', output, '--output', moved]);
  const reasons = async () => (await heldIn(moved, ({ faults }) => faults))[1];
  expect(await reasons()).toEqual(['date_invalid', 'marked_as_total']);
  tamizJson(['run', write('next.csv', csv(row())), '--output', moved]);
  expect(await reasons()).toEqual(['date_invalid']);
});

test('it must be the only input, for another folder, and not for Spark', () => {
  const { root, output, write, run } = weeklyFolder();
  run(csv(row()));
  const attempt = (...args: string[]) => tamiz(['run', output, ...args]);
  const other = ['--output', join(root, 'new')];
  expect(attempt('--output', output)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('another output folder'),
  });
  expect(attempt(write('more.csv', csv(row())), ...other)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('only input'),
  });
  expect(attempt('--engine', 'spark', ...other)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('output folder'),
  });
});

test('a folder that was given as its own input still stands for its files, and any other file in one is named', () => {
  const { root, output, write } = workspace();
  write('out/week.csv', csv(row(), row({ material: 'B' })));
  for (const to of [output, output, join(root, 'other')])
    expect(tamizJson(['run', output, '--output', to]).inputs).toMatchObject([{ name: 'week.csv' }]);
  tamizJson(['run', write('other/week.csv', csv(row({ pais: 'SV' }))), '--output', join(root, 'other')]);
  const moved = tamizJson(['run', join(root, 'other'), '--output', join(root, 'third')]);
  expect([moved.rows.read, codesOf(moved)]).toEqual([3, ['input_is_folder', 'files_ignored']]);
});

describe.for(casesOf(PROFILES, (profile) => profile === 'by-country'))('rebuilt rows of %s', SAMPLED, (profile) => {
  const amounts = (folder: string) =>
    heldIn(folder, ({ values, units, faults }) => [values.date, values.material, values.price, units ?? faults[0]]);

  test.for(['analytics', 'lakehouse'])(
    'keep their verdicts, codes and amounts in %s, also when they move again',
    async (to) => {
      const { root, output } = workspace();
      cpSync(WITH_WEEKS.released('folders', profile), output, { recursive: true });
      const [moved, again] = [join(root, 'moved'), join(root, 'again')];
      const same = [
        '--profile',
        to,
        'rules.duplicate=reject',
        `rules.quantity_negative=${profile === 'warehouse' ? 'warn' : 'reject'}`,
      ];
      expect(codesOf(tamizJson(['run', output, '--output', moved, ...same]))).toEqual([
        'input_is_folder',
        'source_rows_rebuilt',
      ]);
      tamizJson(['run', moved, '--output', again, ...same]);
      for (const folder of [moved, again]) expect(await amounts(folder)).toEqual(await amounts(output));
      const files = async (folder: string) => new Set((await sourcesIn(folder)).map((one) => one.source_file));
      expect(await files(again)).toEqual(await files(output));
    },
  );

  test('stay rejected where an amount reads in two ways, or where the row that they repeat is gone', async () => {
    const { root, output } = workspace();
    cpSync(WITH_WEEKS.released('folders', profile), output, { recursive: true });
    const before = await heldIn(output, ({ values, faults }) => faults.includes('duplicate') && values.transport);
    const moved = join(root, 'moved');
    const { rules, rows } = tamizJson([
      'run',
      output,
      '--output',
      moved,
      '--profile',
      'audit',
      'unit_factors.CJ=12',
      'rules.duplicate=off',
    ]);
    const { rejected } = await storedIn(moved);
    expect(rejected.filter((one) => one.precio === '1.234').map((one) => one.all_reasons)).toEqual([
      'price_invalid',
      'price_invalid',
    ]);
    const orphans = before[1]!.filter((transport) => transport === '67000202');
    expect(rejected.filter((one) => one.tipo_error === 'duplicate').map((one) => one.transporte)).toEqual(orphans);
    expect(Object.values<{ primary: number }>(rules).reduce((sum, { primary }) => sum + primary, 0)).toBe(
      rows.rejected,
    );
  });
});

test.skipIf(!REFERENCE).for(casesOf(PROFILES, (profile) => profile === 'by-country'))(
  'the real file keeps its rows on the way from %s, also without .tamiz/',
  SAMPLED,
  async (profile) => {
    const { root, output } = workspace();
    tamizJson(['run', join(REFERENCE, 'deliveries.csv'), '--output', output, '--profile', profile]);
    const move = (name: string) => tamizJson(['run', output, '--output', join(root, name), '--profile', profile]);
    move('whole');
    expect(await storedIn(join(root, 'whole'))).toEqual(await storedIn(output));
    rmSync(join(output, '.tamiz'), { recursive: true });
    expect(codesOf(move('rebuilt'))).toEqual(['input_is_folder', 'source_rows_rebuilt']);
    const units = (folder: string) =>
      heldIn(folder, ({ values, units: own, faults }) => [values.transport, values.material, own, faults]);
    expect(await units(join(root, 'rebuilt'))).toEqual(await units(output));
  },
);
