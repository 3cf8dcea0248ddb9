import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { show } from '../../electron/api';
import { FORMATS, type Format, type Recipe } from '../../shared/settings/schema';
import { CLI, tamiz, tamizJson } from '../support/cli';
import { filesUnder, HEADER, PROFILES, readCsv, ROOT } from '../support/files';
import { csv, exportTo, refusal, row, undoIn, workspace } from '../support/jobs';
import { contentsOf, storedIn, withoutRunColumns, type StoredRow } from '../support/stored';
import { firstOf, lastOf, SAMPLED } from '../support/trials';

const ROWS = [
  row({ material: 'CAFÉ', precio: '10.5', cantidad: '2' }),
  row({ material: '=A1', tipo_entrega: 'Z04', precio: '0' }),
  row({ pais: 'SV', fecha_proceso: '20250310', precio: '3', cantidad: '5', unidad: 'ST' }),
  row({ fecha_proceso: '20250310', cantidad: '4' }),
  row({ unidad: 'KG' }),
  row({ fecha_proceso: 'ayer' }),
];

async function folder(recipe: Recipe = {}, rows = ROWS) {
  const space = workspace();
  await exportTo(space.output, space.write('EXPORT.csv', csv(...rows)), recipe);
  const february = join(
    space.output,
    filesUnder(space.output).find((name) => /^processed.*2025-?02-?03.*(csv|parquet)$/.test(name)) ?? '',
  );
  return { ...space, february, args: ['show', '--output', space.output] };
}

const codesOf = async (output: string) =>
  (await show({ output, by: 'country' })).notices?.map(({ code }) => code) ?? [];
const unitsBy = async (output: string, by: string, more = {}) =>
  (await show({ output, by, ...more })).groups!.map((group) => `${group[by]} ${group.units}`);

test('totals come as JSON from the command line and the API alike, and as a table with a total row', async () => {
  const { output, args } = await folder();
  const before = contentsOf(output);
  const figures = { routine_units: '120', bonus_units: '20', bonus_share: '0.142857', total: '1220' };
  const json = tamizJson([...args, '--by', 'country', '--country', 'GT']);
  expect(json).toEqual({ groups: [{ country: 'GT', rows: 3, units: '140', ...figures }] });
  expect(await createRequire(__filename)(ROOT).show({ output, by: ['country'], country: 'GT' })).toEqual(json);
  const lines = tamiz([...args, '--by', 'month'])
    .stdout.replace(/ +/g, ' ')
    .split('\n');
  expect(lines.slice(1, 4)).toEqual([
    '2025-02 2 60 40 20 33.3% 420.00 — —',
    '2025-03 2 85 85 0 0.0% — +25 +41.7%',
    'Total 4 145 125 20 13.8% — — —',
  ]);
  expect(contentsOf(output)).toEqual(before);
});

test('a change is from the period just before, and is not told where the filter cuts either', async () => {
  const days = ['20250106', '20250113', '20250127', '20250203'];
  const { root, output } = await folder(
    {},
    days.map((day, at) => row({ fecha_proceso: day, cantidad: `${4 - at}` })),
  );
  const changes = async (filters = {}) => {
    await show({ output, by: 'week', save: join(root, 'weeks.csv'), ...filters });
    return readCsv(join(root, 'weeks.csv')).map((one) => `${one.units_change} ${one.units_change_share}`.trim());
  };
  expect(await changes()).toEqual(['', '-20 -0.25', '40', '-20 -0.5']);
  expect(await changes({ startDate: '20250107', endDate: '20250208' })).toEqual(['', '40', '']);
});

test.for(firstOf(PROFILES))('the rows of %s are those of its CSV export, in every format', SAMPLED, async (profile) => {
  const stored = await storedIn(
    (await folder({ profile, output: { format: 'csv', csv: { escape_formulas: false } } })).output,
  );
  const texts = (rows: object[]) =>
    rows.map((one) => JSON.stringify(withoutRunColumns(one as StoredRow)).replaceAll('null', '""')).sort();
  for (const format of FORMATS) {
    const { output } = await folder({ profile, output: { format } });
    expect(texts((await show({ output })).rows!), format).toEqual(texts(stored.clean));
    expect(texts((await show({ output, rejected: true })).rows!), format).toEqual(texts(stored.rejected));
  }
});

