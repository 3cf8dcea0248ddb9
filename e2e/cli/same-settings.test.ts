import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import type { Metrics } from '../../shared/results';
import { tamiz, tamizJson } from '../support/cli';
import { HEADER, ROOT } from '../support/files';
import { cells, csv, row, workspace } from '../support/jobs';
import { released, WITH_OWN_DATA } from '../support/released';
import { materialsIn, storedIn } from '../support/stored';
import { editSheet } from '../support/workbook';

const codesOf = ({ notices }: Metrics) => notices.map(({ code }) => code);
const textOf = ({ notices }: Metrics, wanted: string) => notices.find(({ code }) => code === wanted)?.message;

function folder() {
  const space = workspace();
  const run = (text: string, ...args: string[]): Metrics =>
    tamizJson(['run', space.write('EXPORT.csv', text), '--output', space.output, ...args]);
  const recipe = (values: object) => ['--config', space.write('recipe.yaml', JSON.stringify(values))];
  const standing = (...args: string[]) => tamizJson(['config', '--output', space.output, '--same-settings', ...args]);
  return { ...space, run, recipe, standing };
}

test('what stands comes back, below the recipe and the flags, and what is for one file does not', () => {
  const { root, output, write, recipe, standing } = folder();
  write('lists/master.csv', 'Code,Per case\nAB200114,6\n');
  const stands = {
    profile: 'warehouse',
    environment: 'qa',
    rules: { duplicate: 'warn', quantity_zero: 'reject' },
    delivery_types: { bonus: ['Z09'] },
    thresholds: { high_value: 5 },
    quality: { max_removed_ratio: 0.5 },
    keep_columns: ['Cliente'],
    own_rules: { big: { message: 'Over ${limit}', require: { units: { max: '99' } } } },
    corrections: [{ column: 'tipo_entrega', from: 'COBR', to: 'ZPRE' }],
  };
  const file = write('EXPORT.csv', `${HEADER.replace('precio', 'Neto')},Cliente\n${row()},Ana\n`);
  const whole = {
    ...stands,
    own_rules: { big: { ...stands.own_rules.big, message: 'Over \\${limit}' } },
    lists: { master: { path: 'lists', match: { material: 'Code' }, unit_factors: { CS: 'Per case' } } },
    unit_factors: { ST: null, KG: 2 },
    filters: { start_date: '2025-01-01', country: 'GT' },
    input: {
      encoding: 'utf-8',
      date_order: 'mdy',
      assume: { subtotals: false },
      columns: { precio: 'Neto', ruta: '#4' },
    },
    output: { format: 'csv', existing: 'add', columns: 'extend' },
    engine: { temp_dir: root },
  };
  tamizJson(['run', file, '--output', output, ...recipe(whole)], { cwd: root });

  const settings = standing();
  expect(settings.unit_factors).toEqual({ CS: 20, KG: 2 });
  expect(settings).toMatchObject({
    ...stands,
    lists: { master: { path: join(root, 'lists') } },
    paths: { input: [] },
    filters: { start_date: null, country: ['GT'] },
    input: { encoding: null, date_order: null, assume: { subtotals: null }, columns: { precio: 'Neto', ruta: null } },
    output: { format: 'csv', existing: 'replace', columns: 'same' },
    engine: { temp_dir: null },
  });
  expect(standing(...recipe({ rules: { big: 'off' } }), '--country', 'SV', 'lists.master.loose=true')).toMatchObject({
    rules: { duplicate: 'warn', big: 'off' },
    filters: { country: ['SV'] },
    lists: { master: { loose: true } },
  });
  expect(tamizJson(['config', '--output', output])).toMatchObject({ profile: 'analytics', lists: {} });
  const again = tamizJson(['run', file, '--output', output, '--same-settings']);
  expect([codesOf(again), again.changes]).toEqual([[], { added: 0, removed: 0, unchanged: 1 }]);
});

