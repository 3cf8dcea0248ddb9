import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { FORMATS } from '../../shared/settings/schema';
import { csv, row, workspace } from '../support/jobs';
import { materialsIn } from '../support/stored';
import { onWindows, share, startWith, tamiz, tamizJson } from './wine';

const LONG = 'carpeta con un nombre bastante largo\\'.repeat(7);
/** Windows' limit, for a path without the mark `\\?\`. */
const LONGEST_PATH = 259;
/** The manual's, for an output folder. */
const LONGEST_FOLDER = 230;

/** The commands of a few weeks, each with the folder spelled as `spellings` has it in turn. */
function weeksIn(format: string, spellings: string[], write: (name: string, text: string) => string) {
  const file = (name: string, ...rows: string[]) => onWindows(write(name, csv(...rows)));
  return [
    ['run', file('1.csv', row({ material: 'A' }), row({ pais: 'SV', material: 'S' })), '--format', format],
    ['run', file('2.csv', row({ material: 'B' }), row({ unidad: 'KG' })), '--format', format, 'output.existing=add'],
    ['show', '--by', 'material'],
    ['show', '--save', `${spellings.at(-1)}.parquet`],
  ].map((args, at) => [...args, '--output', spellings[Math.min(at, spellings.length - 1)]!]);
}

test.for(FORMATS)('a %s folder with brackets is the same in another letter case', async (format) => {
  const { root, write } = workspace();
  const spellings = ['Datos [2025]\\Ventas\\Año [Ñ]', 'datos [2025]\\VENTAS\\AÑO [ñ]'].map(
    (name) => `${onWindows(root)}\\${name}`,
  );
  for (const args of weeksIn(format, spellings, write)) await tamizJson(args);
  expect((await materialsIn(join(root, 'Datos [2025]', 'Ventas', 'Año [Ñ]'))).clean).toEqual(['A', 'B', 'S']);
});

// Wine has no such limit, so its log of the files that are opened stands in for it.
test.for(FORMATS)('in a long %s folder, no path that Windows would refuse is opened', async (format) => {
  const { root, write } = workspace();
  const folder = `${onWindows(root)}\\${format === 'csv' ? 'salida' : 'salida [1]'}`.padEnd(LONGEST_FOLDER, 'x');
  const opened: string[] = [];
  for (const args of weeksIn(format, [folder], write)) {
    const { status, stderr } = await tamiz(args, {
      env: { WINEDEBUG: '-all,trace+file' },
    });
    expect(status, stderr.slice(-2000)).toBe(0);
    const calls = stderr.matchAll(/:(?:CreateFileW|FindFirstFileExW|GetFileAttributes\w*) L"(.*?)"/g);
    opened.push(...[...calls].map(([, path]) => path!.replaceAll('\\\\', '\\')));
  }
  const long = opened.filter((path) => path.length > LONGEST_PATH);
  expect(long.length).toBeGreaterThan(20);
  expect(long.filter((path) => !path.startsWith('\\\\?\\'))).toEqual([]);
});

test('a longer folder is refused by that cause, also in the plan, where Windows keeps its limit', async () => {
  const { root, write } = workspace();
  const folder = `${onWindows(root)}\\salida`.padEnd(LONGEST_FOLDER + 1, 'x');
  const args = ['run', onWindows(write('in.csv', csv(row()))), '--output', folder];
  for (const more of [['--dry-run'], []]) {
    const { status, stderr } = await startWith('no-long-paths.cjs', [...args, ...more], {}).ended;
    expect([status, stderr]).toEqual([1, expect.stringContaining('has 231 characters')]);
  }
  expect(readdirSync(root)).toEqual(['in.csv']);
  expect((await tamiz(args)).status).toBe(0);
});

test.for(['ventas [1]', `${LONG}ventas [1]`])(
  'a folder on a share may have brackets, and be long: %#',
  async (name) => {
    const { root, write } = workspace();
    share(root, 'archivos', 'datos');
    for (const args of weeksIn('parquet', [`\\\\archivos\\datos\\${name}`], write)) await tamizJson(args);
    expect((await materialsIn(join(root, name.replaceAll('\\', '/')))).clean).toEqual(['A', 'B', 'S']);
  },
);

test('the query for Power BI names the folder as Windows does', async () => {
  const { output, write } = workspace();
  await tamizJson(['run', onWindows(write('in.csv', csv(row()))), '--output', onWindows(output)]);
  const { query } = await tamizJson(['show', '--output', onWindows(output), '--power-query']);
  expect(query).toContain(`Folder = "${onWindows(output)}"`);
  expect(query).toContain('Folder.Contents(Folder & "\\processed\\develop")');
});
