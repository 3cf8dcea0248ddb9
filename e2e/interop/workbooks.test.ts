// openpyxl opens a workbook that Excel's own readers may refuse, so each kind also goes through two strict ones.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { strFromU8, unzipSync } from 'fflate';
import { expect, onTestFinished, test } from 'vitest';
import { xlsxBytes } from '../../electron/pipeline/review/xlsx-writer';
import { saveFile } from '../../electron/pipeline/system/save-file';
import { OpenFile } from '../../electron/worker/open-file';
import { OpenFolder } from '../../electron/worker/open-folder';
import { tableHandlers } from '../../electron/worker/table-handlers';
import type { View } from '../../shared/review';
import { tamizJson } from '../support/cli';
import { csv, row, workspace } from '../support/jobs';
import { WITH_WEEKS } from '../support/released';
import { python } from './other-tools';

const ROWS = csv(row({ material: 'CAFÉ' }), row({ ruta: '' }), row({ pais: 'SV' }), row({ unidad: 'KG' }));

const sevenZip = (path: string) => spawnSync('7zz', ['t', path], { encoding: 'utf8' });
const partOf = (path: string, name: string) => strFromU8(unzipSync(readFileSync(path))[name]!);

/** The rows of each sheet, its header included. */
async function strictlyRead(path: string) {
  expect(sevenZip(path)).toMatchObject({ status: 0, stdout: expect.not.stringMatching(/warning|error/i) });
  expect(partOf(path, 'xl/workbook.xml')).toContain('<bookViews><workbookView/></bookViews><sheets>');
  return Object.values((await python('calamine_workbook', path)).types).map(Number);
}

test('both readers refuse a workbook whose zip headers disagree', async () => {
  const path = WITH_WEEKS.released('from-file.xlsx');
  expect(sevenZip(path).status).not.toBe(0);
  await expect(python('calamine_workbook', path)).rejects.toThrow(/flag mismatch/);
});

test.for([
  [['show', '--save'], 3],
  [['show', '--country', 'PE', '--save'], 0],
  [['show', '--rejected', '--save'], 1],
  [['show', '--by', 'country', '--save'], 2],
  [['show', '--rejected', '--by', 'reason', '--save'], 1],
  [['run', 'in.csv', '--dry-run', '--review'], 2],
] as const)('they read the workbook of tamiz %j', async ([args, rows]) => {
  const { root, output, write } = workspace();
  tamizJson(['run', write('in.csv', ROWS), '--output', output]);
  tamizJson([...args, 'saved.xlsx', '--output', output], { cwd: root });
  expect((await strictlyRead(join(root, 'saved.xlsx')))[0]).toBe(rows + 1);
});

const VIEWS: [View, number][] = [
  [{ kind: 'rejected' }, 1],
  [{ kind: 'warned' }, 1],
  [{ kind: 'clean' }, 3],
  [{ kind: 'clean', by: ['country'] }, 2],
  [{ kind: 'changes', changes: { kind: 'added' } }, 2],
  [{ kind: 'clean', isStored: true }, 1],
  [{ kind: 'rejected', isStored: true }, 0],
  [{ kind: 'clean', isStored: true, by: ['month'] }, 1],
];

test.for(VIEWS)("they read the window's view %j", async ([view, rows]) => {
  const { root, output, write } = workspace();
  tamizJson(['run', write('first.csv', csv(row({ pais: 'SV' }))), '--output', output]);
  const [file, folder] = [new OpenFile(), new OpenFolder()];
  onTestFinished(async () => void (await Promise.all([file.close(), folder.close()])));
  const recipe = { paths: { input: [write('in.csv', ROWS)], output } };
  const path = join(root, 'view.xlsx');
  await tableHandlers(file, folder).writeView({ recipe, view, path, locale: 'es-GT' }, {});
  expect((await strictlyRead(path))[0]).toBe(rows + 1);
});

test('a long amount is a number, rounded to 15 digits, half away from zero', async () => {
  const { root, output, write } = workspace();
  const prices = {
    '1234.5600000000002': '1234.56',
    '0.1234567890123455': '0.123456789012346',
    '-1.000000000000005': '-1.00000000000001',
    '9999999999.999999999999999999': '10000000000.0',
    '0.000000000000000001': '1e-18',
  };
  const input = write('in.csv', csv(...Object.keys(prices).map((precio) => row({ precio }))));
  tamizJson(['run', input, '--profile', 'warehouse', '--output', output]);
  tamizJson(['show', '--output', output, '--save', join(root, 'saved.xlsx')]);
  const { rows } = await python('calamine_workbook', join(root, 'saved.xlsx'));
  expect(rows.map(({ price }) => price)).toEqual(Object.values(prices).map((price) => `float ${price}`));
});

test("past Excel's last row a workbook goes on in a next sheet, with its header", async () => {
  const path = join(workspace().root, 'long.xlsx');
  const batches = Array.from({ length: 1024 }, (_, batch) =>
    Array.from({ length: 1024 }, (_, at) => ({ cells: [String(1024 * batch + at + 1)] })),
  );
  await saveFile(path, xlsxBytes({ columns: [{ name: 'n', type: 'number' }], batches }));
  expect(await strictlyRead(path)).toEqual([1_048_576, 2]);
  const [first, second] = [1, 2].map((n) => partOf(path, `xl/worksheets/sheet${n}.xml`));
  expect(first!.slice(-200)).toMatch(/"A1048576".*>1048575<.*ref="A1:A1048576"/);
  expect(second).toMatch(/frozen.*>n<.*"A2".*>1048576<.*ref="A1:A2"/);
});