test('settings_changed names each difference, counts further corrections, and follows undo', () => {
  const { output, run, recipe, standing } = folder();
  const replacement = { column: 'tipo_entrega', from: 'COBR', to: 'ZPRE' };
  const text = csv(row({ tipo_entrega: 'COBR' }), row({ pais: 'GUA' }), row({ pais: 'SAL' }));
  expect(codesOf(run(text, '--same-settings', ...recipe({ corrections: [replacement] })))).toEqual(['settings_none']);
  expect(
    codesOf(run(text, '--start-date', '20250101', 'output.existing=add', ...recipe({ corrections: [replacement] }))),
  ).not.toContain('settings_changed');

  const corrections = [
    { column: 'pais', from: 'GUA', to: 'GT' },
    { column: 'pais', from: 'SAL', to: 'SV' },
  ];
  const own_rules = { big: { require: { units: { max: 99 } } } };
  const changed = run(
    text,
    'rules.duplicate=warn',
    'unit_factors.CS=24',
    'quality.max_ratio.big=0.07',
    ...recipe({ corrections, own_rules }),
  );
  expect(textOf(changed, 'settings_changed')).toBe(
    'The settings differ from those of the folder’s last export. Units in one CS: 20 → 24 (unit_factors.CS); ' +
      'Duplicate: Reject → Warn (rules.duplicate); Limit for big: not set → 7% (quality.max_ratio.big); With the rule “big” (own_rules.big); ' +
      'Without the correction COBR → ZPRE in Type (corrections); 2 more corrections (corrections).',
  );
  expect(standing().corrections).toEqual(corrections);
  tamizJson(['undo', '--output', output]);
  expect(standing()).toMatchObject({ corrections: [replacement], unit_factors: { CS: 20 } });
});

