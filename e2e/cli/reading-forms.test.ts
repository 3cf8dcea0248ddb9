// The forms in which people and their tools save deliveries. Each gives the clean result, or a named cause.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { ASSUMPTIONS } from '../../shared/parsing/assumptions';
import { tamiz, tamizJson } from '../support/cli';
import { csvRowsUnder, HEADER, input, makeFolder, removeFolder } from '../support/files';
import { cells, csv, read, readText, refusal, row, workspace } from '../support/jobs';

function resultOf(path: string, ...settings: string[]) {
  const output = makeFolder();
  const { rows, rules, notices } = tamizJson(['run', path, ...settings, '--output', output]);
  const exported = csvRowsUnder(join(output, 'processed'));
  removeFolder(output);
  return { result: { rows, rules, exported }, notices };
}

describe('through the built command', () => {
  let clean: object;
  beforeAll(() => void (clean = resultOf(input('clean.csv')).result));

  test.for(readdirSync(input('as-clean')))('%s gives the result of clean.csv, and a notice', (name) => {
    const { result, notices } = resultOf(input(`as-clean/${name}`));
    expect(result).toEqual(clean);
    expect(notices).not.toEqual([]);
  });

  test.for([
    ['xlsx-half-converted-dates.xlsx', /input\.date_order=dmy/],
    ['comma-file-pesos-dollar.csv', /input\.decimal/],
    ['xlsx-formula-no-cache.xlsx', /no saved result\. Open the workbook in Excel, save it/],
  ] as const)('%s is refused by name', ([name, message]) => {
    const refused = tamiz(['run', input(`doubtful/${name}`), '--dry-run']);
    expect(refused).toMatchObject({ status: 1, stderr: expect.stringMatching(message) });
  });

  test('the answers settle the doubts', () => {
    expect(resultOf(input('doubtful/xlsx-half-converted-dates.xlsx'), 'input.date_order=dmy').result).toEqual(clean);
    const { exported } = resultOf(input('doubtful/comma-file-pesos-dollar.csv'), 'input.decimal=comma').result;
    expect(exported.map((one) => one.precio_unitario)).toContain('937500');
    expect(resultOf(input('doubtful/xlsx-code-became-date.xlsx')).result.rules.id_damaged.total).toBe(1);
  });
});

const EXAMPLES: Record<(typeof ASSUMPTIONS)[number], string> = {
  restored_codes: 'as-clean/pandas-float-ids.csv',
  day_numbers: 'as-clean/date-daynumber.csv',
  swapped_dates: 'doubtful/xlsx-half-converted-dates.xlsx',
  country_names: 'as-clean/country-names.csv',
  subtotals: 'as-clean/sap-subtotal-by-material.txt',
  merged_cells: 'as-clean/xlsx-merged-ids.xlsx',
  next_sheets: 'as-clean/xlsx-continued-sheet.xlsx',
  backslashes: 'as-clean/spark-backslash.csv',
  ragged_rows: 'as-clean/trailing-comma-ragged.csv',
  folder_values: 'as-clean/spark-partitioned',
};

test.for(ASSUMPTIONS)('input.assume.%s=false overrules the assumption', async (id) => {
  const assumed = await read(input(EXAMPLES[id]), { input: { date_order: 'dmy' } });
  expect(assumed.codes).toContain(id);
  const overruled = read(input(EXAMPLES[id]), { input: { date_order: 'dmy', assume: { [id]: false } } });
  if (id === 'folder_values') return expect((await refusal(overruled)).code).toBe('columns_missing');
  expect((await overruled).codes).not.toContain(id);
  expect((await overruled).values).not.toEqual(assumed.values);
});

const materials = async (...codes: string[]) =>
  (await readText(csv(...codes.map((code, at) => row({ material: `"${code}"`, ruta: `R${at}` }))))).rows.map(
    ({ values, reasons }) => reasons || values[5],
  );

