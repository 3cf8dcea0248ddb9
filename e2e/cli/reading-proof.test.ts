// Files that look like something that Tamiz repairs, and are not; and the repairs, where the file proves them.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { strToU8, Zip, ZipPassThrough } from 'fflate';
import { describe, expect, test } from 'vitest';
import { HEADERS } from '../../shared/parsing/fields';
import { tamiz, tamizJson } from '../support/cli';
import { csvRowsUnder, HEADER, input } from '../support/files';
import { cells, csv, exportTo, read, readText, refusal, row, workspace } from '../support/jobs';
import { storedIn } from '../support/stored';
import { dateCell, timeCell, workbook, zipOf, type SheetCell } from '../support/workbook';

const TITLES = [...HEADERS];
const sheetRow = (changes: Record<number, SheetCell>) => Object.assign<SheetCell[], object>(cells(), changes);
const withComma = (text: string) => text.replaceAll(',', ';').replaceAll('~', ',');

describe('the examples, through the built command', () => {
  const example = (name: string) => {
    const folder = input(`overreach/${name}`);
    return join(
      folder,
      readdirSync(folder).find((file) => file.startsWith('input'))!,
    );
  };
  function resultOf(path: string, ...settings: string[]) {
    const { output } = workspace();
    const { rows, rules, notices, skipped_lines: skipped } = tamizJson(['run', path, ...settings, '--output', output]);
    return { rows, rules, notices, skipped, exported: rows.exported ? csvRowsUnder(join(output, 'processed')) : [] };
  }
  const asClean = (name: string, ...settings: string[]) => {
    const { rows, exported } = resultOf(input(`overreach/${name}/clean.csv`));
    expect(resultOf(example(name), ...settings)).toMatchObject({ rows, exported });
  };
  const asks = (name: string, question: RegExp, ...settings: string[]) =>
    expect(tamiz(['run', example(name), '--dry-run', ...settings])).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(question),
    });

  const OTHERS: Record<string, (name: string) => void> = {
    'day-numbers-overreach': (name) => expect(resultOf(example(name)).rules.date_invalid.total).toBe(1),
    'day-numbers-swapped': (name) => asClean(name, 'input.date_order=dmy'),
    'half-converted-amounts': (name) =>
      expect(resultOf(example(name)).notices).toMatchObject([{ code: 'amounts_half_converted' }]),
    'next-sheet-overreach': (name) => (
      asks(name, /Entregas, Anuladas.*input\.sheet/),
      asClean(name, 'input.sheet=Entregas')
    ),
    'parts-decimal': (name) => (asks(name, /part-1\.csv.*input\.decimal/), asClean(name, 'input.decimal=comma')),
    'subtotal-overreach'(name) {
      expect(resultOf(example(name))).toMatchObject({ rows: { read: 2 }, rules: { marked_as_total: { primary: 1 } } });
      for (const overruled of ['rules.marked_as_total=off', 'input.assume.subtotals=false']) asClean(name, overruled);
    },
    'swap-overreach': (name) => (
      asks(name, /swapped_dates/, 'input.date_order=dmy'),
      asClean(name, 'input.assume.swapped_dates=false')
    ),
    'total-in-code-column'(name) {
      asClean(name);
      expect(resultOf(example(name)).skipped).toEqual([
        { file: 'input.csv', line: 4, reason: 'subtotal', text: expect.stringContaining('Total,1270.5') },
      ]);
    },
  };
  test.for(readdirSync(input('overreach')))('%s', (name) => (OTHERS[name] ?? asClean)(name));
});