test('a pipe gets every row, and a terminal the first few with their number', async () => {
  const { args } = await folder(
    {},
    Array.from({ length: 30 }, (_, at) => row({ material: `M${at}` })),
  );
  expect(tamiz(args)).toMatchObject({
    stdout: expect.stringMatching(/^codigo_pais,(.*\n){31}$/),
    stderr: expect.stringContaining('30 clean rows'),
  });
  expect(tamizJson(args)).toMatchObject({ count: 30, rows: { length: 30 } });
  if (process.platform !== 'linux') return;
  const command = [process.execPath, CLI, ...args].map((part) => `'${part}'`).join(' ');
  const { stdout } = spawnSync('script', ['-qc', command, '/dev/null'], {
    encoding: 'utf8',
    env: { ...process.env, LC_ALL: 'C.UTF-8' },
  });
  expect(stdout.match(/ M\d+ /g)).toHaveLength(10);
  expect(stdout).toContain('30 clean rows');
});

test('a saved CSV file is for Excel, and nothing is saved among the data or under a doubtful name', async () => {
  const { root, output, february, args } = await folder();
  const before = contentsOf(output);
  expect(tamiz([...args, '--save', join(root, 'all.csv')]).status).toBe(0);
  expect(readFileSync(join(root, 'all.csv'), 'utf8')).toMatch(/^\ufeffcodigo_pais,.*\r\n.*CAFÉ.*\r\n.*,"'=A1",/);
  expect(tamiz([...args, '--save', february])).toMatchObject({ status: 1, stderr: expect.stringContaining('among') });
  expect(tamiz([...args, '--save', join(root, 'EXPORT.csv')]).stderr).toContain('is an input file');
  expect(tamiz([...args, '--save', join(root, 'all.xls')]).status).toBe(2);
  expect(tamiz([...args, '--by', 'reason', '--save', join(root, 'none.csv')])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('keys are: country, date'),
  });
  expect([contentsOf(output), existsSync(join(root, 'none.csv'))]).toEqual([before, false]);
});

test('rows stay routine or bonus as they were stored, and the total follows the latest basis', async () => {
  const { output, write } = await folder({ profile: 'lakehouse' });
  const changed = {
    profile: 'lakehouse',
    total_basis: 'line',
    delivery_types: { routine: ['Z04'], bonus: ['ZPRE'] },
  } as Recipe;
  await exportTo(output, write('EXPORT.csv', csv(row({ fecha_proceso: '20250401' }))), changed);
  const ofGuatemala = async (settings = {}) => (await show({ output, by: 'country', settings })).groups![0];
  expect(await ofGuatemala()).toMatchObject({ routine_units: '120', bonus_units: '40', total: '30.5' });
  expect(await ofGuatemala({ total_basis: 'unit' })).toMatchObject({ total: '1420' });
  await undoIn(output);
  expect(await ofGuatemala()).toMatchObject({ bonus_units: '20', total: '1220' });
});

test('negative amounts round away from zero', async () => {
  const rows = [
    row({ precio: '0.005', cantidad: '-1', unidad: 'ST' }),
    row({ precio: '-1.0000001', tipo_entrega: 'Z04' }),
  ];
  for (const format of FORMATS) {
    const { output } = await folder({ profile: 'warehouse', output: { format } }, rows);
    expect((await show({ output, by: 'route' })).groups).toMatchObject([
      { units: '19', bonus_share: '1.052632', total: '-20.01' },
    ]);
  }
});

test("the user's own columns are keys, also with a comma or a taken name", async () => {
  const { output, write } = workspace();
  const input = write('in.csv', `${HEADER},"Zona, sur",week\n${row()},A,x\n`);
  const lists = {
    m: {
      path: write('m.csv', 'Código,Tipo\nAB200114,Jugos\n'),
      match: { material: 'Código' },
      columns: { categoria: 'Tipo' },
    },
  };
  await exportTo(output, input, { keep_columns: ['Zona, sur', 'week'], lists });
  rmSync(lists.m.path);
  expect(
    tamizJson(['show', '--output', output, '--by', 'Zona\\, sur,column.week', '--by', 'categoria,week']).groups,
  ).toMatchObject([{ 'Zona, sur': 'A', 'column.week': 'x', categoria: 'Jugos', week: '2025-W06' }]);
});

