import { readFileSync } from 'node:fs';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { HEADER, input } from '../support/files';
import { cells, csv, read, readText, refusal, row } from '../support/jobs';

const CLEAN = readFileSync(input('clean.csv'), 'utf8');
const LINES = CLEAN.trimEnd().split('\n');
const clean = await read(input('clean.csv'));
/** More rows than are looked at to detect a file's form. */
const MANY = Array.from({ length: 7000 }, (_, at) => row({ material: `M${at}` })).join('\n');
const withSemicolons = (text: string) => text.replaceAll(',', ';').replaceAll('~', ',');

describe('the examples', () => {
  test('clean.csv is read directly', () => {
    expect(clean).toMatchObject({ direct: true, notices: [], counts: { read: 9, rejected: 4, exported: 5 } });
    expect(clean.values[0]).toEqual(LINES[1]!.split(','));
    expect(clean.rows.map(({ reasons }) => reasons).join()).toBe(
      ',,,duplicate,,quantity_negative,delivery_type_invalid,material_missing,',
    );
  });

  test.for([
    ['excel-spanish.csv', []],
    ['excel-us.csv', []],
    ['sap-unicode.xls', [1]],
    ['sap-list.txt', [1, 11, 13]],
    ['title-and-total.csv', [1, 2, 14, 16]],
    ['two-files-joined.csv', [5]],
    ['typed-by-hand.csv', []],
    ['openpyxl.xlsx', []],
  ] as const)('%s reads as clean.csv', async ([name, skipped]) => {
    expect(await read(input(name))).toMatchObject({ values: clean.values, counts: clean.counts, skipped });
  });

  test('broken-rows.csv loses one row to each fault', async () => {
    const { rows } = await read(input('broken-rows.csv'));
    expect(rows.map(({ line, reasons }) => `${line} ${reasons}`.trim())).toEqual([
      '2',
      ...[4, 5, 6].map((line) => `${line} malformed_row`),
      '7 date_invalid',
      '8 id_damaged',
      '9 unit_unknown;price_invalid',
      '10',
      '11',
    ]);
    expect(rows[0]!.values[5]).toBe('AB200114\ncaja grande');
    expect(rows[3]!.raw).toBe('GT,20250203,70010001,0041207,ZPRE,"AB200117,10,1,CS');
  });

  test('a setting settles an ambiguous file', async () => {
    const date = async (date_order: 'dmy' | 'mdy') =>
      (await read(input('ambiguous-dates.csv'), { input: { date_order } })).values[0]![1];
    const price = async (decimal: 'point' | 'comma') =>
      (await read(input('ambiguous-numbers.csv'), { input: { decimal } })).values[0]![6];
    expect([await date('dmy'), await date('mdy')]).toEqual(['20250203', '20250302']);
    expect([await price('point'), await price('comma')]).toEqual(['15.99', '15990']);
  });
});

describe('encodings', () => {
  const forms = ['utf-8', 'utf-16le', 'utf-16be', 'utf-32le'].flatMap((name) => [
    [name, true] as const,
    [name, false] as const,
  ]);
  test.for([...forms, ['windows-1252', false] as const])('%s, byte-order mark: %s', async ([encoding, addBOM]) => {
    expect(await readText(iconv.encode(CLEAN, encoding, { addBOM }))).toMatchObject({
      values: clean.values,
      codes: [],
    });
  });

  test('rows appended to a UTF-16 file in another encoding are rejected, not skipped', async () => {
    const bytes = Buffer.concat([iconv.encode(CLEAN, 'utf-16'), Buffer.from(`${row()}\n`)]);
    expect((await readText(bytes)).rows.at(-1)).toMatchObject({ line: 11, reasons: 'malformed_row' });
  });

  test('a legacy byte deep in UTF-8 spoils neither itself nor the rest', async () => {
    const start = Buffer.from(csv(row({ material: 'AÑO' }), MANY));
    const { values, codes } = await readText(Buffer.concat([start, Buffer.from(row({ material: 'CAFÉ' }), 'latin1')]));
    expect([values[0]![5], values.at(-1)![5], codes]).toEqual(['AÑO', 'CAFÉ', ['encoding_mixed']]);
  });

  test.for(['cp850', 'macintosh', 'windows-1251', 'gbk'])(
    '%s gets a notice, and its setting reads it',
    async (encoding) => {
      const material = { 'windows-1251': 'Молоко', gbk: '冈涧碱茨' }[encoding] ?? 'CAFÉ PIÑA limón';
      const bytes = iconv.encode(csv(row({ material })), encoding);
      expect((await readText(bytes)).codes).toEqual(['encoding_doubtful']);
      expect(await readText(bytes, { input: { encoding } })).toMatchObject({
        values: [cells({ material })],
        codes: [],
      });
    },
  );
});