describe('subtotals', () => {
  const one = (material: string, precio: string, cantidad: string, mark = '') =>
    `${row({ material, precio, cantidad })},${mark}`;
  const fates = async (...lines: string[]) => {
    const { rows, skipped } = await readText([`${HEADER},`, ...lines].join('\n'));
    return lines
      .map((_, at) => (skipped.includes(at + 2) ? 'skipped' : rows.find(({ line }) => line === at + 2)?.reasons))
      .join();
  };

  test('are skipped at every level, by any mark, where they add up', async () => {
    const lines = [
      one('A', '1.5', '1'),
      one('A', '2', '2'),
      one('Total A', '3.5', '3'),
      one('B', '4', '5'),
      one('B', '4', '5', '*'),
      one('', '7.5', '8', '**'),
      one('Total general', '', '8'),
    ];
    expect(await fates(...lines)).toBe(',,skipped,,skipped,skipped,skipped');
  });

  test('a mark without a sum rejects, and a word in a code does not', async () => {
    const lines = [
      one('A', '10', '1'),
      one('B', '10', '1', '*'),
      one('TOTAL', '10', '2'),
      one('COLGATE TOTAL', '7', '1'),
      one('C', '0', '1'),
      one('D', '0', '2'),
      one('E', '0', '3', 'Total'),
    ];
    expect(await fates(...lines)).toBe(',marked_as_total,marked_as_total,,,,marked_as_total');
  });

  test.for([
    ['SUM(H2:H3)', [2, 3]],
    ['SUBTOTAL(9,$H$2:$H$3)', [2, 3]],
    ['SUM(G2:G3)', [2, 3, 4]],
    ['SUM(H2:H9)', [2, 3, 4]],
    ['SUM(H2:H3)*2', [2, 3, 4]],
    ['SUM(Otra!H2:H3)', [2, 3, 4]],
  ] as const)('the formula %s leaves the rows %j', async ([formula, lines]) => {
    const sum = sheetRow({ 7: { attributes: '', xml: `<f>${formula}</f><v>2</v>` } });
    expect((await readText(workbook({ Hoja1: [TITLES, cells(), cells({ material: 'B' }), sum] }))).lines).toEqual(
      lines,
    );
  });

  test('a label is no product, and a note is a mark only where it says subtotal', async () => {
    const labels = ['Total AB1', 'TOTAL RUTA', 'TOTAL 0041207', 'SUBTOTAL A'].map((label, at) =>
      one(label, '10', `${at + 1}`),
    );
    expect(await fates(...labels)).toBe(labels.map(() => 'marked_as_total').join());
    const noted = await readText(
      [`${HEADER},Nota`, one('A', '1', '1', 'Total'), one('B', '2', '2'), one('B', '3', '3', 'Subtotal')].join('\n'),
    );
    expect([noted.counts.exported, noted.skipped]).toEqual([2, [4]]);
  });

  test('a row that is only marked stays rejected when its saved view is exported', async () => {
    const { root, output, write } = workspace();
    const sheet = join(root, 'review.xlsx');
    tamizJson([
      'run',
      write('in.csv', `${HEADER},\n${one('A', '10', '1', '*')}`),
      '--output',
      output,
      '--review',
      sheet,
    ]);
    expect(tamizJson(['run', sheet, '--output', output, 'output.existing=update']).rows).toMatchObject({
      rejected: 1,
      exported: 0,
    });
  });

  test('a mark or a note far down a sheet, in a column that its top lacks, is seen', async () => {
    const many = Array.from({ length: 12_000 }, (_, at) => cells({ material: `M${at}` }));
    const found = await readText(
      workbook({
        Hoja1: [TITLES, ...many, [...cells({ precio: '20', cantidad: '2' }), '*'], [...Array(10).fill(''), 'Revisado']],
      }),
    );
    expect([found.counts.read, found.skipped]).toEqual([12_000, [12_002, 12_003]]);
  });

  test('a recipe still holds 46 rules of its own', async () => {
    const rules = Array.from({ length: 46 }, (_, at) => [
      `rule_${at}`,
      { require: { units: { max: String(65 - at - 1) } } },
    ]);
    const { output, write } = workspace();
    await exportTo(output, write('in.csv', csv(row(), row())), { own_rules: Object.fromEntries(rules) });
    expect((await storedIn(output)).rejected.map(({ all_reasons }) => all_reasons)).toEqual(['rule_45', 'rule_45']);
  });
});

