import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { beforeAll, describe, expect, test } from 'vitest';
import { GOOD_ROW } from '../../shared/catalogue/test-support';
import { AMOUNTS, decimalText, EDGE_AMOUNTS } from '../../shared/catalogue/test-arithmetic';
import { DATES, PRICES, QUANTITIES, TEXTS, type Example } from '../../shared/parsing/test-examples';
import { tamiz } from '../support/cli';
import { HEADER, input } from '../support/files';
import { expectSameExport, writeJob, writeLines } from './engines';
import { useSpark } from './spark';

const spark = useSpark();
const ROW = Object.values(GOOD_ROW).join();

let transport = 0;
const lineOf = (cells: object, separator = ',') =>
  Object.values({ ...GOOD_ROW, transporte: String(++transport), ...cells })
    .map((cell) => (/[",;]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell))
    .join(separator);

const linesOf = (header: string, examples: Example[], separator?: string) =>
  examples.map(([cell]) => lineOf({ [header]: cell }, separator));

function recipeFile(recipe: object) {
  const path = spark.newPath('recipe.yaml');
  writeFileSync(path, JSON.stringify(recipe));
  return ['--config', path];
}

describe('both engines read alike', () => {
  test('every form of text, amount and date, and arithmetic to the last digit', async () => {
    const amounts = [...EDGE_AMOUNTS, ...fc.sample(AMOUNTS, { seed: 7, numRuns: 1500 })];
    const lines = [
      ...['material', 'ruta', 'pais', 'unidad'].flatMap((header) => linesOf(header, TEXTS)),
      ...linesOf('precio', PRICES.point),
      ...linesOf('cantidad', QUANTITIES),
      ...linesOf('fecha_proceso', DATES.dmy),
      ...amounts.map(([price, quantity], at) =>
        lineOf({
          precio: decimalText(price, 18),
          cantidad: decimalText(quantity, 6),
          unidad: ['ST', 'CS', 'ST', 'KG'][at % 4],
        }),
      ),
    ];
    const recipe = recipeFile({
      input: { decimal: 'point', date_order: 'dmy' },
      unit_factors: { KG: 0.333333 },
      rules: { quantity_negative: 'warn', quantity_zero: 'warn', price_negative: 'off' },
    });
    const { rows } = await expectSameExport(spark, [writeLines(spark.newPath('forms.csv'), lines)], recipe);
    expect(rows.exported).toBeGreaterThan(1500);
  });

  test("the recipe's separator, decimal mark, date order and columns, with a byte-order mark and CRLF", async () => {
    const lines = [...linesOf('precio', PRICES.comma, ';'), '', ';;;', ...linesOf('fecha_proceso', DATES.mdy, ';')];
    const header = '\ufeffPaís;Día;Transporte;"Ruta";Tipo de entrega;SKU;Importe;Cantidad;Unidad';
    const path = spark.newPath('excel.csv');
    writeFileSync(path, [header, ...lines].join('\r\n'));
    const columns = { fecha_proceso: 'día', precio: '#7' };
    const recipe = recipeFile({
      input: { delimiter: ';', decimal: 'comma', date_order: 'mdy', columns },
      total_basis: 'line',
    });
    const { rows } = await expectSameExport(spark, [path], [...recipe, '--profile', 'warehouse', '--format', 'csv']);
    expect(rows.read).toBe(lines.length - 2);
  });

  test('a notation that the file itself bears out', async () => {
    const { output_info: output } = await expectSameExport(spark, [input('excel-us.csv')], ['--format', 'parquet']);
    expect(output.dates).toEqual(['20250203', '20250421', '20250511']);
  });

  test.for(['null-hash_ND.csv', 'sap-material-is-text.csv', 'sap-technical.csv', 'date-oracle-ts.csv'])(
    '%s',
    async (name) => {
      expect((await expectSameExport(spark, [input(`as-clean/${name}`)], [])).rows.exported).toBe(5);
    },
  );

  test('corrections that tell equal rows apart, and dates with years of two digits', async () => {
    const path = spark.newPath('in.csv');
    const row = ROW.replace('20250203', '13/02/25');
    writeFileSync(path, [`${HEADER},Cliente`, ...['Ana', 'Bea', 'Bea'].map((name) => `${row},${name}`)].join('\n'));
    const corrections = [{ column: 'material', row: row.split(','), kept: { Cliente: 'Bea' }, nth: 2, to: 'NEW' }];
    const metrics = await expectSameExport(spark, [path], recipeFile({ corrections, keep_columns: ['Cliente'] }));
    expect(metrics).toMatchObject({
      corrections: { cells: 1 },
      rows: { exported: 3 },
      notices: [{ code: 'short_years' }],
    });
  });

  test('a folder of files, with malformed rows, corrections and a longer duplicate key', async () => {
    const folder = spark.newPath("año [1] + 100% o'k");
    mkdirSync(folder);
    const odd = 'it\'s """ \\ \\${x} :y ñ';
    const kilos = ROW.replace('ST', 'KG');
    const lines = [`${ROW},L1,x`, `${ROW},L2,x`, ROW, `${ROW},L1,x,y`, `${ROW},L1,z`, `${kilos},L1,x`, `${kilos},L3,x`];
    const quotes = ['"AB"1', ' "A,B" ', '"AB1'].map((cell) => `${ROW.replace('AB1', cell)},L1,x`);
    writeLines(join(folder, '=a {1}.csv'), [...lines, '', ...quotes], `${HEADER},lote,nota`);
    writeFileSync(
      join(folder, 'b.csv.gz'),
      gzipSync(`lote,${HEADER}\n L2 ,${ROW.replace(',2,', ',2.0,')}\nL4,${ROW}\n`),
    );
    writeLines(join(folder, 'c.csv'), [], `${HEADER},lote`);
    writeFileSync(join(folder, 'notes.pdf'), '');
    const row = kilos.split(',');
    const corrections = [
      { column: 'unidad', from: 'kg', to: 'CS' },
      { column: 'material', row, line: 8, file: '=a {1}.csv', to: odd },
      { column: 'pais', from: 'ZZ', to: 'GT' },
    ];
    const metrics = await expectSameExport(spark, [folder], recipeFile({ corrections, duplicate_key: ['lote'] }));
    expect(metrics.corrections).toEqual({ applied: 2, unused: 1, cells: 3 });
    expect(metrics.rules).toMatchObject({ malformed_row: { total: 4 }, duplicate: { total: 2 } });
    expect(metrics.notices).toContainEqual(expect.objectContaining({ code: 'duplicates_differ' }));
  });
});

describe('the job refuses, and writes nothing', () => {
  let job = '';
  beforeAll(() => {
    job = writeJob(spark, ['--profile', 'by-country', 'rules.quantity_zero=warn', 'quality.max_rejected_ratio=0.4']);
  });

  const after = (line: string) => `${HEADER}\n${ROW}\n${line}\n`;

  test.each<[string, string | Buffer, number, RegExp]>([
    ['a workbook', Buffer.from('PK\x03\x04\x14\0\0\0', 'latin1'), 1, /line 1: this is not plain UTF-8/],
    ['a title above the header', `Entregas\n${after(ROW)}`, 1, /needs a header on the first line/],
    ['Windows-1252', Buffer.from(after(ROW.replace('AB1', 'CAFÉ')), 'latin1'), 1, /line 3: this is not plain UTF-8/],
    ['a line break in a cell', after(ROW.replace('AB1', '"A\nB"')), 1, /line 3: a quoted cell/],
    ['a total', after('Total,,,,,,10,2,'), 1, /line 3: this may be a title, a total/],
    ['rows that all end in a separator', `${HEADER}\n${ROW},\n`, 1, /line 2: .*ragged_rows/],
    ['a combining accent', after(ROW.replace('AB1', 'CAFE\u0301')), 1, /line 3: .* NFC/],
    [
      'an unclear decimal mark',
      after(ROW.replace(',10,', ',15.990,')).replaceAll(',', ';'),
      1,
      /line 3: .*input.decimal/,
    ],
    ['an unclear date order', after(ROW.replace('20250203', '03/02/2025')), 1, /line 3: .*input.date_order/],
    ['a subtotal', `,${HEADER}\n,${ROW}\n*,${ROW}\n`, 1, /line 3: .*subtotals/],
    ['years that may come first', after(ROW.replace('20250203', '25/02/03')), 1, /line 3: .*input.date_order/],
    [
      'half-converted dates',
      after(ROW.replace('20250203', '21/04/2025')).replace('20250203', '2025-03-02 00:00:00'),
      1,
      /line 2: .*swapped_dates/,
    ],
    ['too many rejected rows', after(ROW), 3, /1 of 2 rows is rejected \(50.0%\)/],
    ["a profile's failed check", after(ROW.replace(',2,', ',0,')), 3, /1 row breaks units_positive .* in.csv:3/],
  ])('%s', async (_, content, code, message) => {
    const [path, output] = [spark.newPath('in.csv'), spark.newPath()];
    writeFileSync(path, content);
    const { status, stderr } = await spark.runJob([job, '--input', path, '--output', output]);
    expect(stderr).toMatch(message);
    expect(status).toBe(code);
    expect(existsSync(output)).toBe(false);
  });

  test.for([
    ['as-clean/apostrophe-codes.csv', 'restored_codes'],
    ['as-clean/pandas-float-ids.csv', 'restored_codes'],
    ['as-clean/mojibake.csv', 'restored_codes'],
    ['as-clean/date-daynumber.csv', 'day_numbers'],
    ['as-clean/country-names.csv', 'country_names'],
    ['as-clean/spark-backslash.csv', 'backslashes'],
    ['as-clean/dropped-empty-tail.csv', 'ragged_rows'],
    ['as-clean/sap-material-is-text.csv', 'input.columns.material'],
    ['as-clean/no-header.csv', 'needs a header'],
    ['as-clean/spark-partitioned', 'no partitioned folder'],
    ['as-clean/databricks-folder', 'markers of Databricks'],
    ['doubtful/comma-file-pesos-dollar.csv', 'input.decimal'],
  ])('%s, naming %s', async ([name, cause]) => {
    const refused = await spark.runJob([job, '--input', input(name!), '--output', spark.newPath()]);
    expect(refused).toMatchObject({ status: 1, stderr: expect.stringContaining(cause!) });
  });

  test.each([
    [['--start-date', '20250230'], 2, 'invalid date'],
    [['--country', 'GUA'], 2, 'GUA is no ISO'],
    [[], 2, 'need a path'],
    [['--input', 'absent.csv'], 1, 'absent.csv does not exist'],
  ])('the arguments %j', async (args, status, message) => {
    expect(await spark.runJob([job, ...args])).toMatchObject({ status, stderr: expect.stringContaining(message) });
  });

  test('a recipe for another encoding is refused before there is a job', () => {
    const out = spark.newPath();
    const result = tamiz(['spark-job', 'input.encoding=cp850', '--out', out]);
    expect(result).toMatchObject({ status: 2, stderr: expect.stringContaining('input.encoding=cp850') });
    expect(existsSync(out)).toBe(false);
  });
});
