import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { readRecipe } from '../../electron/pipeline/settings/recipe-file';
import { jobOf, resolveJob } from '../../electron/pipeline/settings/resolve';
import { tamiz, tamizJson } from '../support/cli';
import { REFERENCE } from '../support/files';
import { csv, row, workspace } from '../support/jobs';
import { entry, lakehouseWith, layOldJobs, MAIN_FILES, OLD_FILES } from '../support/old-jobs';
import { materialsIn, storedIn, visibleFiles } from '../support/stored';

const ROWS = [
  row({ material: 'usual', precio: '3195.54', cantidad: '100' }),
  row({ material: 'usual', precio: '3195.54', cantidad: '100' }),
  row({ material: 'free', precio: '0', tipo_entrega: 'Z04' }),
  row({ material: 'sv', pais: 'SV' }),
  row({ material: 'sv', pais: 'SV', precio: '11', unidad: 'ST' }),
  row({ material: 'no-route', pais: 'SV', ruta: '' }),
  row({ material: 'april', pais: 'EC', fecha_proceso: '20250421' }),
  row({ material: 'zero', cantidad: '0' }),
];

function oldJobs(input?: string) {
  const { root, write } = workspace();
  layOldJobs(root, input ?? write('rows.csv', csv(...ROWS)));
  const run = (config: string, ...args: string[]) => tamizJson(['run', '--config', config, ...args], { cwd: root });
  const data = join(root, 'data');
  return { root, write, run, data, clean: async () => (await materialsIn(data)).clean };
}

const codesOf = ({ notices }: { notices: { code: string }[] }) => notices.map(({ code }) => code);

describe('analytics', () => {
  test.for([
    [['analytics/config.yaml'], 'develop', 'processed', 6],
    [['analytics/config.yaml', '--env', 'qa'], 'qa', 'processed/qa', 6],
    [['analytics/config.yaml', 'environment=qa'], 'qa', 'processed/qa', 6],
    [['analytics/config_qa.yaml'], 'qa', 'processed/qa', 6],
    [['analytics/config.yaml', '--env', 'main'], 'main', 'processed/live', 7],
  ] as const)('%j', ([[config, ...args], environment, folder, exported]) => {
    const { run, data } = oldJobs();
    const metrics = run(config, ...args);
    expect(metrics).toMatchObject({ profile: 'analytics', environment, rows: { exported } });
    expect(codesOf(metrics)).toEqual(['settings_ignored']);
    expect(visibleFiles(data)).toEqual([
      `${folder}/execution_metrics.json`,
      `${folder}/fecha_proceso=20250203/data.csv`,
      `${folder}/fecha_proceso=20250421/data.csv`,
      `rejected/${environment}/fecha_proceso=20250203/data.csv`,
    ]);
  });

  test("an environment's file chooses this profile even without the main file", () => {
    const config = workspace().write('qa.yaml', OLD_FILES['analytics/config_qa.yaml']);
    expect(resolveJob({ config }).settings).toMatchObject({ profile: 'analytics', paths: { output: 'data' } });
  });

  test('its switches set the rules', () => {
    const { root } = oldJobs();
    const settingsWith = (...overrides: string[]) =>
      resolveJob({ config: join(root, 'analytics/config.yaml'), overrides }).settings;
    expect(settingsWith('data_quality.remove_zero_price=true', 'business_rules.units_conversion.CS=24')).toMatchObject({
      rules: { price_zero: 'reject' },
      unit_factors: { CS: 24 },
      countries: ['GT', 'SV', 'HN', 'EC', 'PE', 'JM'],
    });
    expect(settingsWith('data_quality.validate_country_codes=false').countries).toBeNull();
    expect(() => settingsWith('data_quality.remove_dupes=false')).toThrow(/no such key/);
  });

  test('an export beside rows that the old job spelled gets a notice', () => {
    const { run, data } = oldJobs();
    run('analytics/config.yaml');
    const file = join(data, 'processed/fecha_proceso=20250203/data.csv');
    writeFileSync(file, readFileSync(file, 'utf8').replaceAll('true', 'True').replaceAll('false', 'False'));
    expect(codesOf(run('analytics/config.yaml', '--country', 'SV'))).toContain('spellings_mixed');
    expect(codesOf(run('analytics/config.yaml'))).not.toContain('spellings_mixed');
  });
});

test('warehouse divides the price by the quantity as read, which --profile alone does not', async () => {
  const { run, data, root } = oldJobs();
  run('warehouse/config.yaml');
  expect((await storedIn(data)).clean[0]).toMatchObject({ unit_price: '31.9554', total_value: '6391080' });
  expect(visibleFiles(data)).toContain('processed/_SUCCESS');

  tamizJson(['run', 'raw/in.csv', '--profile', 'warehouse', '--output', 'plain'], { cwd: root });
  expect((await storedIn(join(root, 'plain'))).clean[0]).toMatchObject({ unit_price: '1.5978' });
  expect(visibleFiles(join(root, 'plain')).join()).not.toContain('_SUCCESS');
  expect(run('warehouse/config.yaml', '--profile', 'audit', '--output', 'other').settings.unit_price_basis).toBe(
    'unit',
  );
});

