// Recalculating, case by case, through the built command. Its model has the random cases.
import { cpSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { tamiz, tamizJson } from '../support/cli';
import { filesUnder, HEADER, PROFILES, tableIn } from '../support/files';
import { csv, row, sourcesIn, workspace } from '../support/jobs';
import { released, WITH_OWN_DATA, WITH_WEEKS } from '../support/released';
import { contentsOf, storedIn } from '../support/stored';
import { casesOf, SAMPLED } from '../support/trials';
import { codesOf, heldIn, weeklyFolder } from '../support/weeks';

const [JANUARY, FEBRUARY, MARCH] = ['20250106', '20250203', '20250303'];
const [UPDATE, ADD] = ['output.existing=update', 'output.existing=add'];
const on = (fecha_proceso: string, changes: Parameters<typeof row>[0] = {}) => row({ fecha_proceso, ...changes });
const correcting = (...corrections: object[]) => `corrections=${JSON.stringify(corrections)}`;
const NOTHING = { changes: { added: 0, removed: 0 }, rejected_removed: 0, notices: [] };

describe.for(casesOf(PROFILES, (profile) => profile === 'by-country'))('in %s', SAMPLED, (profile) => {
  const folder = (...more: string[]) => weeklyFolder('--profile', profile, 'rules.duplicate=reject', ...more);

  test('a wrong factor is repaired from some date on, keeps the rejected rows, stands, and is undone', async () => {
    const { run, recalculate, undo, amounts, output } = folder();
    run(csv(on(JANUARY, { cantidad: '2' }), on(JANUARY, { material: '' })));
    run(csv(on(FEBRUARY, { cantidad: '5' }), on(FEBRUARY, { unidad: 'ST' }), on(FEBRUARY, { unidad: 'CJ' })));
    const [files, sources] = [contentsOf(output), await sourcesIn(output)];
    const repair = ['unit_factors.CS=6', '--start-date', FEBRUARY];
    expect(recalculate(...repair, '--dry-run').changes).toEqual({ added: 1, removed: 1, unchanged: 1 });
    expect(contentsOf(output)).toEqual(files);

    expect(recalculate(...repair)).toMatchObject({ kind: 'recalculation', rows: { read: 3 }, rejected_removed: 0 });
    expect(await amounts()).toEqual([
      ['1', '30', '40'],
      ['1 CJ', '1 CS'],
    ]);
    const isUntouched = ([name]: string[]) => /2025-?01-?06|^rejected|obs\/fec/.test(name!);
    expect(contentsOf(output).filter(isUntouched)).toEqual(files.filter(isUntouched));
    const origins = (rows: typeof sources) => rows.map((one) => [one.source_export, one.source_file, one.source_line]);
    expect(origins(await sourcesIn(output))).toEqual(origins(sources));
    expect(tamizJson(['config', '--same-settings', '--output', output])).toMatchObject({
      unit_factors: { CS: 6 },
      filters: { start_date: null },
    });

    expect(undo().kind).toBe('recalculation');
    expect(await sourcesIn(output)).toEqual(sources);
    expect(recalculate()).toMatchObject(NOTHING);
  });

  test("the manual's example holds", async () => {
    const { run, recalculate, amounts } = folder();
    const [heading, , ...rows] = tableIn('repairing.md', 'Stored row');
    const lines = rows.map(([stored]) => /(January|February), (\d+) (\w+)/.exec(stored!)!);
    run(
      csv(
        ...lines.map(([, month, cantidad, unidad]) =>
          on(month === 'January' ? JANUARY : FEBRUARY, { cantidad, unidad }),
        ),
      ),
    );
    const unitsIn = (column: number) => rows.flatMap((cells) => /^\d+/.exec(cells[column]!) ?? []).sort();
    expect((await amounts())[0]).toEqual(unitsIn(1));
    recalculate(...heading![2]!.split('`')[1]!.split(' '));
    expect(await amounts()).toEqual([unitsIn(2), []]);
  });

  test("each row is read in its own file's notation", async () => {
    const { run, recalculate, amounts } = folder();
    run(csv(on(JANUARY, { cantidad: '1.500', unidad: 'CJ' })), 'input.decimal=point');
    run(csv(on(FEBRUARY, { cantidad: '1.500', unidad: 'CJ' })), 'input.decimal=comma');
    expect(codesOf(recalculate('unit_factors.CJ=2', 'input.decimal=point'))).toEqual(
      expect.arrayContaining(['rows_now_clean', 'folder_notation_kept']),
    );
    expect(await amounts()).toEqual([['3', '3000'], []]);
  });

  test('a corrected row moves out of the filters, and is a duplicate where that day holds it already', async () => {
    const { run, recalculate, output } = folder();
    const strays = [on(JANUARY), on(JANUARY, { material: 'B' })];
    run(csv(on(MARCH)));
    run(csv(...strays));
    const moves = strays.map((one) => ({ column: 'fecha_proceso', to: '2025-03-03', row: one.split(',') }));
    recalculate(correcting(...moves), '--end-date', JANUARY);
    const held = () => heldIn(output, ({ values, faults }) => `${values.date} ${values.material} ${faults}`.trim());
    expect(await held()).toEqual([[`${MARCH} AB200114`, `${MARCH} B`], [`${MARCH} AB200114 duplicate`]]);
    expect(recalculate()).toMatchObject(NOTHING);
    recalculate('corrections=[]');
    expect(await held()).toEqual([[`${JANUARY} AB200114`, `${JANUARY} B`, `${MARCH} AB200114`], []]);
    expect((await sourcesIn(output)).map((one) => one.source_export)).toEqual(['2', '2', '1']);
  });

  test("a row that a correction brings beside a later export's row of its delivery gets a notice", () => {
    const { run, recalculate } = folder();
    run(csv(on(JANUARY), on(FEBRUARY, { pais: 'GUA', cantidad: '5' }), on(FEBRUARY, { pais: 'GUA', material: 'B' })));
    run(csv(on(FEBRUARY, { cantidad: '6' })));
    expect(recalculate(correcting({ column: 'pais', from: 'GUA', to: 'GT' })).notices).toContainEqual({
      code: 'recalculated_beside_stored',
      message: expect.stringMatching(/^1 row .*2025-02-03/),
    });
  });

  test('unchanged settings leave the duplicates that each export found', () => {
    const { run, recalculate } = folder('duplicate_key=[pais, transporte, material]');
    run(csv(on(JANUARY), on(FEBRUARY), on(FEBRUARY, { material: 'B' })));
    // It replaces the row that February's repeats.
    run(csv(on(JANUARY, { material: 'C' })));
    run(csv(on(FEBRUARY, { material: 'B', cantidad: '2' }), on(MARCH, { material: 'C' })), ADD);
    for (const filters of [[], ['--start-date', FEBRUARY, '--end-date', FEBRUARY]])
      expect(recalculate(...filters)).toMatchObject(NOTHING);
  });

  test('a duplicate that an older export stored stays the duplicate of the newer row', () => {
    const { run, recalculate } = folder();
    run(csv(row(), row()));
    run(csv(row(), row()), UPDATE, 'unit_factors.CS=6');
    expect(recalculate()).toMatchObject(NOTHING);
  });

  describe('an unusual price', () => {
    const priced = (day: string, prices: number[]) =>
      prices.map((precio, at) => on(day, { precio: `${precio}`, transporte: `${at}` }));
    const week = csv(...priced(JANUARY, [10, 11, 12, 13, 14]), ...priced(FEBRUARY, [900]));
    const prices = (output: string) => heldIn(output, ({ values }) => values.price).then(([, rejected]) => rejected);

    test('stays one against the usual price of its export, also when those rows are gone or were filtered out', async () => {
      const { run, recalculate, output } = folder('rules.price_outlier=reject');
      run(week, '--start-date', FEBRUARY);
      run(csv(...priced(MARCH, [900, 901, 902, 903, 904, 905])));
      expect(recalculate()).toMatchObject(NOTHING);
      expect(await prices(output)).toEqual(['900']);
    });

    test('is judged anew where a correction or a new factor leaves it without a usual price', async () => {
      const { run, recalculate, output } = folder('rules.price_outlier=reject');
      run(week.replaceAll(',CS', ',CJ'));
      for (const change of ['unit_factors.CJ=12', correcting({ column: 'material', from: 'AB200114', to: 'NEW' })]) {
        recalculate(change);
        expect(await prices(output)).toEqual(['900']);
        expect(recalculate('--start-date', FEBRUARY)).toMatchObject(NOTHING);
      }
    });

    test('is not what a large line becomes when its factor is repaired', async () => {
      const { run, recalculate, output } = folder('rules.price_outlier=reject');
      run(
        csv(...priced(JANUARY, [100, 110, 120, 130, 140]), on(JANUARY, { precio: '1200', cantidad: '10' })),
        'unit_factors.CS=200',
      );
      recalculate('unit_factors.CS=20');
      expect(await prices(output)).toEqual([]);
      expect(recalculate()).toMatchObject(NOTHING);
    });

    test('is found among all rows of its export where the rule is new, however few are recalculated', async () => {
      const { run, recalculate, output } = folder();
      run(week);
      const { notices } = recalculate('rules.price_outlier=reject', '--start-date', FEBRUARY);
      expect(codesOf({ notices })).toContain('rows_now_rejected');
      expect(await prices(output)).toEqual(['900']);
    });
  });

  test('an export says so where its settings, or new entries of a list, would change rows that it leaves', () => {
    const { run, recalculate, write } = folder();
    const list = (units: number, more = '') =>
      `lists.m={path: '${write('m.csv', `Código,Caja\nAB200114,${units}\n${more}`)}', match: {material: Código}, unit_factors: {CS: Caja}, missing: off}`;
    const outdated = (text: string, ...more: string[]) =>
      run(text, '--dry-run', ...more).notices.find(({ code }: { code: string }) => code === 'rows_outdated')?.message;
    const [first, next] = [csv(on(JANUARY), on(FEBRUARY), on(FEBRUARY, { material: '' })), csv(on(MARCH))];
    run(first, list(20));
    expect(outdated(next, list(6))).toMatch(/2 stored rows .*2025-01-06 – 2025-02-03.*tamiz recalculate/);
    expect(outdated(first, list(6))).toBeUndefined();
    recalculate('--country', 'SV');
    expect(outdated(next, list(6))).toMatch(/2 stored rows/);
    expect(outdated(next, list(20, 'OTHER,6\n'), 'unit_factors.KG=3')).toBeUndefined();
    const filling = (day: string) =>
      correcting({ column: 'material', to: 'B', row: on(day, { material: '' }).split(',') });
    expect(outdated(next, list(20), filling(FEBRUARY))).toMatch(/1 stored row /);
    expect(outdated(next, list(20), filling(MARCH))).toBeUndefined();
    run(next, list(6));
    expect(recalculate().changes).toEqual({ added: 2, removed: 2, unchanged: 1 });
  });

  describe('of an earlier release', () => {
    const copyOf = (path: string) => {
      const { root, output } = workspace();
      cpSync(path, output, { recursive: true });
      return {
        root,
        output,
        recalculate: (...more: string[]) => tamizJson(['recalculate', '--output', output, ...more]),
      };
    };
    const folders = [released, WITH_OWN_DATA.released, WITH_WEEKS.released].map((own) => own('folders', profile));

    test.for(folders.filter((path) => filesUnder(path).length))(
      'unchanged settings change no data file: %s',
      async (path) => {
        const { root, output, recalculate } = copyOf(path);
        const before = await storedIn(output);
        const list = path.includes('74cbb21') ? ['--config', WITH_OWN_DATA.moveIn(root, 'propio.yaml')] : [];
        // The second finds the rows that the first has rebuilt.
        for (let time = 0; time < 2; time++) {
          expect(recalculate(...list)).toMatchObject({
            changes: { added: 0, removed: 0 },
            output_info: { partitions_created: 0 },
          });
          expect(await storedIn(output)).toEqual(before);
        }
      },
    );

    test('another factor reaches the rows that kept their unit, and a notice counts the others', async () => {
      const { output, recalculate } = copyOf(WITH_WEEKS.released('folders', profile));
      const [before, isInUnits] = [await storedIn(output), ['lakehouse', 'by-country'].includes(profile)];
      const { changes, notices } = recalculate('unit_factors.CS=6', 'unit_factors.CJ=12', 'unit_factors.KG=2');
      expect(changes.removed > 0).toBe(!isInUnits);
      expect(changes.added).toBeGreaterThan(changes.removed);
      expect(codesOf({ notices })).toContain('source_rows_rebuilt');
      const { clean, rejected } = await storedIn(output);
      expect(clean.length + rejected.length).toBe(before.clean.length + before.rejected.length);
      // Its notation is lost, so this price could be 1234.
      expect(rejected.filter(({ precio }) => precio === '1.234')).toEqual(
        before.rejected.filter(({ precio }) => precio === '1.234'),
      );
      expect(recalculate().changes).toMatchObject({ added: 0, removed: 0 });
    });
  });
});

test('a country narrows one recalculation, and the standing filter neither narrows it nor changes', async () => {
  const { run, recalculate, amounts } = weeklyFolder();
  run(csv(row(), row({ pais: 'EC', cantidad: '2' }), row({ pais: 'SV', cantidad: '3' })));
  run(csv(row()), '--country', 'GT');
  expect(recalculate('unit_factors.CS=10', '--country', 'EC')).toMatchObject({
    filters_applied: { country: 'EC' },
    settings: { filters: { country: ['GT'] } },
  });
  expect(await amounts()).toEqual([['20', '20', '60'], []]);
  recalculate();
  expect(await amounts()).toEqual([['10', '20', '30'], []]);
});

test('a kept column that the settings have lost is named, and comes back with them', async () => {
  const { run, recalculate, output } = weeklyFolder();
  run(`${HEADER},Cliente\n${row()},Ana\n`, 'keep_columns=[Cliente]');
  const clients = async () => (await storedIn(output)).clean.map(({ Cliente }) => Cliente);
  expect(codesOf(recalculate('keep_columns=[]', 'output.columns=extend'))).toContain('folder_columns_left');
  expect(await clients()).toEqual(['']);
  recalculate('keep_columns=[Cliente]');
  expect(await clients()).toEqual(['Ana']);
});

test('the limit on removed rows counts those that are rejected, and not those that get other values', () => {
  const { run, recalculate, output } = weeklyFolder('quality.max_removed_ratio=0.1');
  run(csv(row(), row({ precio: '0' })));
  expect(recalculate('unit_factors.CS=6').changes.removed).toBe(2);
  expect(tamiz(['recalculate', '--output', output, 'rules.price_zero=reject'])).toMatchObject({
    status: 3,
    stderr: expect.stringContaining('would lose 1 of its 2 clean rows'),
  });
});

test('it refuses to guess the settings, to change the profile, or to take a folder for a setting', () => {
  const { run, output } = weeklyFolder();
  run(csv(row()), 'unit_factors.CS=6');
  const attempt = (...more: string[]) => tamiz(['recalculate', '--output', output, ...more]);
  expect(attempt('--profile', 'audit').status).toBe(1);
  expect(attempt(output).status).toBe(2);
  rmSync(join(output, '.tamiz'), { recursive: true });
  expect(attempt('--dry-run').stdout).toContain('Nothing changes');
  rmSync(join(output, 'processed', 'develop', 'execution_metrics.json'));
  expect(attempt()).toMatchObject({ status: 1, stderr: expect.stringContaining('does not say which settings') });
  expect(attempt('--profile', 'analytics', 'unit_factors.CS=6').stdout).toContain('Nothing changes');
});

test("its record has no key that a colleague's earlier release would refuse", () => {
  const { run, recalculate, output } = weeklyFolder();
  run(csv(row()));
  recalculate();
  const recorded = (folder: string, id: string) =>
    JSON.parse(readFileSync(join(folder, '.tamiz', 'history', id, 'metrics.json'), 'utf8')).settings;
  const keysOf = (settings: object) =>
    Object.entries(settings).flatMap(([key, value]) =>
      ['history', 'output', 'input'].includes(key) ? Object.keys(value).map((inner) => `${key}.${inner}`) : key,
    );
  expect(keysOf(recorded(output, '000002'))).toEqual(
    keysOf(recorded(WITH_WEEKS.released('folders', 'analytics'), '000001')),
  );
});