describe('codes', () => {
  test('words for nothing are missing, and input.missing lists them', async () => {
    const words = ['\\N', '#N/A', '#N/D', '#¡REF!', '#VALUE!', 'NaN', 'nan', 'None', '(en blanco)', '(blank)', '\0\0'];
    expect(new Set(await materials(...words))).toEqual(new Set(['material_missing']));
    const own = await readText(csv(row({ material: 'None' }), row({ material: 's/c' })), {
      input: { missing: ['S/C'] },
    });
    expect(own.values.map((values) => values[5])).toEqual(['None', '']);
  });

  test('among ordinary codes, odd ones stay as typed', async () => {
    const odd = ['AB1', '1.0', 'NA', "O'NEIL", '1.001', 'MAR-25', 'NONE-X', '#1'];
    expect(await materials(...odd)).toEqual(odd);
  });

  test("a tool's damage is undone where the whole column shows it, and is a fault elsewhere", async () => {
    expect(await materials('70,010,001', '512', '1,000')).toEqual(['70010001', '512', '1000']);
    const damaged = ['70010001.0', '70,010,001', "'0041207", '2025-03-01', '1-Mar'];
    expect(await materials('0041208', ...damaged)).toEqual(['0041208', ...damaged.map(() => 'id_damaged')]);
    expect(await materials('CAFÃ‰', 'PIÑA')).toEqual(['id_damaged', 'PIÑA']);
    expect(await materials('1.0', '4102.0', '12345678901234567.0')).toEqual(['1', '4102', 'id_damaged']);
  });

  test('a late cell that contradicts the first rows is seen', async () => {
    const floats = Array.from({ length: 7000 }, (_, at) => `${70010000 + at}.0`);
    expect(new Set(await materials(...floats, 'AB1'))).toEqual(new Set(['id_damaged', 'AB1']));
  });
});

describe('dates', () => {
  const dated = (...dates: string[]) => csv(...dates.map((date) => row({ fecha_proceso: `"${date}"` })));
  test.for([
    'lunes, 3 de febrero de 2025',
    'Monday, February 3, 2025',
    'Mon 2025-02-03',
    '20,250,203',
    '20 250 203',
    '45691.5',
    '45,691',
    '2025-02-03-14.30.00.000000',
    '03FEB2025:14:30:00',
  ])('%s', async (date) => {
    expect((await readText(dated(date))).values).toEqual([cells()]);
  });

  test('years of two digits that may come first are asked about', async () => {
    const text = dated('25/02/03', '25/02/14', '25/02/27');
    expect((await refusal(readText(text))).message).toMatch(/input\.date_order.*ymd/);
    expect((await readText(text, { input: { date_order: 'ymd' } })).values[0]).toEqual(cells());
  });

  test('a rule that rejects most rows names the column, an example and the remedy', async () => {
    const { notices } = tamizJson([
      'run',
      workspace().write('in.csv', dated(...'ABCDE'.split('').map((x) => `5${x}`))),
      '--dry-run',
    ]);
    expect(notices[0].message).toMatch(/date_invalid rejects 5 of 5 rows.*fecha_proceso is “5A”.*input\.date_order/);
  });
});

describe('rows', () => {
  test('a row whose nine values are in doubt stays malformed', async () => {
    const decimalComma = `${row({ precio: '10,5' })},`;
    const { rows } = await readText(
      `${HEADER},nota\n${row()},x\n${decimalComma}\n${row({ ruta: '' }).replace(',,', ',')},x\n`,
    );
    expect(rows.map(({ reasons }) => reasons)).toEqual(['', 'malformed_row', 'malformed_row']);
  });

  test("a pivot's headings, and codes beside their descriptions", async () => {
    const header = HEADER.replace('precio,cantidad', 'Suma de precio,Suma de cantidad').replace('ruta', 'Nº ruta');
    expect((await readText(`Ruta,${header}\nZona norte,${row()}\n`)).values).toEqual([cells()]);
  });

  test('a file in a folder that might hold deliveries is never passed over', async () => {
    const { root, write } = workspace();
    write('a.csv', readFileSync(input('clean.csv')));
    write('b.txt', `${cells().reverse().join()}\n`);
    expect((await refusal(read(root))).message).toMatch(/b\.txt/);
  });
});