describe('codes with marks', () => {
  const dotted = [
    row({ transporte: '70.010.001', material: '101.001', precio: '1~5' }),
    row({ transporte: '70.010.002', material: '102.000' }),
  ];
  const codesOf = ({ rows }: Awaited<ReturnType<typeof read>>) =>
    rows.map(({ values, reasons }) => reasons || `${values[2]} ${values[5]}`);
  const asTyped = ['70.010.001 101.001', '70.010.002 102.000'];

  test('stay as typed beside a decimal point, and in a workbook', async () => {
    expect(codesOf(await readText(csv(...dotted).replace('~', '.')))).toEqual(asTyped);
    expect(
      (await readText(workbook({ Hoja1: [TITLES, cells({ material: '101.001', precio: '1,5' })] }))).values[0]![5],
    ).toBe('101.001');
    expect(codesOf(await readText(csv(row({ material: '101.000', ruta: '10.0' }))))).toEqual(['70010001 101.000']);
  });

  test('are asked about beside a decimal comma, column by column', async () => {
    const text = withComma(csv(...dotted));
    expect((await refusal(readText(text))).message).toMatch(/70\.010\.001.*input\.code_marks\.transporte/);
    expect((await refusal(readText(text, { input: { code_marks: { transporte: 'remove' } } }))).message).toMatch(
      /code_marks\.material/,
    );
    const answered = (transporte: 'keep' | 'remove') =>
      readText(text, { input: { code_marks: { transporte, material: 'keep' } } });
    expect(codesOf(await answered('remove'))).toEqual(['70010001 101.001', '70010002 102.000']);
    expect(codesOf(await answered('keep'))).toEqual(asTyped);
  });
});

describe('dates', () => {
  const dated = (...dates: string[]) =>
    csv(...dates.map((date, at) => row({ fecha_proceso: date, material: `M${at}` })));
  const datesOf = async (...dates: string[]) => (await readText(dated(...dates))).values.map((values) => values[1]);

  test('day numbers are of the years 2000 to 2068, and not a day, month and year run together', async () => {
    expect(await datesOf('36525', '36526', '45691', '61728', '61729')).toEqual([
      '',
      '20000101',
      '20250203',
      '20681231',
      '',
    ]);
    expect(await datesOf('40425', '50425')).toEqual(['', '']);
  });

  test.for([
    ['day_numbers', ['45691', '45701'], '2025-02-03 to 2025-02-13'],
    ['short_years', ['31/12/69', '13/01/99'], '1969-12-31 to 1999-01-13'],
    ['swapped_dates', ['45718', '45749', '13/02/2025'], '2025-02-03 to 2025-02-13'],
  ] as const)('the notice %s gives the first and the last', ([code, dates, span]) => {
    const { notices } = tamizJson([
      'run',
      workspace().write('in.csv', dated(...dates)),
      'input.date_order=dmy',
      '--dry-run',
    ]);
    expect(notices).toContainEqual({ code, message: expect.stringContaining(span) });
  });

  test('a part with dotted dates is asked about where its sibling has the month first', async () => {
    const { root, write } = workspace();
    write('a.csv', dated('02.13.2025'));
    write('b.csv', dated('02.03.2025'));
    expect((await refusal(read(root))).code).toBe('date_order_ambiguous');
  });
});