test("a profile of the user's gives the figures and keys that it stores", () => {
  const { root, output, write } = workspace();
  write(
    'config/profiles/bare.yaml',
    'layout: { clean: "processed/{date}", rejected: "rejected/{date}" }\ncolumns: { p: country, f: date, u: units }\n',
  );
  const env = { TAMIZ_CONFIG_DIR: join(root, 'config') };
  tamizJson(['run', write('in.csv', csv(row())), '--profile', 'bare', '--output', output], { env });
  const args = ['show', '--output', output, '--by'];
  expect(tamizJson([...args, 'country'], { env }).groups).toEqual([
    { country: 'GT', rows: 1, units: '20', routine_units: null, bonus_units: null, bonus_share: null, total: null },
  ]);
  expect(tamiz([...args, 'route'], { env }).status).toBe(2);
  expect(tamiz([...args, 'country'])).toMatchObject({ status: 1, stderr: expect.stringContaining('profile bare') });
});

describe('which folders', () => {
  const ALL = ['GT 140', 'SV 5'];

  test.for(lastOf(PROFILES))('one of %s is known by its metrics, or else by its columns', SAMPLED, async (profile) => {
    const { output } = await folder({ profile, total_basis: 'line' });
    rmSync(join(output, '.tamiz'), { recursive: true });
    expect(await show({ output, by: 'country' })).toMatchObject({ groups: [{ total: '20.5' }, { total: '3' }] });
    rmSync(
      join(
        output,
        filesUnder(output).find((name) => name.endsWith('metrics.json'))!,
      ),
    );
    expect([await unitsBy(output, 'country'), await codesOf(output)]).toEqual([ALL, ['folder_guessed']]);
    expect(existsSync(join(output, '.tamiz'))).toBe(false);
  });

  test.for(['00d65ee', '74cbb21'])('those of the release %s open whole', async (release) => {
    for (const name of ['warehouse', 'lakehouse', 'recipe']) {
      const { output } = workspace();
      cpSync(join(ROOT, 'e2e', 'released', release, 'folders', name), output, { recursive: true });
      const { clean, rejected } = await storedIn(output);
      expect([(await show({ output })).count, (await show({ output, rejected: true })).count]).toEqual([
        clean.length,
        rejected.length,
      ]);
    }
  });

  test('the latest environment is shown, and the others are named', async () => {
    const { output, write } = await folder();
    await exportTo(output, write('qa.csv', csv(row())), { environment: 'qa' });
    expect([await unitsBy(output, 'country'), await codesOf(output)]).toEqual([['GT 20'], ['other_data']]);
    expect(tamizJson(['show', '--output', output, '--env', 'develop']).count).toBe(4);
  });

  test('data that an earlier layout left is named', async () => {
    const { output, write } = await folder();
    await exportTo(output, write('next.csv', csv(row())), { output: { processed_folder: 'limpio' } });
    expect((await show({ output })).notices).toMatchObject([
      { message: expect.stringContaining(': processed/develop.') },
    ]);
  });

  test('an emptied folder has no rows, and any other is refused by name', async () => {
    const { root, output } = await folder();
    expect((await refusal(show({ output: join(output, 'processed') }))).code).toBe('folder_inside_output');
    expect((await refusal(show({ output: root }))).code).toBe('folder_holds_nothing');
    expect((await refusal(show({ output: join(root, 'typo') }))).code).toBe('input_missing');
    await undoIn(output);
    expect(await show({ output, by: 'month' })).toEqual({ groups: [] });
  });
});

