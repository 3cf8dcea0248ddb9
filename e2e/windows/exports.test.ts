import { cpSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { FORMATS } from '../../shared/settings/schema';
import { input, PROFILES, readCsv, REFERENCE } from '../support/files';
import { csv, exportTo, row, workspace } from '../support/jobs';
import { asSet, materialsIn, storedIn, type StoredRow } from '../support/stored';
import { onWindows, share, tamiz, tamizJson } from './wine';

if (!REFERENCE)
  console.error('TAMIZ_REFERENCE_DIR is unset: the real file is skipped, and a small one stands in for it.');

test.for(PROFILES.flatMap((profile) => FORMATS.map((format) => [profile, format] as const)))(
  '%s as %s gives the expected data',
  async ([profile, format]) => {
    const { root, output } = workspace();
    const file = REFERENCE ? join(REFERENCE, 'deliveries.csv') : input('clean.csv');
    await tamizJson(['run', onWindows(file), '--profile', profile, '--format', format, '--output', onWindows(output)]);
    await exportTo(join(root, 'linux'), file, { profile, output: { format } });
    const stored = await storedIn(output);
    expect(stored).toEqual(await storedIn(join(root, 'linux')));
    if (!REFERENCE) return;
    const expected = (side: string) => readCsv(join(REFERENCE, 'expected', `${profile}.${side}.csv`));
    const reasons = (rows: StoredRow[]) => rows.map((one) => `${one.source_line} ${one.all_reasons}`).sort();
    expect(asSet(stored.clean)).toEqual(asSet(expected('clean')));
    expect(reasons(stored.rejected)).toEqual(reasons(expected('rejected')));
  },
);

const FOLDERS = {
  csv: 'Año 2025 [copia] (1)/Entregas & más',
  parquet: `${'carpeta con un nombre bastante largo/'.repeat(8)}ñ`,
  delta: "d'Ávila [2] 100%",
};

test.for(FORMATS)('%s is exported again, added to and undone, in an awkward path', async (format) => {
  const { root, write } = workspace();
  const output = join(root, FOLDERS[format], 'Salida');
  const run = (name: string, rows: string[], ...args: string[]) => {
    const file = write(`${FOLDERS[format]}/${name}`, csv(...rows));
    return tamizJson(['run', onWindows(file), '--format', format, '--output', onWindows(output), ...args]);
  };
  await run('uno.csv', [row({ material: 'A' }), row({ material: 'B' }), row({ pais: 'SV', material: 'S' })]);
  expect((await run('dos.csv', [row({ material: 'A' })])).changes).toEqual({ added: 0, removed: 1, unchanged: 1 });
  await run('tres.csv', [row({ material: 'A' }), row({ material: 'C' })], 'output.existing=add');
  expect((await materialsIn(output)).clean).toEqual(['A', 'C', 'S']);
  for (const materials of [
    ['A', 'S'],
    ['A', 'B', 'S'],
  ]) {
    await tamizJson(['undo', '--output', onWindows(output).toUpperCase()]);
    expect((await materialsIn(output)).clean).toEqual(materials);
  }
});

test('another letter case names the same folder and the same file', async () => {
  const { output, write } = workspace();
  const [first, second] = [
    write('a.csv', csv(row({ material: 'A' }))),
    write('b.csv', csv(row({ material: 'B' }))),
  ].map(onWindows);
  await tamizJson(['run', first!, '--profile', 'audit', '--format', 'csv', '--output', onWindows(output)]);
  const again = ['--profile', 'audit', '--format', 'csv', '--output', onWindows(output).toUpperCase()];
  expect((await tamizJson(['run', second!, second!.toUpperCase(), ...again])).rows.read).toBe(1);
  expect((await materialsIn(output)).clean).toEqual(['B']);
  const report = await tamiz(['run', second!, '--dry-run', '--report', second!.toUpperCase()]);
  expect(report).toMatchObject({ status: 1, stderr: expect.stringContaining('is an input file') });
});

describe('wildcards, which no Windows shell expands', () => {
  function inputs() {
    const { root, write } = workspace();
    for (const name of ['a.csv', 'B.CSV', 'deep/c.csv']) write(`in [1]/${name}`, csv(row({ material: name })));
    cpSync(input('as-clean/binary.xls'), join(root, 'in [1]', 'd.xls'));
    return root;
  }
  const namesOf = async (pattern: string, cwd?: string) =>
    (await tamizJson(['run', pattern, '--dry-run'], { cwd })).inputs.map(({ name }: { name: string }) => name);

  test('relative and absolute', async () => {
    const root = inputs();
    expect(await namesOf('in [1]\\*.csv', root)).toEqual(['B.CSV', 'a.csv']);
    expect(await namesOf(`${onWindows(root)}\\IN [1]\\**\\*.{csv,xls}`)).toEqual(['B.CSV', 'a.csv', 'd.xls', 'c.csv']);
  });

  test('on a share, to which Tamiz also exports, and which Spark is refused', async () => {
    const root = inputs();
    share(root, 'servidor', 'ventas');
    const args = ['run', '\\\\servidor\\ventas\\in [1]\\*.csv', '--output', '\\\\servidor\\ventas\\out'];
    await tamizJson(args);
    expect((await tamizJson(args)).changes.unchanged).toBe(2);
    expect(existsSync(join(root, 'out', 'processed'))).toBe(true);
    expect(await tamiz([...args, '--engine', 'spark'])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('drive letter'),
    });
  });
});
