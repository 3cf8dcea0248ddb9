import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { inspect } from '../../electron/pipeline/read/inspect';
import { findSources } from '../../electron/pipeline/sources/sources';
import { jobOf } from '../../electron/pipeline/settings/resolve';
import { HEADERS } from '../../shared/parsing/fields';
import { HEADER, input } from '../support/files';
import { cells, csv, read, readText, refusal, row, workspace } from '../support/jobs';
import { dateCell, paddedCell, workbook, zipOf, type SheetCell } from '../support/workbook';

const TITLES = [...HEADERS];
const sheetRow = (changes: Record<number, SheetCell>) => Object.assign<SheetCell[], object>(cells(), changes);

describe('workbooks', () => {
  test('cells are read by their type, and lines are the rows of the sheet', async () => {
    const rows = [
      ['Entregas de febrero'],
      [],
      TITLES,
      sheetRow({ 1: dateCell(45691.75), 2: 70010001, 3: paddedCell(41207), 6: 0.1 + 0.2, 7: 1.125 }),
      [],
      sheetRow({
        1: 20250203,
        5: { attributes: 't="inlineStr"', xml: '<is><r><t>A&amp;</t></r><r><t>B</t></r></is>' },
        6: { attributes: '', xml: '<f>2*5</f><v>10</v>' },
      }),
      sheetRow({ 5: 1234567890123456e3, 6: { attributes: 't="e"', xml: '<v>#N/A</v>' } }),
      ['Total', null, null, null, null, null, 10.3],
    ];
    const found = await readText(workbook({ Hoja1: rows }));
    expect(found.values.slice(0, 2)).toEqual([cells({ precio: '0.3', cantidad: '1.125' }), cells({ material: 'A&B' })]);
    expect([found.rows[2]!.reasons, found.lines, found.skipped]).toEqual([
      'price_invalid;id_damaged',
      [4, 6, 7],
      [1, 8],
    ]);
  });

  test('dates of the 1904 system', async () => {
    const book = workbook({ Hoja1: [TITLES, sheetRow({ 1: dateCell(45691 - 1462) })] }, { from1904: true });
    expect((await readText(book)).values).toEqual([cells()]);
  });

  test('a decimal comma in text cells leaves number cells as they are', async () => {
    const book = workbook({ Hoja1: [TITLES, sheetRow({ 6: 1.125 }), sheetRow({ 6: '1.250,5' })] });
    expect((await readText(book)).values.map((values) => values[6])).toEqual(['1.125', '1250.5']);
    const doubtful = workbook({ Hoja1: [TITLES, sheetRow({ 6: 1.5 }), sheetRow({ 6: '1.250' })] });
    expect((await refusal(readText(doubtful))).code).toBe('decimal_ambiguous');
  });

  test('a second header on the sheet moves the amounts too', async () => {
    const second = [TITLES, sheetRow({ 6: 1.125 })].map((one) => one.toReversed());
    const book = workbook({ Hoja1: [TITLES, sheetRow({ 6: '2,5' }), ...second] });
    expect((await readText(book)).values.map((values) => values[6])).toEqual(['2.5', '1.125']);
  });

  test('the sheet with deliveries is found, and several need a choice', async () => {
    const [Enero, Febrero] = ['A', 'B'].map((material) => [TITLES, cells({ material })]) as [string[][], string[][]];
    expect(await readText(workbook({ Notas: [['Leer primero']], Enero }))).toMatchObject({
      values: [Enero[1]],
      codes: ['sheets_ignored'],
    });
    expect((await readText(workbook({ Enero, Febrero }, { hidden: 'Enero' }))).values).toEqual([Febrero[1]]);
    const both = workbook({ Enero, Febrero });
    expect((await refusal(readText(both))).message).toMatch(/Enero, Febrero.*input\.sheet/);
    for (const sheet of ['febrero', '2'])
      expect((await readText(both, { input: { sheet } })).values).toEqual([Febrero[1]]);
    expect((await refusal(readText(both, { input: { sheet: 'Marzo' } }))).code).toBe('sheet_missing');
  });
});