describe('layouts', () => {
  test.for([
    ['CRLF', CLEAN.replaceAll('\n', '\r\n')],
    ['no last line end', CLEAN.trimEnd()],
    ['blank lines at the end', `${CLEAN}\n\n`],
    ['a byte-order mark', `\ufeff${CLEAN}`],
    ['semicolons', CLEAN.replaceAll(',', ';')],
    ['tabs', CLEAN.replaceAll(',', '\t')],
    ['pipes', CLEAN.replaceAll(',', '|')],
    ['quotes on every cell', LINES.map((line) => `"${line.replaceAll(',', '","')}"`).join('\n')],
  ])('a file with %s needs no repair', async ([, text]) => {
    expect(await readText(text!)).toMatchObject({ values: clean.values, lines: clean.lines, direct: true, codes: [] });
  });

  const table = (around: [string[], string[]]) => [...around[0], ...LINES, ...around[1]].join('\n');
  test.for<[string, string, number[]]>([
    ['mixed line ends', LINES.map((line, at) => line + ['\n', '\r\n', '\r', '\r\r\n'][at % 4]).join(''), []],
    ['an end-of-file mark', `${CLEAN}\x1a`, []],
    ['separator-only rows', LINES.join('\n,,,,,,,,\n \n'), []],
    ['a separator after each row', [HEADER, ...LINES.slice(1).map((line) => `${line},`)].join('\n'), []],
    ['each row saved as one cell', LINES.map((line) => `"${line}"`).join('\n'), []],
    ['padding with another separator', LINES.join(';;\n'), []],
    ['a line of report parameters', table([['Sociedad:,GT,Desde:,20250101,Hasta:,20250630,Centro:,1000'], []]), [1]],
    ['sums that SAP marks with stars', [...LINES.map((line) => `,${line}`), '*,GT,,,,,,10,1,CS'].join('\n'), [11]],
    ['a PowerShell preamble', table([['#TYPE System.Data.DataRow'], []]), [1]],
    ['a title with an open quote', table([['"Entregas; mayo'], []]), [1]],
    ['a row count', table([[], ['', '(9 rows affected)']]), [12]],
    ['unlabelled sums', table([[], [',,,,,,955162.1,2460,']]), [11]],
    ['a subtotal', LINES.toSpliced(3, 0, 'Total GT,,,,,,1250.5,15,').join('\n'), [4]],
    [
      'a Markdown frame',
      LINES.toSpliced(1, 0, '---,---')
        .map((line) => `| ${line.replaceAll(',', ' | ')} |`)
        .join('\n'),
      [],
    ],
  ])('%s', async ([, text, skipped]) => {
    expect(await readText(text)).toMatchObject({ values: clean.values, skipped });
  });

  test('a total far below the top is skipped, and lines stay right', async () => {
    const { lines, skipped } = await readText(csv(MANY, 'Total,,,,,,70000,7000,', row()));
    expect([lines.length, lines.at(-1), skipped]).toEqual([7001, 7003, [7002]]);
  });

  test('a joined file may bring its columns in another order', async () => {
    const reversed = LINES.map((line) => line.split(',').reverse().join()).join('\n');
    expect((await readText(CLEAN + reversed)).values).toEqual([...clean.values, ...clean.values]);
  });

  test.for([
    'GT,20250203,700',
    'CS,1,10',
    row() + HEADER,
    row().replaceAll(',', ';'),
    row().replaceAll(',', ' '),
    row({ pais: '#GT' }),
    row({ pais: 'Total' }),
    row({ material: 'TOTAL 500', tipo_entrega: '' }),
    row({ material: 'COLGATE TOTAL', fecha_proceso: '', transporte: '', ruta: '', tipo_entrega: '' }),
    ',,,,,AB200114,10,1,CS',
    `${row()},x`,
  ])('the last line %s might be a delivery, so it is rejected', async (line) => {
    expect(await readText(`${CLEAN}${line}\n`)).toMatchObject({ counts: { read: 10, rejected: 5 }, skipped: [] });
  });

  test('a stray quote in each of two rows does not join them, and a wrapped cell stays whole', async () => {
    const strays = await readText(csv(row({ material: '"A' }), row({ material: 'TUBO 3"' })));
    expect(strays.rows.map(({ reasons }) => reasons)).toEqual(['malformed_row', '']);
    const wrapped = await readText(csv(row({ material: '"caja\n1,2,PE,4"' })));
    expect(wrapped.values).toEqual([cells({ material: 'caja\n1,2,PE,4' })]);
  });

  test('an unclosed quote costs its own line, however much follows', async () => {
    const { counts, rows } = await readText(csv(row({ material: '"A' }), MANY, row({ material: 'TUBO 3"' })));
    expect(counts).toMatchObject({ read: 7002, rejected: 1 });
    expect(rows.at(-1)).toMatchObject({ line: 7003, values: cells({ material: 'TUBO 3"' }) });
  });
});