describe('a one-cell correction', () => {
  const bare = row({ material: '' });
  const pinned = (line: number, to: string) => ({
    column: 'material',
    row: cells({ material: '' }),
    line,
    file: 'EXPORT.csv',
    to,
  });

  test('follows its row once it stands, and stays on its line in a recipe', async () => {
    const { output, run, recipe } = folder();
    const given = recipe({ corrections: [pinned(2, 'FIXED')] });
    run(csv(bare), ...given);
    const moved = csv(row({ material: '', transporte: '2' }), bare);
    expect(codesOf(run(moved, '--dry-run', ...given))).toEqual(
      expect.arrayContaining(['corrections_unused', 'rows_removed']),
    );
    expect(codesOf(run(csv(row({ fecha_proceso: '20250210' })), '--same-settings'))).toEqual([]);
    expect(codesOf(run(moved, '--same-settings'))).toEqual([]);
    expect(await materialsIn(output)).toEqual({ clean: ['AB200114', 'FIXED'], rejected: [''] });
  });

  test('tells equal rows apart, by their kept cells and then by their order', async () => {
    const { output, run, recipe } = folder();
    const file = (...customers: string[]) =>
      [`${HEADER},Cliente`, ...customers.map((name) => `${bare},${name}`)].join('\n');
    const corrections = [pinned(3, 'OF-BEA'), pinned(4, 'FIRST'), pinned(6, 'THIRD')];
    run(file('Ana', 'Bea', '', '', ''), ...recipe({ keep_columns: ['Cliente'], corrections }));
    const again = run(file('', 'Bea', '', 'Ana', 'Eva', ''), '--same-settings');
    expect([codesOf(again), again.changes]).toEqual([[], { added: 0, removed: 0, unchanged: 3 }]);
    expect((await storedIn(output)).rejected.map(({ Cliente }) => Cliente)).toEqual(['', 'Ana', 'Eva']);
  });

  test('goes by a column that was kept after it was made, and does not guess once that is gone', async () => {
    const { output, run, recipe } = folder();
    const file = (...customers: string[]) =>
      [`${HEADER},Cliente`, ...customers.map((name) => `${bare},${name}`)].join('\n');
    const corrections = [{ column: 'material', row: cells({ material: '' }), nth: 2, to: 'OF-BEA' }];
    run(file('Ana', 'Bea'), ...recipe({ keep_columns: ['Cliente'], corrections }));
    run(file('Bea', 'Ana'), '--same-settings');
    expect(await storedIn(output)).toMatchObject({ clean: [{ Cliente: 'Bea' }], rejected: [{ Cliente: 'Ana' }] });
    const unkept = (text: string) =>
      run(text, '--same-settings', '--dry-run', 'keep_columns=[]', 'output.columns=extend').corrections.cells;
    expect([unkept(csv(bare)), unkept(csv(bare, bare))]).toEqual([1, 0]);
  });

  test('corrects both copies of a row that comes twice, so that it does not count twice', async () => {
    const { output, run, recipe } = folder();
    run(csv(row()), ...recipe({ corrections: [{ column: 'cantidad', row: cells(), line: 2, to: '2' }] }));
    run(csv(row(), row()), '--same-settings');
    expect(await storedIn(output)).toMatchObject({
      clean: [{ cantidad_original: '2' }],
      rejected: [{ reason: 'duplicate' }],
    });
  });

  test('from a sheet stands without the sheet', async () => {
    const { root, output, run } = folder();
    const sheet = join(root, 'review.xlsx');
    run(csv(bare, bare), '--review', sheet);
    editSheet(sheet, (rows) => rows.map((one, at) => ({ ...one, material: `M${at}` })));
    expect(textOf(run(csv(bare, bare), '--same-settings', '--mended', sheet), 'settings_changed')).toContain(
      '2 more corrections',
    );
    rmSync(sheet);
    expect(codesOf(run(csv(row(), bare, bare), '--same-settings'))).toEqual([]);
    expect(await materialsIn(output)).toEqual({ clean: ['AB200114', 'M0', 'M1'], rejected: [] });
  });

  test("follows its row out of a release's record", async () => {
    const { output, run } = folder();
    cpSync(released('folders', 'recipe'), output, { recursive: true });
    const [header, ...lines] = readFileSync(released('enero.csv'), 'utf8').split('\n');
    const again = run([header, row({ fecha_proceso: '20250301' }), ...lines].join('\n'), '--same-settings');
    expect(again).toMatchObject({
      corrections: { applied: 2, unused: 0 },
      changes: { added: 1, removed: 0, unchanged: 6 },
    });
    expect(codesOf(again)).not.toContain('settings_changed');
    expect(
      tamizJson(['history', '--output', output]).map(({ dates }: { dates: { last: string } }) => dates.last),
    ).toEqual(['2025-03-01', '2025-01-21']);
  });
});

describe('a correction that moves its row', () => {
  test('brings in no slice where it is of one cell, and is named where it does so in every row', () => {
    const { run, recipe } = folder();
    const undated = row({ fecha_proceso: 'x', transporte: '2' });
    const next = csv(row({ fecha_proceso: '20250210' }), undated);
    run(csv(row()));
    const dating = (where: object) =>
      recipe({ corrections: [{ column: 'fecha_proceso', to: '2025-02-03', ...where }] });
    expect(run(next, ...dating({ row: undated.split(',') }), '--dry-run').changes).toEqual({
      added: 2,
      removed: 0,
      unchanged: 1,
    });
    expect(textOf(run(next, ...dating({ from: 'x' }), '--dry-run'), 'slice_by_correction')).toContain('GT 2025-02-03');
  });

  test('takes its row back when it is left out', async () => {
    const { output, run, recipe } = folder();
    run(csv(row({ ruta: '' })), ...recipe({ corrections: [{ column: 'ruta', row: cells({ ruta: '' }), to: 'R9' }] }));
    expect(codesOf(run(csv(row({ ruta: '' })), 'output.existing=update'))).toEqual([
      'settings_changed',
      'rows_removed',
    ]);
    expect((await storedIn(output)).clean).toMatchObject([{ id_ruta: '' }]);
  });
});