describe('several files', () => {
  const files = () => {
    const { root, write } = workspace();
    write('in [1]/a.csv', csv(row({ precio: '1.5' }), row({ material: 'A' })));
    write(
      'in [1]/b.csv.gz',
      gzipSync(
        csv(row({ material: 'B' }), row({ precio: '1~50' }))
          .replaceAll(',', ';')
          .replace('~', ','),
      ),
    );
    write('in [1]/c.csv', csv(row({ material: 'C' }), 'Total,,,,,,10,1,', row({ material: 'B' })));
    write('in [1]/d.xlsx', workbook({ Hoja1: [TITLES, cells({ material: 'C' })] }));
    write('in [1]/e.csv', csv(row({ material: 'A' })));
    write('in [1]/~$d.xlsx', 'lock');
    write('in [1]/notes.pdf', '%PDF-');
    return root;
  };
  const places = ({ rows }: Awaited<ReturnType<typeof read>>) =>
    rows.map(({ file, line, twin }) => `${file}:${line}${twin ? `=${twin}` : ''}`).join(' ');

  test('each file of a folder has its own form, and duplicates are found across them', async () => {
    const found = await read(join(files(), 'in [1]'));
    expect(places(found)).toBe(
      'a.csv:2 a.csv:3 b.csv.gz:2 b.csv.gz:3=a.csv:2 c.csv:2 c.csv:4=b.csv.gz:2 d.xlsx:2=c.csv:2 e.csv:2=a.csv:3',
    );
    expect(found.notices[0]).toMatchObject({ code: 'files_ignored', params: { names: 'notes.pdf' } });
  });

  test('a glob takes its matches in order, and a file named twice is read once', async () => {
    const folder = join(files(), 'in [1]');
    expect(places(await read([join(folder, 'e.csv'), join(folder, '*.csv')]))).toBe(
      'e.csv:2 a.csv:2 a.csv:3=e.csv:2 c.csv:2 c.csv:4',
    );
    expect((await refusal(read(join(folder, '*.tsv')))).code).toBe('glob_empty');
    expect((await refusal(read(workspace().root))).code).toBe('folder_empty');
  });

  test('a later file that turns out to need repair is read again', async () => {
    const { root, write } = workspace();
    const many = Array.from({ length: 7000 }, (_, at) => row({ material: `M${at}` })).join('\n');
    write('a.csv', csv(row()));
    write('b.csv', csv(many, '', row()));
    write('c.csv', csv(many, 'GT,20250203'));
    const { rows, counts } = await read(root);
    expect(counts).toMatchObject({ read: 14003, exported: 7001 });
    expect([rows[7001], rows.at(-1)]).toMatchObject([
      { file: 'b.csv', line: 7003, twin: 'a.csv:2' },
      { file: 'c.csv', line: 7002, reasons: 'malformed_row' },
    ]);
  });
});

describe('refusals', () => {
  const bytes = (text: string) => Buffer.from(text, 'latin1');
  const packed = gzipSync(csv(row()));
  const megabyte = 'x'.repeat(2 ** 20);
  test.for<[string, string | Uint8Array, RegExp]>([
    ['a damaged old workbook', bytes('\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1\0\0'), /damaged.*save it as \.xlsx/],
    ['a PDF', '%PDF-1.7\n', /PDF.*Export the data/],
    ['a web page', '<html><p>Inicie sesión</p></html>', /no table/],
    ['JSON', '[{"pais": "GT"}]', /JSON/],
    ['a ZIP archive without inputs', zipOf({ 'a.pdf': '%PDF-' }), /holds no/],
    ['other binary data', bytes('\x01\x02\x03\x9f\x04'.repeat(50)), /binary file/],
    ['only blank lines', '\ufeff \r\n\r\n', /is empty/],
    ['a gzip file cut short', packed.subarray(0, -12), /damaged or cut short/],
    ['a workbook cut short', readFileSync(input('openpyxl.xlsx')).subarray(0, 2000), /damaged or cut short/],
    ['a line over 1 MB', csv(row(), row({ material: megabyte })), /line 3: the record is over 1 MB/],
    ['a late line over 1 MB', csv(`${row()}\n`.repeat(9000) + row({ material: megabyte })), /line 9002: the record/],
    [
      'a quoted cell over 1 MB',
      csv(row({ material: `"${`${'x'.repeat(999)}\n`.repeat(1100)}"` })),
      /line 2: the record/,
    ],
    ['1,001 columns', `${HEADER}${',x'.repeat(992)}\n`, /1,001 columns/],
  ])('%s', async ([, content, message]) => {
    const error = await refusal(readText(content));
    expect([error.exitCode, error.message]).toEqual([1, expect.stringMatching(message)]);
  });

  test('a gzip file that expands over 200 times and past 1 GB', async () => {
    const member = gzipSync(`${row()}\n`.repeat(200_000));
    const bomb = Buffer.concat([gzipSync(csv()), ...Array(120).fill(member)]);
    expect((await refusal(readText(bomb))).code).toBe('archive_too_large');
  });

  test('a workbook that declares as much', async () => {
    const book = Buffer.from(workbook({ Hoja1: [TITLES] }));
    const sizeOfFirstPart = book.indexOf('PK\x01\x02') + 24;
    book.writeUInt32LE(2 ** 31, sizeOfFirstPart);
    expect((await refusal(readText(book))).code).toBe('archive_too_large');
  });
});

test('inspecting a file shows what was detected, even where it cannot be read', async () => {
  const look = async (path: string) => inspect((await findSources([path]))[0]!, jobOf({}).settings);
  expect(await look(input('excel-spanish.csv'))).toMatchObject({
    encoding: 'windows-1252',
    delimiter: ';',
    headerLine: 2,
    positions: { pais: 0, unidad: 8 },
    problem: null,
  });
  expect(await look(workspace().write('in.csv', csv(row()).replace('precio', 'valor')))).toMatchObject({
    positions: { pais: 0, precio: null },
    rawLines: [{ line: 1 }, { line: 2, text: row() }],
    problem: { code: 'columns_missing' },
  });
});