describe('lakehouse', () => {
  async function cleanWith(...entries: string[]) {
    const { run, write, clean } = oldJobs();
    const metrics = run(write('list.yaml', lakehouseWith(entries.join('\n'))));
    return { materials: await clean(), codes: codesOf(metrics) };
  }

  test("runs the entries that say 'NO', and rejects a price of 0", async () => {
    const { materials } = await cleanWith(entry('GT', 'NO'), entry('SV', 'YES'), entry('EC', 'NO'));
    expect(materials).toEqual(['april', 'usual', 'usual']);
  });

  test('gives each entry its own dates', async () => {
    const { materials } = await cleanWith(entry('GT', 'NO'), entry('EC', 'NO', '2025-03-31'));
    expect(materials).toEqual(['usual', 'usual']);
  });

  test('exports nothing, with a notice, when all are done', async () => {
    expect(await cleanWith(entry('GT', 'YES'))).toEqual({
      materials: [],
      codes: ['params_all_done', 'filters_match_nothing'],
    });
  });

  test('keeps a price of 0 where params is a map', async () => {
    expect((await cleanWith('  country: GT')).materials).toEqual(['free', 'usual', 'usual']);
  });
});

describe('by-country', () => {
  test("takes its environment's file, its key for duplicates and its rule on routes", async () => {
    const { run, data, clean } = oldJobs();
    expect(codesOf(run('by-country/base.yml'))).toEqual(['settings_ignored', 'rows_not_added_up']);
    expect(await clean()).toEqual(['sv']);
    expect(visibleFiles(data)).toContain('processed/20250203/SV/_SUCCESS');
  });

  test.for([['by-country/base.yml', '--env', 'qa'], ['by-country/env/qa.yml']])('%j', ([config, ...args]) => {
    expect(oldJobs().run(config!, ...args)).toMatchObject({
      profile: 'by-country',
      environment: 'qa',
      filters_applied: { country: 'GT' },
      output_info: { output_path: join('data/qa/processed') },
    });
  });

  test('accepts only the units and types that it lists', () => {
    const config = join(oldJobs().root, 'by-country/base.yml');
    const { settings } = resolveJob({ config, overrides: ['dq.valid_units=[CS]', 'dq.valid_delivery_types=[ZPRE]'] });
    expect([settings.unit_factors, settings.delivery_types]).toEqual([{ CS: 20 }, { routine: ['ZPRE'], bonus: [] }]);
  });
});

describe('audit', () => {
  test('rejects a price or quantity of 0, into its own folder', async () => {
    const { run, data } = oldJobs();
    run('audit/config.yaml', 'country=GT');
    expect(await materialsIn(data)).toEqual({ clean: ['usual', 'usual'], rejected: ['free', 'zero'] });
    expect(visibleFiles(data).filter((path) => path.endsWith('_SUCCESS'))).toEqual([
      'errors/20250203/_SUCCESS',
      'processed/20250203/_SUCCESS',
      'processed/_SUCCESS',
    ]);
  });

  test('a marker goes with the last rows of its folder, and comes back with an undo', () => {
    const { run, data, write } = oldJobs();
    run('audit/config.yaml');
    const before = visibleFiles(data);
    run('audit/config.yaml', write('late.csv', csv(row({ pais: 'EC', fecha_proceso: '20250421', precio: '0' }))));
    expect(visibleFiles(data).join()).not.toContain('processed/20250421');
    tamiz(['undo', '--output', data]);
    expect(visibleFiles(data)).toEqual(before);
  });

  test.for([
    [
      'out/ok',
      'out/logs/bad',
      { paths: { output: 'out' }, output: { processed_folder: 'ok', rejected_folder: 'logs/bad' } },
    ],
    ['a/ok', 'b/bad', { paths: { output: '.' }, output: { processed_folder: 'a/ok', rejected_folder: 'b/bad' } }],
    ['/a/ok', '/b/bad', { paths: { output: '/a' }, output: { processed_folder: 'ok', rejected_folder: 'rejected' } }],
  ] as const)('%s and %s', ([output, errors, expected]) => {
    const config = workspace().write('audit.yaml', `paths: {output: ${output}, errors: ${errors}}`);
    expect(resolveJob({ config }).settings).toMatchObject(expected);
  });

  test('--output gives the usual folders', () => {
    const { run, root } = oldJobs();
    run('audit/config.yaml', '--output', 'new');
    expect(new Set(visibleFiles(join(root, 'new')).map((path) => path.split('/')[0]))).toEqual(
      new Set(['processed', 'rejected']),
    );
  });
});

test.for(MAIN_FILES)('the window opens %s with the settings that the command line gives it', (name) => {
  const config = join(oldJobs().root, name);
  const withoutPaths = (settings: object) => ({ ...settings, paths: null });
  expect(withoutPaths(jobOf(readRecipe(config)).settings)).toEqual(withoutPaths(resolveJob({ config }).settings));
});

describe.skipIf(!REFERENCE)('on the real file, each job gives its own figures', () => {
  const real = () => oldJobs(join(REFERENCE, 'deliveries.csv'));

  test.for([
    ['analytics/config.yaml', [], 123],
    ['analytics/config_qa.yaml', [], 123],
    ['warehouse/config.yaml', [], 123],
    ['lakehouse/config.yaml', [], 258],
    ['lakehouse/config.yaml', ['--country', 'EC'], 21],
    ['audit/config.yaml', [], 258],
    ['audit/config.yaml', ['country=EC'], 21],
  ] as const)('%s %j: %d rows', ([config, args, rows]) => {
    expect(real().run(config, ...args).rows.exported).toBe(rows);
  });

  test('by-country counts 2,877 units for SV', async () => {
    const { run, data } = real();
    run('by-country/base.yml');
    expect((await storedIn(data)).clean.reduce((sum, one) => sum + Number(one.total_unidades), 0)).toBe(2877);
  });
});
