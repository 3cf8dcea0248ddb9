import { expect, test } from 'vitest';
import { jobOf } from '../../electron/pipeline/settings/resolve';
import { sql } from '../sql/sql';
import { breaksCheck } from './checks';
import { csvValue } from './column-types';
import { COLUMNS, type ColumnId } from './columns';
import { evaluate, type Cells } from './test-support';

const { settings } = jobOf({});
const context = { settings, timestamp: sql`'2025-12-09T22:23:14Z'`, sourceFile: sql`'a.csv'`, countries: ['GT', 'PE'] };

const dates = (...days: string[]) => days.map((day) => ({ fecha_proceso: day }));
const quantities = (...amounts: string[]) => amounts.map((amount) => ({ cantidad: amount }));

test.each<[ColumnId, Cells[], (string | null)[]]>([
  ['country_name', [{ pais: 'PE' }], ['Perú']],
  ['region', [{}, { ruta: null }], ['04', 'ND']],
  ['week', dates('20241230', '20210103'), ['1', '53']],
  ['weekday', dates('20250202', '20250208'), ['1', '7']],
  ['weekday_name', dates('20250202', '20250205'), ['Domingo', 'Miércoles']],
  [
    'month_period',
    dates('20250110', '20250111', '20250120', '20250121'),
    ['INICIO_MES', 'MEDIADOS_MES', 'MEDIADOS_MES', 'FIN_MES'],
  ],
  ['volume_band', quantities('20', '20.000001', '100', '500', '501'), ['BAJO', 'MEDIO', 'MEDIO', 'ALTO', 'MUY_ALTO']],
  ['is_high_value', quantities('100', '100.001'), ['false', 'true']],
  ['quality_flag', [{}, { precio: '0' }, { material: null }], ['VALID', 'REVIEW', 'REVIEW']],
  ['bonus_units', [{}, { tipo_entrega: 'Z04', unidad: 'CS' }], ['0', '40']],
  ['price', [{ precio: '100.00' }, { precio: '0E-18' }, { precio: '1e-18' }], ['100', '0', '0.000000000000000001']],
  ['unit_price', quantities('3', '0'), ['3.3333', null]],
  ['run_date', [{}], ['2025-12-09']],
  [
    'material',
    ['=1+2', '@a', '-A1', '-12.5', "'=1"].map((material) => ({ material })),
    ["'=1+2", "'@a", "'-A1", '-12.5', "'=1"],
  ],
])('%s in CSV', async (id, rows, expected) => {
  const text = csvValue({ ...COLUMNS[id].define(context, {}), name: id }, true);
  expect((await evaluate(rows, { text }, settings)).map((row) => row.text)).toEqual(expected);
});

test('checks name the rows that break them', async () => {
  const wanted = {
    a: breaksCheck('units_positive', context),
    b: breaksCheck('parts_not_negative', context),
    c: breaksCheck('parts_within_units', context),
  };
  expect(await evaluate(quantities('1', '0', '-1'), wanted, settings)).toEqual([
    { a: false, b: false, c: false },
    { a: true, b: false, c: false },
    { a: true, b: true, c: false },
  ]);
});
