import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { RULE_IDS } from '../../shared/catalogue/rules';
import { FORMATS, type Recipe } from '../../shared/settings/schema';
import { HEADER, input, PROFILES, readCsv, REFERENCE, SAMPLE } from '../support/files';
import { csv, exportTo, refusal, row, workspace } from '../support/jobs';
import { actionsIn, bySlice, storedIn, visibleFiles } from '../support/stored';
import { LARGE } from '../support/trials';

const COMBINATIONS = PROFILES.flatMap((profile) => FORMATS.map((format) => ({ profile, format })));

describe.skipIf(!REFERENCE)('the real file', () => {
  const deliveries = join(REFERENCE, 'deliveries.csv');
  const expected = (name: string) => readCsv(join(REFERENCE, 'expected', name));

  test.for(COMBINATIONS)('$profile as $format equals the reference in every cell', async ({ profile, format }) => {
    const { output } = workspace();
    await exportTo(output, deliveries, { profile, output: { format } });
    const { clean, rejected } = await storedIn(output);
    const wanted = expected(`${profile}.clean.csv`);
    const columns = Object.keys(wanted[0]!);
    expect(bySlice(clean, columns)).toEqual(bySlice(wanted, columns));
    if (format === 'csv') expect(Object.keys(clean[0]!)).toEqual(columns);

    const inOrder = rejected.toSorted((a, b) => Number(a.source_line) - Number(b.source_line));
    const reason = { lakehouse: 'motivo_obs', audit: 'tipo_error' }[profile] ?? 'reason';
    expect(inOrder.map((one) => [one.source_line, one[reason], one.all_reasons])).toEqual(
      expected(`${profile}.rejected.csv`).map(Object.values),
    );
    const source = readCsv(deliveries);
    for (const one of inOrder)
      expect({ ...one, fecha_proceso: one.fecha_proceso_original ?? one.fecha_proceso }).toMatchObject(
        source[Number(one.source_line) - 2]!,
      );
  });

  test('analytics gives the published figures', async () => {
    const { metrics } = await exportTo(workspace().output, deliveries);
    expect(metrics.quality_metrics).toEqual({
      registros_iniciales: 379,
      registros_null_material: 18,
      registros_tipo_invalido: 41,
      registros_duplicados: 197,
      registros_finales: 123,
    });
    expect(metrics.rules.delivery_type_invalid).toEqual({ severity: 'reject', primary: 41, total: 46 });
    expect(metrics.output_info.partitions_created).toBe(6);
  });
});

test.for(PROFILES)('%s holds the same rows in all three formats', async (profile) => {
  const { root } = workspace();
  const results = [];
  for (const format of FORMATS) {
    const { metrics } = await exportTo(join(root, format), input('clean.csv'), { profile, output: { format } });
    const { clean, rejected } = await storedIn(join(root, format));
    expect([clean.length, rejected.length]).toEqual([metrics.rows.exported, metrics.rows.rejected]);
    results.push({ clean, rejected: rejected.map((one) => [one.source_line, one.material, one.all_reasons]) });
  }
  expect(results[1]).toEqual(results[0]);
  expect(results[2]).toEqual(results[0]);
});

const UNDATED = '__HIVE_DEFAULT_PARTITION__';
const METRICS = 'processed/_execution_metrics.json';
const LOG = '_delta_log/00000000000000000000.json';
const PATHS: [Recipe, string[]][] = [
  [
    { environment: 'qa' },
    [
      'processed/qa/execution_metrics.json',
      'processed/qa/fecha_proceso=20250203/data.csv',
      'rejected/qa/fecha_proceso=20250204/data.csv',
      `rejected/qa/fecha_proceso=${UNDATED}/data.csv`,
    ],
  ],
  [
    { profile: 'warehouse' },
    [
      METRICS,
      'processed/process_date=20250203/PART',
      'rejected/process_date=20250204/PART',
      `rejected/process_date=${UNDATED}/PART`,
    ],
  ],
  [
    { profile: 'lakehouse' },
    [
      METRICS,
      `processed/data_ventas_depurado/${LOG}`,
      'processed/data_ventas_depurado/fec_proceso=2025-02-03/PART',
      `processed/data_ventas_obs/${LOG}`,
      'processed/data_ventas_obs/fec_proceso=2025-02-04/PART',
      `processed/data_ventas_obs/fec_proceso=${UNDATED}/PART`,
    ],
  ],
  [
    { profile: 'lakehouse', output: { table_per_date: true } },
    [
      METRICS,
      ...['20250203/data_ventas_depurado', '20250204/data_ventas_obs', 'undated/data_ventas_obs'].flatMap((table) => [
        `processed/${table}/${LOG}`,
        `processed/${table}/PART`,
      ]),
    ],
  ],
  [
    { profile: 'by-country' },
    [METRICS, 'processed/20250203/GT/PART', 'rejected/20250204/PART', 'rejected/undated/PART'],
  ],
  [{ profile: 'audit' }, [METRICS, 'processed/20250203/PART', 'rejected/20250204/PART', 'rejected/undated/PART']],
];