describe('what others did there', () => {
  test.for(FORMATS)('a damaged %s file is named, and other months are read without it', async (format: Format) => {
    const { output, february } = await folder({ output: { format } });
    truncateSync(february, readFileSync(february).length - 90);
    for (const by of [undefined, 'month']) expect((await refusal(show({ output, by }))).message).toContain(february);
    expect(await unitsBy(output, 'month', { startDate: '20250301' })).toEqual(['2025-03 85']);
    expect((await show({ output, startDate: '20250301' })).count).toBe(2);
  });

  test('a cell that is no number, and other columns, name their file', async () => {
    const { output, february } = await folder();
    const text = readFileSync(february, 'utf8');
    writeFileSync(february, text.replace(',40,', ',4o,'));
    expect((await refusal(show({ output, by: 'month' }))).message).toContain(february);
    writeFileSync(february, text.replace(',40,', ',,'));
    expect(await codesOf(output)).toEqual(['files_changed', 'amounts_blank']);
    writeFileSync(february, text.replace(',40,', ',90,'));
    expect(await codesOf(output)).toEqual(['files_changed']);
    writeFileSync(february, text, 'latin1');
    expect((await refusal(show({ output, by: 'month' }))).message).toContain(`${february}: another program`);
    writeFileSync(february, text);
    expect(await codesOf(output)).toEqual([]);
    writeFileSync(february, text.replace('id_ruta', 'ruta'));
    expect(await refusal(show({ output }))).toMatchObject({ code: 'file_foreign', params: { path: february } });
  });

  test('a file that Excel saved is named until its rows are exported again', async () => {
    const { output, write, february } = await folder();
    writeFileSync(february, readFileSync(february, 'utf8').replaceAll('0041207', '41207'));
    await exportTo(output, write('april.csv', csv(row({ fecha_proceso: '20250401' }))));
    expect(await codesOf(output)).toEqual(['files_changed']);
    const again = write('EXPORT.csv', csv(...ROWS));
    const { notices } = await exportTo(output, again, { output: { existing: 'update' } }, true);
    expect(notices.map(({ code }) => code)).toContain('files_changed');
    await exportTo(output, again);
    expect(await codesOf(output)).toEqual([]);
  });

  test('a deleted day is missed until it is exported again, unless it was the oldest', async () => {
    const { output, write, february } = await folder();
    const exportDay = (day: string) => exportTo(output, write('day.csv', csv(row({ fecha_proceso: day }))));
    rmSync(join(february, '..', '..', 'fecha_proceso=20250310'), { recursive: true });
    await exportDay('20250401');
    expect(await codesOf(output)).toEqual(['files_missing']);
    rmSync(february);
    await exportDay('20250310');
    expect(await codesOf(output)).toEqual([]);
  });

  test.for(firstOf(['csv', 'parquet'] as const))(
    'a deleted day of %s is still missed after a late row, or one country',
    SAMPLED,
    async (format) => {
      const { output, write } = workspace();
      const day = { fecha_proceso: '20250310' };
      const input = write('in.csv', csv(row(), row(day), row({ ...day, material: 'B' }), row({ ...day, pais: 'SV' })));
      await exportTo(output, input, { output: { format } });
      rmSync(join(output, 'processed', 'develop', 'fecha_proceso=20250310'), { recursive: true });
      const late = write('late.csv', csv(row({ ...day, material: 'late' })));
      const { notices } = await exportTo(output, late, { output: { format, existing: 'update' } });
      expect([notices.map(({ code }) => code), await codesOf(output)]).toEqual([['files_missing'], ['files_missing']]);
      await exportTo(output, input, { output: { format }, filters: { country: ['GT'] } });
      expect(await codesOf(output)).toEqual(['files_missing']);
      await exportTo(output, input, { output: { format, existing: 'add' } });
      expect(await codesOf(output)).toEqual([]);
    },
  );

  test("a Delta table's missing file is named", async () => {
    const { output, february } = await folder({ profile: 'lakehouse' });
    rmSync(february);
    expect(await refusal(show({ output }))).toMatchObject({ code: 'delta_file_missing', params: { path: february } });
  });

  test('a copy, a stray file and a deleted one are named', async () => {
    const { output, february } = await folder({ profile: 'warehouse' });
    cpSync(february, february.replace('.parquet', ' - copia.parquet'));
    writeFileSync(join(february, '..', 'notas.txt'), '');
    rmSync(join(output, 'processed', 'process_date=20250310'), { recursive: true });
    expect((await show({ output })).notices!.map(({ message }) => message)).toEqual(
      ['copia.parquet', 'process_date=20250310', 'notas.txt'].map((name) => expect.stringContaining(name)),
    );
  });
});

describe('an export', () => {
  const kept = async (output: string, input: string, format: Format) =>
    (await exportTo(output, input, { output: { format } }, true)).plan.map(({ after }) => after.clean + after.rejected);

  test.for(['parquet', 'delta'] as const)('does not open the %s files of other dates', async (format) => {
    const { output, write, february } = await folder({ output: { format } });
    writeFileSync(february, Buffer.alloc(readFileSync(february).length));
    expect(await kept(output, write('april.csv', csv(row({ fecha_proceso: '20250401' }))), format)).toEqual([
      3, 1, 1, 1, 1,
    ]);
    expect((await refusal(kept(output, write('again.csv', csv(row())), format))).code).toBe('output_unreadable');
  });

  test('counts again a file that has changed', async () => {
    const { output, write, february } = await folder();
    writeFileSync(february, readFileSync(february, 'utf8').replace(/[^\n]*\n$/, ''));
    expect(await kept(output, write('april.csv', csv(row({ fecha_proceso: '20250401' }))), 'csv')).toEqual([
      2, 1, 1, 1, 1,
    ]);
  });
});
