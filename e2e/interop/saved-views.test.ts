import { join } from 'node:path';
import { expect, test } from 'vitest';
import { FORMATS } from '../../shared/settings/schema';
import { tamizJson } from '../support/cli';
import { csv, exportTo, row, workspace } from '../support/jobs';
import { saveRejected } from '../support/saved-view';
import { python } from './other-tools';

const ROWS = csv(
  row({ material: '=1+1', precio: '3195.54', cantidad: '2.5' }),
  row({ fecha_proceso: '19000228', material: 'CAFÉ', tipo_entrega: 'Z04', precio: '0.1234567890123456' }),
  row({ fecha_proceso: '31/02/2025' }),
);

test.for(FORMATS)('openpyxl and pyarrow read what show saves from %s, with its types', async (format) => {
  const { root, output, write } = workspace();
  const { metrics } = await exportTo(output, write('in.csv', ROWS), { output: { format } });
  const saved = (name: string, ...args: string[]) => {
    tamizJson(['show', '--output', output, '--save', join(root, name), ...args]);
    return join(root, name);
  };
  expect(await python('read_workbook', saved('rows.xlsx'))).toMatchObject({
    types: { frozen: 'A2', filter: 'A1:AC3' },
    rows: [
      {
        fecha_proceso: 'datetime 1900-02-28T00:00:00',
        codigo_material: 'str CAFÉ',
        precio_unitario: 'float 0.123456789012346',
      },
      {
        fecha_proceso: 'datetime 2025-02-03T00:00:00',
        id_ruta: 'str 0041207',
        codigo_material: 'str =1+1',
        cantidad_unidades: 'int 50',
        precio_unitario: 'float 3195.54',
        es_entrega_rutina: 'bool true',
        fecha_procesamiento_etl: `datetime ${metrics.timestamp.slice(0, -1)}`,
      },
    ],
  });
  expect((await python('read_workbook', saved('totals.xlsx', '--by', 'date,route'))).rows[0]).toMatchObject({
    ...{ date: 'datetime 1900-02-28T00:00:00', route: 'str 0041207', rows: 'int 1' },
    ...{ bonus_share: 'int 1', total: 'float 2.47' },
  });
  expect((await python('read_workbook', saved('rejected.xlsx', '--rejected'))).rows).toMatchObject([
    { fecha_proceso: 'str 31/02/2025', reason: 'str date_invalid', source_line: 'int 4' },
  ]);
  expect(await python('arrow_parquet', saved('rows.parquet'))).toMatchObject({
    types: { precio_unitario: 'decimal128(38, 18)', es_entrega_rutina: 'bool', id_ruta: 'string' },
    rows: [
      { precio_unitario: '0.1234567890123456' },
      { codigo_material: '=1+1', fecha_procesamiento_etl: metrics.timestamp },
    ],
  });
  expect((await python('arrow_parquet', saved('totals.parquet', '--by', 'country'))).rows).toMatchObject([
    { rows: '2', units: '70' },
  ]);
});

test('a sheet to mend has filters over its hidden column too, and its cells as typed', async () => {
  const { root, write } = workspace();
  expect(
    await python('read_workbook', await saveRejected(write('in.csv', ROWS), join(root, 'mend.xlsx'))),
  ).toMatchObject({
    types: { filter: 'A1:O2' },
    rows: [{ fecha_proceso: 'str 31/02/2025', tamiz: expect.stringContaining('shown') }],
  });
});
