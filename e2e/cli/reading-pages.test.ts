// HTML, MHTML and XML Spreadsheet, as ERPs save them under the name .xls.
import { spawnSync } from 'node:child_process';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { HEADERS } from '../../shared/parsing/fields';
import { CLI } from '../support/cli';
import { HEADER } from '../support/files';
import { cells, readText, refusal, row, workspace } from '../support/jobs';
import { savedAs } from '../support/workbook';
import { LARGE } from '../support/trials';

const tr = (texts: readonly string[]) =>
  `<tr>${texts.map((text) => (text.startsWith('<td') ? text : `<td>${text}</td>`)).join('')}</tr>`;
const table = (...rows: string[][]) => `<table>${[HEADERS, ...rows].map(tr).join('\n')}</table>`;

test.for<[string, string]>([
  ['no end tags', table(cells()).replace(/<\/t\w+>/g, '')],
  ['bare text first', `Entregas, mayo\n${table(cells())}`],
  ['a table that lays out the page', `<table><tr><td>Menú<td>${table(cells())}<tr><td>Pie</table>`],
  ['a script and a comment', table(cells({ cantidad: '1<script>2</script><!-- <td>3 -->' }))],
  ['entities and inline tags', table(cells({ material: '&nbsp;<b>AB</b>&#x32;00&#49;14\n' }))],
  [
    'a hiding class',
    `<style>.a{color:red} .key{display:none}</style>${table(cells({ cantidad: '<i class="key">07</i>1' }))}`,
  ],
  [
    'a class that hides only in print',
    `<style>@media print{.a{display:none}}</style>${table(cells({ cantidad: '<i class=a>1</i>' }))}`,
  ],
  [
    "the end of a code that Excel's column has no room for",
    `<meta name=Generator content="Microsoft Excel 15">${table(cells({ material: "AB20<span style='display:none'>0114</span>" }))}`,
  ],
  [
    'numbers behind a date, a padded code and a rounded amount',
    table(
      cells({
        fecha_proceso: '<td x:num="45691">2/3/2025',
        ruta: '<td x:num="41207">0041207',
        precio: '<td x:num="10">10.0 USD',
        cantidad: '<td x:num>1',
      }),
    ),
  ],
])('a page with %s', async ([, html]) => {
  expect((await readText(html)).values).toEqual([cells()]);
});

test('spanning cells keep the others in their columns', async () => {
  const html = table(cells({ pais: '<td rowspan=2>GT' }), cells({ material: 'B' }).slice(1), [
    '<td colspan=6>Total',
    '20',
    '2',
  ]);
  expect(await readText(html)).toMatchObject({ values: [cells(), cells({ material: 'B' })], skipped: [4] });
});

test('two numbers in one cell never run together', async () => {
  const amounts = ['1<br>200', '<table><tr><td>1<td>200</table>', '<p>1</p><p>200</p>', '1<sup>25</sup>'];
  const { rows } = await readText(table(...amounts.map((cantidad) => cells({ cantidad }))));
  expect(rows.map(({ reasons }) => reasons)).toEqual(amounts.map(() => 'quantity_invalid'));
});

test('text outside the tables is listed, and a second table under a title is asked about', async () => {
  const next = `<table>${tr(cells({ material: 'B' }))}</table>`;
  expect(await readText(`<h2>Entregas</h2>${table(cells())}<p>Pág 2</p>${next}<p>Fin`)).toMatchObject({
    lines: [2, 3],
    account: [{ listed: [{ text: 'Entregas' }, { text: 'Pág 2' }, { text: 'Fin' }] }],
  });
  expect((await refusal(readText(`${table(cells())}<h2>Anuladas</h2>${next}`))).code).toBe('sheet_ambiguous');
});

test('a text file whose note holds a table is still text', async () => {
  expect((await readText(`${HEADER},nota\n${row()},<table><tr><td>x</table>\n`)).values).toEqual([cells()]);
});

describe('MHTML', () => {
  const page = iconv.encode(table(cells({ material: 'PIÑA' })), 'windows-1252');
  const message = (headers: string, body: string) =>
    Buffer.from(
      `MIME-Version: 1.0\r\nContent-Type: multipart/related;\r\n\tboundary="a; b"\r\n\r\n--a; b\r\n${headers}\r\n\r\n${body}\r\n--a; b--\r\n`,
      'latin1',
    );

  test.for([
    ['base64', page.toString('base64').replace(/.{76}/g, '$&\r\n')],
    ['quoted-printable', page.toString('latin1').replace('Ñ', '=\r\n=D1')],
    ['8bit', page.toString('latin1')],
  ])('in %s, with folded headers', async ([encoding, body]) => {
    const headers = `Content-Transfer-Encoding:\r\n ${encoding}\r\nContent-Type:\r\n text/html; charset="us-ascii"`;
    expect((await readText(message(headers, body!))).values).toEqual([cells({ material: 'PIÑA' })]);
  });
});

test('XML Spreadsheet with CDATA', async () => {
  const xml = savedAs('xlml', [[...HEADERS], cells()])
    .toString()
    .replace('AB200114', '<![CDATA[A&amp;B <1> "2"]]>');
  expect((await readText(xml)).values).toEqual([cells({ material: 'A&amp;B <1> "2"' })]);
});

test('a file that was cut short says so', async () => {
  expect((await readText(table(cells(), cells()).slice(0, -30))).codes).toContain('page_cut_short');
  expect((await readText(table(cells()))).codes).not.toContain('page_cut_short');
  expect((await refusal(readText(savedAs('xlml', [[...HEADERS], cells()]).subarray(0, -99)))).message).toMatch(
    /cut short/,
  );
});

test('a number of an XML Spreadsheet with a decimal comma keeps its text', async () => {
  const xml = savedAs('xlml', [[...HEADERS], Object.assign<unknown[], object>(cells(), { 6: 113.25 })]).toString();
  expect((await readText(xml.replace('113.25', '113,25'))).values).toEqual([cells({ precio: '113.25' })]);
});

describe('limits', () => {
  test.for(['<div>', '<table><tr><td>'])('%s nested without end is refused', async (tag) => {
    expect((await refusal(readText(`<html>${tag.repeat(200_000)}`))).code).toBe('markup_too_deep');
  });

  test('with little memory, a large page is read or refused in plain words', LARGE, () => {
    const run = (rows: number) => {
      const path = workspace().write('in.xls', `<table>${tr(HEADERS)}${tr(cells()).repeat(rows)}</table>`);
      const env = { ...process.env, LC_ALL: 'C.UTF-8' };
      return spawnSync(process.execPath, ['--max-old-space-size=96', CLI, 'run', path, '--dry-run', '--json'], {
        encoding: 'utf8',
        env,
      });
    };
    expect(JSON.parse(run(40_000).stdout).rows.read).toBe(40_000);
    expect(run(370_000)).toMatchObject({ status: 1, stderr: expect.stringMatching(/too large/) });
  });
});
