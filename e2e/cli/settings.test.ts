import { join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { readRecipe, recipeText, toYaml } from '../../electron/pipeline/settings/recipe-file';
import { resolveJob } from '../../electron/pipeline/settings/resolve';
import type { Recipe } from '../../shared/settings/schema';
import { tamizJson } from '../support/cli';
import { input } from '../support/files';
import { exportTo, refusal, workspace } from '../support/jobs';
import { storedIn, visibleFiles } from '../support/stored';

const jobWith = (yaml: string | Uint8Array, ...overrides: string[]) =>
  resolveJob({ config: workspace().write('recipe.yaml', yaml), overrides });
const settingsWith = (...sources: Parameters<typeof jobWith>) => jobWith(...sources).settings;

function setVariable(name: string, value: string) {
  vi.stubEnv(name, value);
  onTestFinished(() => void vi.unstubAllEnvs());
}

describe('layers', () => {
  test('each lies over the one before: base, profile, environment, recipe, override, flag', () => {
    const { root, write } = workspace();
    setVariable('TAMIZ_CONFIG_DIR', root);
    write('env/qa.yaml', 'rules: {quantity_zero: off, price_zero: off, price_negative: off}\noutput: {format: delta}');
    const config = write('recipe.yaml', 'rules: {price_zero: reject, price_negative: reject}');
    const flags = ['--profile', 'warehouse', '--env', 'qa', '--format', 'csv', '--config', config];
    expect(tamizJson(['config', ...flags, 'rules.price_negative=warn', 'output.format=parquet'])).toMatchObject({
      rules: {
        duplicate: 'reject',
        quantity_negative: 'warn',
        quantity_zero: 'off',
        price_zero: 'reject',
        price_negative: 'warn',
      },
      output: { format: 'csv' },
    });
  });

  test('maps merge, lists are replaced, and an empty section sets nothing', () => {
    const settings = settingsWith('unit_factors: {kg: 2.5}\ndelivery_types: {bonus: [z09, 007]}\nfilters:\n');
    expect(settings.unit_factors).toEqual({ CS: 20, ST: 1, KG: 2.5 });
    expect(settings.delivery_types).toEqual({ routine: ['ZPRE', 'ZVE1'], bonus: ['Z09', '007'] });
    expect(settingsWith('unit_factors: {cs: 24, ST: null}').unit_factors).toEqual({ CS: 24 });
  });

  test.for([
    ['filters.start_date=20250114', { start_date: '2025-01-14' }],
    ["filters.end_date='2025-01-14'", { end_date: '2025-01-14' }],
    ['filters.country=[gt,NO]', { country: ['GT', 'NO'] }],
    ['filters.country=GT,SV', { country: ['GT', 'SV'] }],
    ['filters.country=null', { country: null }],
    ['filters.country=', { country: null }],
  ] as const)('%s', ([override, filters]) => {
    expect(settingsWith('filters: {country: PE}', override).filters).toMatchObject(filters);
  });

  test('references are resolved over all layers', () => {
    setVariable('TAMIZ_TEST_FACTOR', '24');
    const yaml = `
      paths: {output: 'out/\${profile}/\${oc.env:TAMIZ_TEST_UNSET,local}', input: '\\\${literal}.csv'}
      filters: {start_date: '???', end_date: '\${.start_date}', country: '\${oc.env:TAMIZ_TEST_UNSET,null}'}
      unit_factors: {CS: '\${oc.env:TAMIZ_TEST_FACTOR,20}'}`;
    expect(settingsWith(yaml, 'profile=audit', 'filters.start_date=20250114')).toMatchObject({
      paths: { output: 'out/audit/local', input: ['${literal}.csv'] },
      filters: { end_date: '2025-01-14', country: null },
      unit_factors: { CS: 24 },
    });
  });

  test.for([
    Buffer.from('\ufeffunit_factors:\r\n  CAJÓN: 12', 'utf16le'),
    Buffer.from('\ufeffunit_factors:\r\n  CAJÓN: 12'),
    Buffer.from('unit_factors:\n  CAJÓN: 12', 'latin1'),
    Buffer.concat([Buffer.from('# año\n', 'latin1'), Buffer.from('unit_factors:\n  CAJÓN: 12')]),
  ])('a recipe is read in the encodings that Windows saves (%#)', (bytes) => {
    expect(settingsWith(bytes).unit_factors).toMatchObject({ CAJÓN: 12 });
  });

  test('a saved recipe opens as it was, whatever its text holds', () => {
    const { root, write } = workspace();
    const recipe: Recipe = {
      paths: { input: [join(root, '${a}.csv')] },
      filters: { country: ['NO'] },
      rules: { id_missing: 'off' },
      corrections: ['???', '007', '\\${x}', 'null', '1e3'].map((to) => ({ column: 'material', from: null, to })),
    };
    expect(readRecipe(write('recipe.yaml', recipeText(recipe)))).toEqual(recipe);
  });
});

describe("the old jobs' files", () => {
  const WAREHOUSE = `
    etl: {name: deliveries}
    paths: {input_file: raw/in.csv, output_base: lake/clean}
    filters: {start_date: "20250101", end_date: 20250630, country: null}
    transformations:
      unit_conversion: {cs_to_st_factor: 24, standard_unit: ST}
      delivery_types: {routine: [ZPRE], bonus: [Z04]}
    output: {format: csv, partition_column: process_date, mode: overwrite}`;
  const LAKEHOUSE = `
    paths: {raw_csv: raw/in.csv, output_root: lake/processed}
    params: {start_date: 2025-01-01, end_date: "\${params.start_date}", country: GT}
    delivery_types: {routine: [ZPRE], bonus: [Z04]}
    unit_factors: {CS: 24, ST: 1}`;
  const common = {
    paths: { input: ['raw/in.csv'], output: 'lake' },
    delivery_types: { routine: ['ZPRE'], bonus: ['Z04'] },
    unit_factors: { CS: 24 },
  };

  test('the warehouse file chooses its profile, and names the keys that have no effect', () => {
    const { settings, notices } = jobWith(WAREHOUSE);
    expect(settings).toMatchObject({
      ...common,
      profile: 'warehouse',
      filters: { start_date: '2025-01-01', end_date: '2025-06-30', country: null },
      output: { format: 'csv', processed_folder: 'clean' },
    });
    expect(notices).toMatchObject([{ params: { keys: expect.stringMatching(/etl\.name.*output\.mode/) } }]);
  });

  test('the lakehouse file does too, and takes overrides under its own keys', () => {
    expect(settingsWith(LAKEHOUSE, 'params.country=SV')).toMatchObject({
      ...common,
      profile: 'lakehouse',
      filters: { start_date: '2025-01-01', end_date: '2025-01-01', country: ['SV'] },
      output: { format: 'delta' },
    });
  });

  test('a reference between old keys follows an override', () => {
    expect(settingsWith(LAKEHOUSE, 'params.start_date=20250301').filters.end_date).toBe('2025-03-01');
  });

  test('paths.output_root is the processed folder itself', () => {
    const { root, write } = workspace();
    const config = write('old.yaml', LAKEHOUSE.replace('lake/processed', 'lake/silver'));
    tamizJson(['run', input('clean.csv'), '--config', config, '--end-date', '20251231'], { cwd: root });
    expect(visibleFiles(root)).toContain('lake/silver/data_ventas_depurado/_delta_log/00000000000000000000.json');
  });

  test('an old key in an override does not change a profile that was chosen', () => {
    expect(settingsWith('profile: audit', 'output.partition_column=dia').profile).toBe('audit');
    expect(settingsWith(LAKEHOUSE, 'output.partition_column=dia').profile).toBe('lakehouse');
  });

  test('printed settings are not taken for an old file', () => {
    const printed = toYaml(settingsWith('output: {processed_folder: silver}'));
    expect(settingsWith(printed, 'paths.output=elsewhere').output.processed_folder).toBe('silver');
  });

  test('a bad value is named at its line in the old file', async () => {
    expect((await refusal(() => jobWith(WAREHOUSE.replace('24', 'many')))).message).toMatch(/recipe\.yaml:6: .*many/);
  });
});

describe('errors', () => {
  const laughs = [...'bcdefghij'].map(
    (name, at) => `${name}: &${name} [${Array(9).fill(`*${'abcdefghi'[at]}`).join()}]`,
  );
  const doubling = Array.from(
    { length: 40 },
    (_, at) => `  U${at + 1}: \${unit_factors.U${at}}\${unit_factors.U${at}}`,
  );
  test.for<[string, RegExp]>([
    ['profile: audit\nfilters:\n  contry: GT', /recipe\.yaml:3: filters\.contry: .*Did you mean filters\.country/],
    ['country: GT', /:1: country: .*Did you mean filters\.country/],
    ['rules:\n  duplicates: warn', /:2: rules\.duplicates: .*Did you mean rules\.duplicate\?/],
    ['rules:\n  duplicate: warning', /:2: rules\.duplicate: .*Did you mean warn/],
    ['rules:\n  date_invalid: off', /:2: rules\.date_invalid: this rule is fixed/],
    ['filters:\n  start_date: 20250230', /:2: filters\.start_date: “20250230” is no date/],
    ['filters:\n  country:\n    - GT\n    - GUA', /:4: filters\.country\.1: “GUA” is no country/],
    ['unit_factors:\n  CS: 0', /:2: unit_factors\.CS: expected a number from/],
    ['delivery_types:\n  bonus: [ZPRE]', /:1: delivery_types: ZPRE is both/],
    ['environment: ../base', /:1: environment: .*develop, main, prod, qa/],
    ['filters:\n  end_date: ???', /:2: filters\.end_date: a value must be supplied/],
    ['paths:\n  output: ${oc.env:TAMIZ_TEST_UNSET}', /:2: paths\.output: .*TAMIZ_TEST_UNSET is not set/],
    ['paths:\n  output: ${path.input}', /:2: paths\.output: it refers to path\.input/],
    ['paths:\n  output: ${paths}', /lead back to itself/],
    ['profile: audit\nprofile: audit', /:2: the key profile is set twice/],
    ['filters:\n\tcountry: GT', /:2: this is not valid YAML/],
    ['pais,fecha_proceso', /is no settings file/],
    ['version: 2', /:1: version/],
    [['a: &a [x]', ...laughs].join('\n'), /aliases/],
    ['a: &a [*a]', /aliases/],
    [`a: ${'['.repeat(50_000)}`, /recipe\.yaml:1/],
    [['unit_factors:', '  U0: xx', ...doubling].join('\n'), /expand past 5 MB/],
    ['#'.repeat(5 * 2 ** 20 + 1), /over 5 MB/],
  ])('bad recipe %#', async ([yaml, message]) => {
    const error = await refusal(() => jobWith(yaml));
    expect([error.exitCode, error.message]).toEqual([2, expect.stringMatching(message)]);
  });
});

describe('a sixth profile', () => {
  const PROFILE = `
    rules: {quantity_negative: warn}
    layout: {clean: 'ventas/pais={country}/{iso_date}', rejected: 'descartes/{date}'}
    metrics: ventas/metrics.json
    reason_column: motivo
    columns: {pais: country, dia: date, material: material, unitario: {value: unit_price, places: 1}}`;
  const withProfile = (yaml: string) => {
    const space = workspace();
    space.write('profiles/sales.yaml', yaml);
    setVariable('TAMIZ_CONFIG_DIR', space.root);
    return space.output;
  };

  test.for(['csv', 'parquet', 'delta'] as const)('needs only YAML, also as %s', async (format) => {
    const output = withProfile(PROFILE);
    for (const country of [null, ['GT']])
      await exportTo(output, input('clean.csv'), { profile: 'sales', output: { format }, filters: { country } });
    const { clean, rejected } = await storedIn(output);
    expect(clean).toHaveLength(6);
    expect(clean[0]).toEqual({ pais: 'GT', dia: '2025-02-03', material: '000000000000410233', unitario: '20.8' });
    expect(rejected[0]).toMatchObject({ motivo: 'duplicate' });
  });

  test('its faults are named at their line', async () => {
    const output = withProfile(PROFILE.replace('unit_price', 'unitprice'));
    const { message } = await refusal(() => exportTo(output, input('clean.csv'), { profile: 'sales' }));
    expect(message).toMatch(/sales\.yaml:6: columns\.unitario\.value: .*Did you mean unit_price/);
  });
});