describe('a second sheet', () => {
  const first = [TITLES, cells()];
  const more = [cells({ material: 'B' })];

  test.for(['Entregas (2)', 'Entregas 2', 'Entregas cont.'])('named %s goes on from the first', async (name) => {
    expect((await readText(workbook({ Entregas: first, [name]: more }))).lines).toEqual([2, 3]);
  });

  test.for<[string, Record<string, SheetCell[][]>]>([
    ['another name', { Entregas: first, Hoja2: more }],
    ['a title', { Hoja1: first, Hoja2: [['Anuladas'], ...more] }],
    ['a sheet between', { Hoja1: first, Notas: [['Leer']], Hoja2: more }],
  ])('with %s is asked about, and read where all are wanted', async ([, sheets]) => {
    expect((await refusal(readText(workbook(sheets)))).code).toBe('sheet_ambiguous');
    expect((await readText(workbook(sheets), { input: { sheet: '*' } })).values.at(-1)).toEqual(more[0]);
  });

  test('whose columns have moved is asked about, and never read out of place', async () => {
    const book = workbook({ Hoja1: first, Hoja2: [['', ...more[0]!]] });
    expect((await refusal(readText(book))).code).toBe('sheet_ambiguous');
    expect((await refusal(readText(book, { input: { sheet: '*' } }))).code).toBe('sheet_misfit');
    expect((await readText(book, { input: { sheet: 'Hoja1' } })).codes).toEqual(['sheets_ignored']);
  });

  test('with headings of its own is never read under those of the first', async () => {
    const book = workbook({ Hoja1: first, Hoja2: [[...'ABCDEFGHI'], ...more] });
    expect((await refusal(readText(book))).code).toBe('sheet_ambiguous');
    expect((await refusal(readText(book, { input: { sheet: '*' } }))).message).toMatch(/\(Hoja2\) lacks/);
  });
});

describe('an archive', () => {
  const filesOf = async (...names: string[]) => {
    const parts = names.map((name, at) => [name, /LEEME/.test(name) ? 'Entregas' : csv(row({ material: `M${at}` }))]);
    return (await readText(zipOf(Object.fromEntries(parts)))).rows.map(({ file }) => file);
  };

  test('is read like the folder that it unpacks to', async () => {
    expect(await filesOf('./a.csv', 'pais=GT/b.csv', 'otros/c.csv', '_temporary/0/d.csv')).toEqual([
      'a.csv',
      'pais=GT/b.csv',
    ]);
    expect(await filesOf('out/a.csv', 'out/_temporary/b.csv', 'out/otros/c.csv')).toEqual(['out/a.csv']);
    expect(await filesOf('LEEME.txt', 'enero/a.csv', 'febrero/b.csv', 'respaldo/c.csv', '_temporary/d.csv')).toEqual([
      'enero/a.csv',
      'febrero/b.csv',
    ]);
  });

  /** With other values in the two bytes at `offset` of the member's entry in the directory. */
  function patched(name: string, offset: number, value: number) {
    const chunks: Uint8Array[] = [];
    const [zip, member] = [new Zip((_, chunk) => chunks.push(chunk)), new ZipPassThrough(name)];
    zip.add(member);
    member.push(strToU8(csv(row())), true);
    zip.end();
    const bytes = Buffer.concat(chunks);
    bytes.writeUInt16LE(value, bytes.indexOf('PK\x01\x02') + offset);
    return bytes;
  }

  test('may have names in UTF-8 without saying so', async () => {
    expect((await readText(patched('año.csv', 8, 0))).rows[0]!.file).toBe('año.csv');
  });

  test('in Deflate64 is refused by that name', async () => {
    expect((await refusal(readText(patched('a.csv', 10, 9)))).message).toMatch(/Deflate64.*Extract it/);
  });
});

describe("a workbook's cells", () => {
  test('keep their time in a kept column, and only their day in the date', async () => {
    const at = (serial: number) => [...sheetRow({ 1: dateCell(serial) }), dateCell(serial), timeCell(serial % 1)];
    const { output, write } = workspace();
    const book = workbook({
      Hoja1: [[...TITLES, 'Salida', 'Hora'], at(45691.4375), at(45691.99999999), at(45691), at(45691)],
    });
    await exportTo(output, write('in.xlsx', book), { keep_columns: ['Salida', 'Hora'] });
    const { clean, rejected } = await storedIn(output);
    expect(clean.slice(0, 1)).toMatchObject([
      { fecha_proceso: '20250203', Salida: '2025-02-03 10:30:00', Hora: '10:30:00' },
    ]);
    expect([clean.length, rejected]).toMatchObject([
      3,
      [{ fecha_proceso: '2025-02-03', Salida: '2025-02-03', Hora: '00:00:00' }],
    ]);
  });

  test('may have references in lower case', async () => {
    const book = workbook({ Hoja1: [TITLES, cells()] }, { letters: 'abcdefghi' });
    expect((await readText(book)).values).toEqual([cells()]);
  });
});