test.for(PATHS)('%j writes to its paths', async ([recipe, paths]) => {
  const { output, write } = workspace();
  const text = csv(row(), row({ fecha_proceso: '20250204', unidad: 'KG' }), row({ fecha_proceso: '' }));
  await exportTo(output, write('in.csv', text), recipe);
  const found = visibleFiles(output).map((name) => name.replace(/part-.*\.parquet$/, 'PART'));
  expect(found.sort()).toEqual(paths.toSorted());
});

test('rejected rows hold their cells as typed, their reasons and their place', async () => {
  const { output, write } = workspace();
  const text = csv(
    row(),
    row({ pais: ' gt', cantidad: '1.0' }),
    row({ material: 'null', precio: '-1' }),
    'GT,20250203',
  );
  await exportTo(output, write('in.csv', text));
  const rejected = (partition: string) =>
    readFileSync(join(output, `rejected/develop/fecha_proceso=${partition}/data.csv`), 'utf8').split('\n');
  expect(rejected('20250203')).toEqual([
    `${HEADER},reason,all_reasons,source_file,source_line,duplicate_of,raw_record`,
    ' gt,20250203,70010001,0041207,ZPRE,AB200114,10,1.0,CS,duplicate,duplicate,in.csv,3,in.csv:2,',
    'GT,20250203,70010001,0041207,ZPRE,null,-1,1,CS,material_missing,material_missing;price_negative,in.csv,4,,',
    '',
  ]);
  expect(rejected(UNDATED)[1]).toBe(',,,,,,,,,malformed_row,malformed_row,in.csv,5,,"GT,20250203"');
});

test('a formula is escaped once, also after its file is written again, and only in CSV', async () => {
  const { root, write } = workspace();
  const first = write('gt.csv', csv(row({ material: '=1+2' }), row({ material: '-5' }), row({ material: '@A' })));
  const second = write('ec.csv', csv(row({ pais: 'EC' })));
  const materials = async (name: string, output: Recipe['output'] & object) => {
    for (const file of [first, second]) await exportTo(join(root, name), file, { output });
    return (await storedIn(join(root, name))).clean.map((one) => one.codigo_material).sort();
  };
  expect(await materials('a', {})).toEqual(["'=1+2", "'@A", '-5', 'AB200114']);
  expect(await materials('b', { csv: { escape_formulas: false } })).toEqual(['-5', '=1+2', '@A', 'AB200114']);
  expect(await materials('c', { format: 'parquet' })).toEqual(['-5', '=1+2', '@A', 'AB200114']);
});

test('a Delta export is one commit for each table, with statistics', async () => {
  const { output } = workspace();
  await exportTo(output, input('clean.csv'), { profile: 'lakehouse' });
  const actions = actionsIn(join(output, 'processed/data_ventas_depurado', LOG));
  expect(actions).toContainEqual({ protocol: { minReaderVersion: 1, minWriterVersion: 2 } });
  const { add } = actions.find((action) => action.add?.partitionValues.fec_proceso === '2025-02-03');
  expect(JSON.parse(add.stats)).toMatchObject({
    numRecords: 4,
    minValues: { cod_pais: 'GT', mto_venta: 0 },
    maxValues: { cod_pais: 'SV', mto_venta: 1250.5 },
    nullCount: { cod_material: 0 },
  });
});

test("a profile's own check stops the export", async () => {
  const { output, write } = workspace();
  const file = write('in.csv', csv(row(), row({ cantidad: '0' })));
  const error = await refusal(exportTo(output, file, { profile: 'by-country', rules: { quantity_zero: 'warn' } }));
  expect([error.exitCode, error.message]).toEqual([3, expect.stringMatching(/units_positive.*in\.csv:3/)]);
  expect(visibleFiles(output)).toEqual([]);
});

test('every rule but one catches something in the sample', async () => {
  const { metrics } = await exportTo(
    workspace().output,
    SAMPLE,
    { rules: { price_zero: 'warn', price_outlier: 'warn' } },
    true,
  );
  // The Spark job would refuse a sample with such a mark.
  expect(RULE_IDS.filter((id) => !metrics.rules[id].total)).toEqual(['marked_as_total']);
});

test('rows keep their order when they are too many to write without sorting', LARGE, async () => {
  const { output, write } = workspace();
  const count = 620_000;
  const lines = Array.from({ length: count }, (_, at) =>
    row({ fecha_proceso: `2025020${1 + (at % 3)}`, material: `M${at}`, unidad: at % 1000 ? 'CS' : 'KG' }),
  );
  const file = write('in.csv', csv(lines.join('\n')));
  await exportTo(output, file, { profile: 'audit', output: { format: 'csv' }, engine: { memory_limit_mb: 200 } });
  for (const side of ['processed', 'rejected']) {
    const found = readFileSync(join(output, side, '20250202/data.csv'), 'utf8').match(/M\d+/g)!;
    const wanted = lines.filter((line, at) => at % 3 === 1 && line.endsWith(side === 'rejected' ? 'KG' : 'CS'));
    expect(found.join() === wanted.map((line) => line.split(',')[5]).join()).toBe(true);
  }
});
