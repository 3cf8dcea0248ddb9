import { spawnSync } from 'node:child_process';
import { readFileSync, truncateSync } from 'node:fs';
import * as XLSX from '@e965/xlsx';
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { HEADERS } from '../../shared/parsing/fields';
import { CLI } from '../support/cli';
import { input } from '../support/files';
import { cells, csv, readText, row, workspace } from '../support/jobs';
import { savedAs, workbook, zipOf, type SheetCell } from '../support/workbook';

const TITLES = [...HEADERS];
const withCell = (at: number, cell: SheetCell) => cells().map((text, place): SheetCell => (place === at ? cell : text));

function rewritten(book: Uint8Array, rewrite: (parts: Record<string, string>) => Record<string, string | Uint8Array>) {
  const parts = Object.fromEntries(Object.entries(unzipSync(book)).map(([name, bytes]) => [name, strFromU8(bytes)]));
  const entries = Object.entries(rewrite(parts));
  return zipSync(
    Object.fromEntries(entries.map(([name, part]) => [name, typeof part === 'string' ? strToU8(part) : part])),
  );
}

test.for<XLSX.BookType>(['biff8', 'biff5', 'xlsb', 'ods', 'fods', 'xlml', 'html'])(
  '%s keeps zeros, dates and amounts',
  async (type) => {
    const rows = [TITLES, Object.assign<unknown[], object>(cells(), { 1: new Date(2025, 1, 23), 6: 1250.5 })];
    expect((await readText(savedAs(type, rows))).values).toEqual([
      cells({ fecha_proceso: '20250223', precio: '1250.5' }),
    ]);
  },
);

describe('the parts of a workbook', () => {
  const book = workbook({ Hoja1: [TITLES, cells()] });

  test('shared strings under another name, and in UTF-16', async () => {
    const odd = rewritten(book, ({ 'xl/sharedStrings.xml': strings, ...parts }) => ({
      ...parts,
      'xl/texts.xml': Buffer.from(`\ufeff<?xml version="1.0" encoding="UTF-16"?>${strings}`, 'utf16le'),
      'xl/_rels/workbook.xml.rels': parts['xl/_rels/workbook.xml.rels']!.replace(
        '</Relationships>',
        '<Relationship Id="s" Type="http://schemas.openxmlformats.org/officeDocument/2006/relationships/sharedStrings" Target="texts.xml"/>$&',
      ),
    }));
    expect((await readText(odd)).values).toEqual([cells()]);
  });

  test.for([
    '<v>AB200114</v><is><t>AB200114</t></is>',
    '<is><r><t>AB200114</t></r><rPh sb="0" eb="1"><t>エービー</t></rPh></is>',
  ])('the cell %s', async (xml) => {
    const odd = workbook({ Hoja1: [TITLES, withCell(5, { attributes: 't="inlineStr"', xml })] });
    expect((await readText(odd)).values).toEqual([cells()]);
  });

  test('a row that a formula adds up is no delivery', async () => {
    const sum = withCell(7, { attributes: '', xml: '<f>SUBTOTAL(9,H2:H2)</f><v>1</v>' });
    expect(await readText(workbook({ Hoja1: [TITLES, cells(), sum] }))).toMatchObject({ lines: [2], skipped: [3] });
  });

  test('input.sheet=* reads every sheet with deliveries', async () => {
    const both = workbook({ Enero: [TITLES, cells()], Notas: [['Leer']], Febrero: [TITLES, cells({ material: 'B' })] });
    expect((await readText(both, { input: { sheet: '*' } })).values).toEqual([cells(), cells({ material: 'B' })]);
  });
});

test('an archive stands for the inputs in it', async () => {
  const archive = zipOf({
    'b.csv': csv(row({ material: 'B' })),
    'a.csv': csv(row()),
    'LEEME.txt': 'Entregas de febrero',
  });
  expect((await readText(archive)).rows.map(({ file }) => file)).toEqual(['a.csv', 'b.csv']);
});

describe('with little memory, a spreadsheet past the limit is refused', () => {
  const run = (path: string) =>
    spawnSync(process.execPath, ['--max-old-space-size=96', CLI, 'run', path, '--dry-run'], {
      encoding: 'utf8',
      env: { ...process.env, LC_ALL: 'C.UTF-8' },
    });
  const refused = { status: 1, stderr: expect.stringMatching(/50 MB/) };

  test.for(['binary.xls', 'html.xls', 'mhtml.xls'])('%s', (name) => {
    const start = readFileSync(input(`as-clean/${name}`));
    const path = workspace().write(name, Buffer.concat([start, Buffer.alloc(2 ** 20, ' ')]));
    truncateSync(path, 400 * 2 ** 20);
    expect(run(path)).toMatchObject(refused);
  });

  test('a small .ods that unpacks past it', () => {
    const packed = rewritten(savedAs('ods', [TITLES]), (parts) => ({
      ...parts,
      'content.xml': Buffer.alloc(60e6, ' '),
    }));
    expect(run(workspace().write('in.ods', packed))).toMatchObject(refused);
  });
});
