import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { tamizJson } from '../support/cli';
import { csvRowsUnder, filesUnder, input, PROFILES } from '../support/files';
import { csv, exportTo, read, row, workspace } from '../support/jobs';
import { asSet, type StoredRow } from '../support/stored';
import { python } from './other-tools';

const FOLDERS: Record<string, [clean: string, rejected: string]> = {
  analytics: ['processed/develop', 'rejected/develop'],
  lakehouse: ['processed/data_ventas_depurado', 'processed/data_ventas_obs'],
};
const foldersOf = (profile: string) => FOLDERS[profile] ?? ['processed', 'rejected'];

const AWKWARD_ROWS = [
  row({ precio: '9999999999.999999999999999999', cantidad: '0.000001', material: '"Ñ, ""3""\nlínea"' }),
  row({ precio: '0.000000000000000001', cantidad: '49999999.999999', ruta: '' }),
  row({ material: `${'ñ'.repeat(70)}z`, tipo_entrega: 'Z04' }),
  row({ material: `${'ñ'.repeat(64)}\u{10ffff}z`, ruta: '0'.repeat(80) }),
  row({ fecha_proceso: 'ayer' }),
  'GT,20250203',
];

/** Exports clean.csv and the awkward rows in a format, and as CSV to compare with. */
async function exported(profile: string, format: 'parquet' | 'delta') {
  const { root, write } = workspace();
  const file = write('in.csv', readFileSync(input('clean.csv'), 'utf8') + AWKWARD_ROWS.join('\n'));
  const { metrics } = await exportTo(join(root, format), file, { profile, output: { format } });
  await exportTo(join(root, 'csv'), file, { profile, output: { format: 'csv' } });
  const [clean, rejected] = foldersOf(profile).map((folder) => ({
    path: join(root, format, folder),
    csv: join(root, 'csv', folder),
  }));
  return { clean: clean!, rejected: rejected!, metrics };
}

const asRejected = (rows: StoredRow[]) =>
  rows
    .map((one) => [one.source_line, one.fecha_proceso_original ?? one.fecha_proceso, one.all_reasons, one.raw_record])
    .sort();

const READERS = [
  ['arrow_parquet', 'parquet'],
  ['pandas_parquet', 'parquet'],
  ['delta', 'delta'],
] as const;

test.for(PROFILES.flatMap((profile) => READERS.map(([reader, format]) => ({ profile, reader, format }))))(
  '$reader reads both folders of $profile with the values that CSV holds',
  async ({ profile, reader, format }) => {
    const { clean, rejected, metrics } = await exported(profile, format);
    const { rows } = await python(reader, clean.path);
    expect(rows).toHaveLength(metrics.rows.exported);
    expect(asSet(rows)).toEqual(asSet(csvRowsUnder(clean.csv)));
    expect(asRejected((await python(reader, rejected.path)).rows)).toEqual(asRejected(csvRowsUnder(rejected.csv)));
  },
);

test.for([READERS[0], READERS[2]])(
  '%s sees exact decimals, UTC timestamps, dates and flags',
  async ([reader, format]) => {
    const { clean, metrics } = await exported('warehouse', format);
    const { types, rows } = await python(reader, clean.path);
    expect(types).toMatchObject({
      route_id: 'string',
      is_bonus_delivery: 'bool',
      quantity_standardized: 'decimal128(18, 6)',
      price: 'decimal128(38, 18)',
      unit_price: 'decimal128(21, 4)',
      total_value: 'decimal128(21, 2)',
      processing_timestamp: 'timestamp[us, tz=UTC]',
    });
    expect(rows).toContainEqual(
      expect.objectContaining({ price: '9999999999.999999999999999999', processing_timestamp: metrics.timestamp }),
    );
    expect((await python(reader, (await exported('by-country', format)).clean.path)).types).toMatchObject({
      fecha_proceso: 'date32[day]',
      anio_proceso: 'int32',
    });
  },
);

test('pandas and pyarrow read every CSV file', async () => {
  const { clean, rejected } = await exported('analytics', 'parquet');
  for (const { csv: folder } of [clean, rejected]) {
    const rows = [];
    for (const name of filesUnder(folder).filter((file) => file.endsWith('.csv')))
      rows.push(...(await python('pandas_csv', join(folder, name))).rows);
    expect(asSet(rows)).toEqual(asSet(csvRowsUnder(folder)));
  }
  const { types, rows } = await python('arrow_csv', join(clean.csv, 'fecha_proceso=20250203/data.csv'));
  expect(types).toMatchObject({
    es_alto_valor: 'bool',
    trimestre: 'int64',
    precio_por_unidad: 'double',
    fecha_procesamiento_etl: 'timestamp[s, tz=UTC]',
  });
  expect(rows.map((one) => one.codigo_material)).toContain('Ñ, "3"\nlínea');
});

test("a query that skips files by Delta's statistics loses no row", async () => {
  const { clean, metrics } = await exported('warehouse', 'delta');
  const count = async (condition: string) =>
    (await python('delta_query', clean.path, `SELECT price FROM t WHERE ${condition}`)).rows.length;
  for (const price of ['9999999999.999999999999999999', '0.000000000000000001', '937500'])
    expect(await count(`price = CAST('${price}' AS DECIMAL(38, 18))`), price).toBe(1);
  expect(await count("material_code = 'CAFÉ-500'")).toBe(1);
  expect(await count('route_id IS NULL')).toBe(1);
  expect(await count(`processing_timestamp = '${metrics.timestamp}'`)).toBe(metrics.rows.exported);
});

test.for(PROFILES)('a filter on any value of any column of %s finds its rows in Delta', async (profile) => {
  const { clean, rejected } = await exported(profile, 'delta');
  for (const { path } of [clean, rejected]) {
    const { rows: faults, types } = await python('delta_filter_faults', path);
    expect(Object.keys(types).length).toBeGreaterThan(13);
    expect(faults).toEqual([]);
  }
});

test.for([
  ['America/Guatemala', 'es_GT.UTF-8'],
  ['Asia/Bangkok', 'th_TH.UTF-8'],
])("kept rows with Spark's INT96 timestamps do not change in %s", async ([TZ, LC_ALL]) => {
  const { output, write } = workspace();
  const run = (...lines: string[]) =>
    tamizJson(['run', write('in.csv', csv(...lines)), '--profile', 'warehouse', '--output', output], {
      env: { TZ, LC_ALL },
    });
  const { timestamp } = run(row(), row({ pais: 'EC' }));
  await python(
    'rewrite_with_int96',
    join(
      output,
      filesUnder(output).find((name) => name.endsWith('.parquet'))!,
    ),
  );
  run(row({ material: 'new' }));
  expect((await python('arrow_parquet', join(output, 'processed'))).rows).toContainEqual(
    expect.objectContaining({ country_code: 'EC', process_date: '20250203', processing_timestamp: timestamp }),
  );
});

test('a workbook that openpyxl writes reads as the CSV file that it came from', async () => {
  const book = join(workspace().root, 'book.xlsx');
  await python('write_workbook', input('clean.csv'), book);
  expect(await read(book)).toMatchObject({ values: (await read(input('clean.csv'))).values, skipped: [1] });
});