describe('a workbook that is exported by itself', () => {
  function mended(text: string, ...args: string[]) {
    const space = folder();
    const sheet = join(space.root, 'review.xlsx');
    space.run(text, '--review', sheet, ...args);
    editSheet(sheet, (rows) => rows.map((one) => ({ ...one, precio: '5.5' })));
    const alone = () => tamiz(['run', sheet, '--output', space.output, '--same-settings', 'output.existing=update']);
    return { ...space, sheet, alone };
  }

  test('is not corrected twice, and its edits stand when the original comes again', async () => {
    const text = csv(row({ ruta: 'R1', precio: 'x' }));
    const { output, run, alone } = mended(
      text,
      'corrections=[{column: ruta, from: R1, to: R2}, {column: ruta, from: R2, to: R3}]',
    );
    expect(alone().status).toBe(0);
    expect(await storedIn(output)).toMatchObject({ clean: [{ id_ruta: 'R2', precio_unitario: '5.5' }], rejected: [] });
    const again = run(text, '--same-settings');
    expect([codesOf(again), again.changes]).toEqual([[], { added: 0, removed: 0, unchanged: 1 }]);
  });

  test('never replaces more rows of a delivery than it has', () => {
    const { run, alone } = mended(csv(row({ precio: 'x' }), row({ cantidad: '7' })));
    run(csv(row({ cantidad: '7' }), row({ precio: '6' })));
    expect(alone()).toMatchObject({ status: 1, stderr: expect.stringMatching(/line 2: the folder has several rows/) });
  });

  test('is not written over by --review once it holds edits', () => {
    const { root, sheet, run } = mended(csv(row({ precio: 'x' })));
    expect(() => run(csv(row()), '--dry-run', '--review', sheet)).toThrow(/holds edits/);
    for (const price of ['x', 'y'])
      expect(run(csv(row({ precio: price })), '--review', join(root, 'new.xlsx')).rows.rejected).toBe(1);
  });
});

test('null removes a standing list or own rule, with its severity and its limit', () => {
  const { write, run, recipe, standing } = folder();
  const lists = { master: { path: write('master.csv', 'Code\nAB200114\n'), match: { material: 'Code' } } };
  const own_rules = { big: { require: { units: { max: 99 } } } };
  run(
    csv(row()),
    ...recipe({ lists, own_rules, rules: { not_in_master: 'reject' }, quality: { max_ratio: { big: 0.5 } } }),
  );
  const settings = standing('lists.master=null', 'own_rules.big=null');
  expect([settings.lists, settings.own_rules, settings.quality.max_ratio]).toEqual([{}, {}, {}]);
});

test('a failed check still names the settings that differ', () => {
  const { run } = folder();
  run(csv(row()), 'unit_factors.CS=24');
  expect(() => run(csv(row()), 'quality.max_removed_ratio=0.1')).toThrow(/ended with 3: [^]*24 → 20/);
});

test('a kept column that goes by its position says what it finds there', () => {
  const { run } = folder();
  run(`${HEADER},Cliente\n${row()},Ana`, 'keep_columns=["#10"]');
  expect(textOf(run(`${HEADER},Vendedor\n${row()},Eva`, '--same-settings'), 'kept_by_position')).toContain(
    '“Vendedor”',
  );
});

test('a damaged record hides no other, and undo stops at it', () => {
  const { output, run } = folder();
  for (const factor of [12, 24, 6]) run(csv(row()), `unit_factors.CS=${factor}`);
  writeFileSync(join(output, '.tamiz/history/000002/entry.json'), '');
  expect(tamizJson(['undo', '--output', output]).id).toBe('000003');
  expect(tamizJson(['history', '--output', output])).toMatchObject([
    { state: 'undone' },
    { id: '000001', state: 'done' },
  ]);
  expect(tamiz(['undo', '--output', output])).toMatchObject({ status: 1, stderr: expect.stringContaining('damaged') });
});

