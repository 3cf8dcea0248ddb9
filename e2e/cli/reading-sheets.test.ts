// A worksheet's ordinary rows pass as lines of text, and its others through the sorter. Both must read alike.
import { utimesSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { unzipSync, zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { Dataset } from '../../electron/pipeline/dataset/dataset';
import { jobOf } from '../../electron/pipeline/settings/resolve';
import { KeptWorkbooks } from '../../electron/pipeline/sheets/workbooks';
import { findSources } from '../../electron/pipeline/sources/sources';
import { HEADERS } from '../../shared/parsing/fields';
import type { Recipe } from '../../shared/settings/schema';
import { cells, csv, read, readText, refusal, row, rowsOf, workspace } from '../support/jobs';
import { DEPTH, SEED } from '../support/trials';
import { dateCell, paddedCell, savedAs, workbook, type SheetCell } from '../support/workbook';

const anyRow = fc.tuple<SheetCell[]>(
  fc.constantFrom('GT', 'GT', ' sv', null),
  fc.constantFrom<SheetCell>(
    dateCell(45691),
    dateCell(45702),
    dateCell(45702.5),
    dateCell(99999),
    20250203,
    '2025-02-30',
    '2025-02-14 10:30:00',
    '14/02/2025',
  ),
  fc.constantFrom<SheetCell>(70010001, '0701', 1e16, null),
  fc.constantFrom<SheetCell>(paddedCell(41207), 'Ñu', null),
  fc.constantFrom('ZPRE', 'Z04', 'COBR'),
  fc.constantFrom('AB1', 'N/A', '"AB"', 'a\\b', 'x;y', null),
  fc.constantFrom<SheetCell>(10, 1.234, 0.1 + 0.2, 1e-7, -3, '1,5', '2.5', null),
  // An ERP may write a number cell with its own decimal comma.
  fc.constantFrom<SheetCell>(1, 2.5, '3', { attributes: '', xml: '<v>29,000</v>' }),
  fc.constantFrom('CS', 'st'),
);

test.for(['point', 'comma'] as const)(
  'ordinary rows read as they would after a closer look (decimal %s)',
  async (decimal) => {
    const { write } = workspace();
    const property = fc.asyncProperty(
      fc.array(anyRow, { minLength: 40, maxLength: 40 }),
      fc.boolean(),
      async (rows, isSwapped) => {
        const recipe = { input: { decimal, date_order: 'dmy', assume: { swapped_dates: isSwapped } } } as Recipe;
        // A quote in an ignored column is enough to make a row odd.
        const withNote = (note: string) =>
          read(
            write('in.xlsx', workbook({ Hoja1: [[...HEADERS, 'Nota'], ...rows.map((one) => [...one, note])] })),
            recipe,
          );
        const [ordinary, odd] = [await withNote('x'), await withNote('"')];
        expect([ordinary.rows, ordinary.notices, ordinary.account]).toEqual([odd.rows, odd.notices, odd.account]);
      },
    );
    await fc.assert(property, { seed: SEED, numRuns: 3 * DEPTH, endOnFailure: true });
  },
);

test('an everyday workbook needs no closer look, and an ISO date is read as in any other row', async () => {
  const everyday = (cells() as SheetCell[]).with(1, dateCell(45691)).with(6, 1812.4400000000001);
  expect(await read(workspace().write('in.xlsx', workbook({ Hoja1: [[...HEADERS], everyday] })))).toMatchObject({
    direct: true,
    rows: [{ typed: cells({ fecha_proceso: '2025-02-03', precio: '1812.44' }) }],
  });
  const dates = ['2025-02-03', '2025-02-30', '1899-12-31', '2101-01-01', '2025-13-01', '0000-00-00'];
  const inRows = async (pais: string) =>
    (await readText(csv(...dates.map((fecha_proceso) => row({ pais, fecha_proceso }))))).rows.map(
      ({ values, typed }) => [values[1], typed[1]],
    );
  expect(await inRows('GT')).toEqual(await inRows('gt'));
});

test('a part whose bytes have changed is refused, although it still reads', async () => {
  const { write } = workspace();
  const stored = (parts: Record<string, Uint8Array>) => Buffer.from(zipSync(parts, { level: 0 }));
  const rows = [[...HEADERS], (cells() as SheetCell[]).with(6, 4401.79)];
  const archives = {
    'in.xlsx': stored(unzipSync(workbook({ Hoja1: rows }))),
    'in.ods': stored(unzipSync(savedAs('ods', rows))),
    'in.zip': stored({ 'in.csv': Buffer.from(csv(row({ precio: '4401.79' }))) }),
  };
  for (const [name, bytes] of Object.entries(archives)) {
    expect((await read(write(name, bytes))).values[0]![6], name).toBe('4401.79');
    bytes.write('42', bytes.indexOf('4401.79'));
    expect((await refusal(read(write(name, bytes)))).code, name).toBe('archive_damaged');
  }
});

test('a workbook that is overwritten while it loads is said to have changed, and not to be damaged', async () => {
  const path = workspace().write('in.xlsx', workbook({ Hoja1: [[...HEADERS], cells()] }));
  const workbooks = new KeptWorkbooks();
  const linesOf = workbooks.linesOf.bind(workbooks);
  workbooks.linesOf = (sheet, width) => (writeFileSync(path, 'PK'), linesOf(sheet, width));
  expect((await refusal(Dataset.open(jobOf({ paths: { input: [path] } }).settings, {}, workbooks))).code).toBe(
    'input_changed',
  );
});

test('a kept workbook is read again from memory, until its file changes', async () => {
  const book = (material: string) =>
    workbook({ Hoja1: [[...HEADERS], ...Array.from({ length: 5000 }, () => cells({ material, precio: '1.250' }))] });
  const path = workspace().write('in.xlsx', book('A'));
  const workbooks = new KeptWorkbooks();
  async function lastRow(decimal: 'point' | 'comma') {
    const dataset = await Dataset.open(jobOf({ paths: { input: [path] }, input: { decimal } }).settings, {}, workbooks);
    return (await rowsOf(dataset).finally(() => dataset.close())).at(-1)!.values.slice(5, 7);
  }
  utimesSync(path, 1e9, 1e9);
  expect(await lastRow('point')).toEqual(['A', '1.25']);
  const sheets = await workbooks.open((await findSources([path]))[0]!, null, () =>
    Promise.reject(new Error('It was not kept')),
  );
  sheets[0]!.merges = () => Promise.reject(new Error('It was read again'));
  expect(await lastRow('comma')).toEqual(['A', '1250']);
  writeFileSync(path, book('B'));
  expect(await lastRow('point')).toEqual(['B', '1.25']);
});