describe('headers', () => {
  const under = (header: string) => CLEAN.replace(HEADER, header);
  test.for([
    'PAÍS, Fecha de proceso ,Transporte,RUTA,Tipo de Entrega,Material,Precio,Cantidad,Unidad',
    'Country,Process Date,Transport,Route,Delivery Type,Material,Price,Quantity,Unit',
    'country_code,processDate,transport_id,route_id,delivery_type,SKU,Price (USD),Qty,UOM',
    'Cód. País,"Fecha\nproceso",Nº Transporte,Ruta,Tipo-Entrega,Código material,Precio,Cant.,Unidad de medida',
  ])('%s', async (header) => {
    expect((await readText(under(header))).values).toEqual(clean.values);
  });

  test('other columns are ignored and named, unless duplicate_key adds them', async () => {
    const text = LINES.map((line, at) => (at ? `${at},${line},L${at}` : `,${line},Lote`)).join('\n');
    const { values, counts, notices } = await readText(text);
    expect([values, counts]).toEqual([clean.values, clean.counts]);
    expect(notices).toMatchObject([
      { code: 'columns_ignored', params: { columns: '#1, Lote' } },
      { code: 'duplicates_differ', params: { count: 1, columns: '#1, Lote' } },
    ]);
    expect((await readText(text, { duplicate_key: ['lote'] })).counts.exported).toBe(6);
  });

  test('an unknown or repeated heading needs a mapping', async () => {
    const unknown = CLEAN.replace('precio', 'Monto final');
    expect((await refusal(readText(unknown))).message).toMatch(/precio.*Monto final.*input\.columns\.precio/);
    expect((await readText(unknown, { input: { columns: { precio: 'monto final' } } })).values).toEqual(clean.values);
    const twice = LINES.map((line, at) => `${at ? 5 : 'Precio'},${line}`).join('\n');
    expect((await refusal(readText(twice))).code).toBe('column_repeated');
    expect((await readText(twice, { input: { columns: { precio: '#8' } } })).values).toEqual(clean.values);
  });

  test('a file with no header keeps its first row, and in another order needs a mapping', async () => {
    expect(await readText(LINES.slice(1).join('\n'))).toMatchObject({ values: clean.values, codes: ['no_header'] });
    const reversed = LINES.slice(1)
      .map((line) => line.split(',').reverse().join())
      .join('\n');
    expect((await refusal(readText(reversed))).code).toBe('columns_missing');
    const columns = Object.fromEntries(HEADER.split(',').map((header, at) => [header, `#${9 - at}`]));
    expect((await readText(reversed, { input: { columns } })).values).toEqual(clean.values);
  });
});

describe('notation is decided on the whole file', () => {
  test('one decimal comma at the end settles the first row', async () => {
    const { values } = await readText(withSemicolons(csv(row({ precio: '15.990' }), MANY, row({ precio: '1~5' }))));
    expect([values[0]![6], values.at(-1)![6]]).toEqual(['15990', '1.5']);
  });

  test('one month-first date at the end settles the first row', async () => {
    const text = csv(row({ fecha_proceso: '03/02/2025' }), MANY, row({ fecha_proceso: '04/21/2025' }));
    expect((await readText(text)).values[0]![1]).toBe('20250302');
  });

  test('with no evidence, a comma-separated file has a decimal point and dotted dates are day first', async () => {
    const { values } = await readText(csv(row({ precio: '15.990', cantidad: '"1,200"', fecha_proceso: '03.02.2025' })));
    expect(values).toEqual([cells({ precio: '15.99', cantidad: '1200' })]);
  });

  test('a slip is rejected with a notice, and a real mixture is asked about', async () => {
    const prices = (...list: string[]) => readText(withSemicolons(csv(...list.map((precio) => row({ precio })))));
    const slip = await prices('1.250', '2.5', ...Array(9).fill('1~5'));
    expect([slip.values[0]![6], slip.rows[1]!.reasons, slip.codes]).toEqual([
      '1250',
      'price_invalid',
      ['notation_mixed'],
    ]);
    expect((await refusal(prices('1.250', '2.5', '1~5', '3~5'))).code).toBe('decimal_mixed');
    const dates = ['03/02/2025', '21/04/2025', '04/22/2025'].map((fecha_proceso) => row({ fecha_proceso }));
    expect((await refusal(readText(csv(...dates)))).code).toBe('date_order_mixed');
  });
});