test('a mapped heading that fits nothing gets a notice only where it does not stand', () => {
  const { run } = folder();
  run(csv(row()).replace('precio', 'Neto'), 'input.columns.precio=Neto');
  expect(codesOf(run(csv(row()), '--same-settings'))).toEqual([]);
  expect(codesOf(run(csv(row()), 'input.columns.precio=Neto'))).toEqual(['columns_matched']);
});

test.each<[string, string, (text: string) => string, string]>([
  ['is cut short', 'metrics.json', (text) => text.slice(0, 99), 'damaged'],
  ['lacks its rules', 'metrics.json', (text) => text.replace(/"rules"(?![^]*"rules")/, '"x"'), 'damaged'],
  ['has a bad value', 'metrics.json', (text) => text.replace('"CS": 24', '"CS": -1'), 'unit_factors.CS'],
  ['names a profile that is gone', 'metrics.json', (text) => text.replaceAll('"analytics"', '"mine"'), 'mine'],
  [
    'has newer metrics',
    'metrics.json',
    (text) => text.replace('"metrics_version": 1', '"metrics_version": 2'),
    'newer',
  ],
  ['is newer', 'entry.json', (text) => text.replace('"version": 1', '"version": 2'), 'newer'],
])('a record that %s gives a notice and the defaults, not an older record', (_, name, spoil, why) => {
  const { output, run } = folder();
  for (const factor of [12, 24]) run(csv(row()), `unit_factors.CS=${factor}`);
  const path = join(output, '.tamiz/history/000002', name);
  writeFileSync(path, spoil(readFileSync(path, 'utf8')));
  for (const flags of [['--same-settings'], []]) {
    const metrics = run(csv(row()), '--dry-run', ...flags);
    expect([metrics.settings.unit_factors.CS, codesOf(metrics)]).toEqual([20, ['settings_unreadable', 'rows_removed']]);
    expect(textOf(metrics, 'settings_unreadable')).toContain(why);
  }
});

test('the record of an export that was cut short does not stand', () => {
  const { output } = folder();
  cpSync(released('folders', 'interrupted-csv'), output, { recursive: true });
  writeFileSync(join(output, '.tamiz/history/000002/metrics.json'), '');
  const { stderr, status } = tamiz(['config', '--output', output, '--same-settings']);
  expect([status, stderr]).toEqual([0, expect.stringMatching(/^[^\n]*rolled back first\.\n$/)]);
});

test("a release's lists and own rules stand", () => {
  const { output, standing } = folder();
  cpSync(WITH_OWN_DATA.released('folders', 'analytics'), output, { recursive: true });
  expect(standing()).toMatchObject({
    keep_columns: ['Cliente'],
    lists: { maestro: { path: '/srv/entregas/maestro.csv' } },
  });
});

test('an export inside, or just above, another output folder gets a notice', () => {
  const { root, output, write, run } = folder();
  const into = (path: string) => codesOf(tamizJson(['run', write('a.csv', csv(row())), '--output', path, '--dry-run']));
  run(csv(row()));
  mkdirSync(join(root, 'beside'));
  expect([join(output, 'processed', 'more'), root, join(root, 'beside'), output].map(into)).toEqual([
    ['folder_nested'],
    ['folder_nested'],
    [],
    [],
  ]);
  tamizJson(['undo', '--output', output]);
  expect(into(root)).toEqual([]);
});

test('a program can ask for the same settings', async () => {
  const { output, write, run } = folder();
  run(csv(row()), 'unit_factors.KG=2');
  const input = write('next.csv', csv(row({ unidad: 'KG', fecha_proceso: '20250210' })));
  const { rows } = await createRequire(__filename)(ROOT).run({ input, output, sameSettings: true });
  expect(rows.exported).toBe(1);
});
