// The merge, case by case, in every profile. Its model has the random cases.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { HEADER, PROFILES, tableIn } from '../support/files';
import { csv, row } from '../support/jobs';
import { storedIn } from '../support/stored';
import { casesOf, SAMPLED } from '../support/trials';
import { codesOf, heldIn, weeklyFolder } from '../support/weeks';

const [UPDATE, ADD] = ['output.existing=update', 'output.existing=add'];
const withClients = (...lines: string[]) => `${HEADER},Cliente\n${lines.join('\n')}\n`;
const of = (amount: string) => row({ cantidad: amount.split(' ')[0]!, unidad: amount.split(' ')[1]! });

describe.for(casesOf(PROFILES, (profile) => profile === 'lakehouse'))('in %s', SAMPLED, (profile) => {
  const folder = (...more: string[]) =>
    weeklyFolder('--profile', profile, 'rules.duplicate=reject', 'rules.quantity_negative=reject', ...more);

  const [, , ...cases] = tableIn('exporting.md', 'The input has, for that delivery');

  test.for(cases)("the manual's example holds where the input has %s", async ([input, ...results]) => {
    const { run, undo, amounts } = folder();
    run(csv(of('5 CS'), of('2 CJ')));
    for (const [at, mode] of ['replace', 'update', 'add'].entries()) {
      const codes = codesOf(run(csv(...input!.split(', ').map(of)), `output.existing=${mode}`));
      const [clean, rejected] = results[at]!.split(/;? ?rejected /).map((part) => part.match(/\d+ C./g) ?? []);
      expect(await amounts()).toEqual([clean!.map((one) => String(20 * parseInt(one))).sort(), rejected ?? []]);
      expect(codes.includes('added_beside_stored')).toBe(mode === 'add' && input === '6 CS');
      undo();
    }
  });

  test.for([ADD, UPDATE])("a column that is not kept still tells another customer's rows apart: %s", async (mode) => {
    const { run, amounts } = folder('duplicate_key=[Cliente]');
    run(withClients(`${of('1 CS')},Ana`, `${of('1 CJ')},Carla`));
    expect(run(withClients(`${of('1 CS')},Beto`), mode)).toMatchObject({
      changes: { added: 1, removed: 0 },
      rejected_removed: 0,
    });
    expect(await amounts()).toEqual([['20', '20'], ['1 CJ']]);
  });

  test('a row that is left out for a stored one without its key gets that notice, also where the column is now kept', () => {
    const { run } = folder();
    run(csv(of('1 CS')));
    const late = withClients(`${of('1 CS')},Ana`, `${of('1 CS')},Beto`);
    expect(run(late, ADD, 'keep_columns=[Cliente]', 'output.columns=extend').notices).toContainEqual({
      code: 'stored_without_key',
      message: expect.stringMatching(/^1 row of the input is left out/),
    });
  });

  test('a row that update removes although it lacks the new key gets a notice', () => {
    const { run } = folder();
    run(csv(of('1 CS')));
    expect(codesOf(run(withClients(`${of('2 CS')},Ana`), UPDATE, 'duplicate_key=[Cliente]'))).toContain(
      'removed_without_key',
    );
  });

  test('a late file of the same name and dates leaves the rejected rows of that day', async () => {
    const { run, amounts } = folder();
    run(csv(of('1 CS'), of('2 CJ')));
    run(csv(row({ material: 'late', cantidad: '3' })), ADD);
    expect(await amounts()).toEqual([['20', '60'], ['2 CJ']]);
  });

  test('the same file doubles no row under add after the settings changed, and update gives it the new values', async () => {
    const { run, write, amounts } = folder();
    const list = (name: string) =>
      `lists.m={path: '${write('m.csv', `Código,Tipo\nAB200114,${name}\n`)}', match: {material: Código}, columns: {tipo: Tipo}}`;
    const week = csv(of('1 CS'), of('2 CS'));
    run(week, list('Jugos'));
    const changed = [list('JUGOS'), 'thresholds.high_value=1', 'unit_factors.CS=6'];
    expect(run(week, ADD, ...changed)).toMatchObject({
      changes: { added: 0, removed: 0, unchanged: 2 },
      notices: [
        { code: 'settings_changed' },
        { code: 'rows_outdated' },
        { code: 'kept_other_values', message: expect.stringMatching(/^2 .*=update/) },
      ],
    });
    run(week, UPDATE, ...changed);
    expect(await amounts()).toEqual([['12', '6'], []]);
  });

  test('rejected quantities of -1 and -2 both go when they come as 1 and 2', async () => {
    const { run, amounts } = folder();
    run(csv(of('-1 CS'), of('-2 CS'), row({ fecha_proceso: '20250204', cantidad: '3' })));
    expect(run(csv(of('1 CS'), of('2 CS')), UPDATE).rejected_removed).toBe(2);
    expect(await amounts()).toEqual([['20', '40', '60'], []]);
  });

  test.for(['output.existing=replace', UPDATE, ADD])(
    'another spelling stores no rejected row twice: %s',
    async (mode) => {
      const { run, amounts } = folder();
      const other = row({ fecha_proceso: '20250201' });
      run(csv(other, row({ unidad: 'CJ', precio: '2.50' }), row({ pais: '', cantidad: '2' })));
      const respelled = { fecha_proceso: '03/02/2025', precio: '"2,5"' };
      const next = csv(
        row({ ...respelled, unidad: 'cj' }),
        row({ ...respelled, pais: '', precio: '10', cantidad: '"2,0"' }),
      );
      expect(run(next, mode, 'input.date_order=dmy', 'input.decimal=comma').rejected_removed).toBe(0);
      expect(await amounts()).toEqual([
        ['20'],
        ['1 CJ', '2 CS'].map((one) => expect.stringMatching(new RegExp(one, 'i'))),
      ]);
    },
  );

  test('a file that comes again in another order of dates gets a notice, unless its stored rows go', () => {
    const { run, recalculate } = folder();
    const on = (fecha_proceso: string, unidad = 'CS') => row({ fecha_proceso, unidad });
    const week = csv(on('03/02/2025'), on('03/02/2025', 'CJ'), on('02/02/2025'));
    const [dmy, mdy] = ['input.date_order=dmy', 'input.date_order=mdy'];
    run(week, mdy);
    recalculate('unit_factors.CS=6');
    expect(run(week, dmy, '--dry-run').notices).toContainEqual({
      code: 'stored_on_swapped_dates',
      message: expect.stringMatching(/^2 stored rows.*: 2025-03-02\..*export \(1\)/),
    });
    for (const other of [csv(on('03/02/2025', 'ST')), csv(on('03/02/2025'), on('02/03/2025'))])
      expect(codesOf(run(other, dmy, '--dry-run'))).not.toContain('stored_on_swapped_dates');
  });

  test('update takes the duplicates of the rows that it replaces, and no other rejected row', async () => {
    const { run, amounts } = folder();
    run(csv(of('1 CS'), of('1 CS'), row({ cantidad: '7', precio: 'x' })));
    expect(run(csv(of('2 CS')), UPDATE)).toMatchObject({ changes: { added: 1, removed: 1 }, rejected_removed: 1 });
    expect(await amounts()).toEqual([['40'], ['7 CS']]);
  });

  test('a row that a correction dates joins its day, moves with that correction, and stays when it is dropped', async () => {
    const { run, output } = folder();
    const undated = row({ fecha_proceso: 'x', material: 'stray' });
    const dating = (to: string) =>
      `corrections=${JSON.stringify([{ column: 'fecha_proceso', to, row: undated.split(',') }])}`;
    const days = () => heldIn(output, ({ values }) => `${values.date} ${values.material}`);
    const next = csv(row({ fecha_proceso: '20250310', material: 'new' }), undated);
    run(csv(row({ material: 'old' })));
    run(next, dating('2025-02-03'));
    expect(await days()).toEqual([['20250203 old', '20250203 stray', '20250310 new'], []]);
    run(next, dating('2025-01-17'));
    expect(await days()).toEqual([['20250117 stray', '20250203 old', '20250310 new'], []]);
    expect(codesOf(run(next))).toEqual(['settings_changed', 'rows_outdated', 'kept_now_rejected']);
    expect(await days()).toEqual([['20250117 stray', '20250203 old', '20250310 new'], []]);
  });

  describe('a delivery that comes again with another quantity', () => {
    const [five, six] = [of('5 CS'), of('6 CS')];
    const correcting = (correction: object) => `corrections=${JSON.stringify([correction])}`;
    const [ofMaterial, ofDate] = [
      { column: 'material', to: 'NEW' },
      { column: 'fecha_proceso', to: '2025-03-10' },
    ];

    test.for([
      ['a code of the stored row', [correcting({ ...ofMaterial, row: five.split(',') })], []],
      ['the date of the stored row', [correcting({ ...ofDate, row: five.split(',') })], []],
      ['a code of the new row', [], [correcting({ ...ofMaterial, from: 'AB200114' })]],
      ['the date of the new row', [], [correcting({ ...ofDate, row: six.split(',') })]],
    ] as [string, string[], string[]][])('is found where a correction changed %s', async ([, first, second]) => {
      const { run, amounts } = folder();
      run(csv(five), ...first);
      expect(codesOf(run(csv(six), ADD, '--dry-run', ...second))).toContain('added_beside_stored');
      expect(run(csv(six), UPDATE, ...second).changes).toMatchObject({ added: 1, removed: 1 });
      expect(await amounts()).toEqual([['120'], []]);
    });

    test('gets a notice under replace, where its stored row was moved to another day', () => {
      const { run } = folder();
      const moving = correcting({ ...ofDate, row: five.split(',') });
      run(csv(five), moving);
      expect(codesOf(run(csv(five, six), moving, '--dry-run'))).toEqual([]);
      expect(codesOf(run(csv(six), moving))).toContain('moved_beside_resent');
    });

    test('is another where both rows lacked their material, and were given different ones', async () => {
      const { run, amounts } = folder();
      for (const [cantidad, to] of [
        ['5', 'X'],
        ['6', 'Y'],
      ]) {
        const bare = row({ material: '', cantidad });
        run(csv(bare), UPDATE, correcting({ column: 'material', to, row: bare.split(',') }));
      }
      expect(await amounts()).toEqual([['100', '120'], []]);
    });
  });

  test('rows without a date or a country go with the last of their file, but not from outside the filters', async () => {
    const { run, output } = folder();
    const on = (fecha_proceso: string) => row({ fecha_proceso, material: 'dated' });
    const placeless = [
      row({ fecha_proceso: '', material: 'no date' }),
      row({ fecha_proceso: '20241231', pais: '', material: 'no country' }),
      row({ fecha_proceso: '', pais: 'EC', material: 'of Ecuador' }),
    ];
    const rejected = async () => (await heldIn(output, ({ values }) => values.material))[1];
    run(csv(on('20250203'), on('20250310'), ...placeless));
    run(csv(on('20250203')));
    run(csv(row({ fecha_proceso: '20250310', material: 'late' })), UPDATE);
    expect(await rejected()).toHaveLength(3);
    expect(run(csv(on('20250310')), '--country', 'GT').rejected_removed).toBe(2);
    expect(await rejected()).toEqual(['of Ecuador']);
  });

  describe('without source rows', () => {
    const forget = (output: string) => rmSync(join(output, '.tamiz', 'sources'), { recursive: true });

    test('the same file changes nothing, and a row that may be another is not left out in silence', async () => {
      const { run, output } = folder('duplicate_key=[Cliente]');
      const week = withClients(
        `${of('3 CS')},Ana`,
        `${of('3 CS')},Beto`,
        `${of('2 CS')},Ana`,
        `${row({ precio: '1.234', unidad: 'CJ' })},Ana`,
      );
      run(week, 'input.decimal=point');
      forget(output);
      const before = await storedIn(output);
      for (const mode of [ADD, UPDATE]) {
        expect(run(week, mode, 'input.decimal=point')).toMatchObject({
          changes: { added: 0, removed: 0, unchanged: 3 },
          notices: [{ code: 'stored_without_key', message: expect.stringMatching(/^4 rows/) }],
        });
        expect(await storedIn(output)).toEqual(before);
      }
    });

    test('a rejected row whose price reads in two ways still goes when its unit is mended', async () => {
      const { run, output, amounts } = folder('input.decimal=comma');
      run(csv(row({ precio: '1.234', unidad: 'CJ' })));
      forget(output);
      run(csv(row({ precio: '1.234' })), ADD);
      expect(await amounts()).toEqual([['20'], []]);
    });

    test('a correction that changes or goes gets a notice, since its row cannot be found', () => {
      const { run, output } = folder(UPDATE);
      const bare = row({ ruta: '' });
      const routing = (to: string) => `corrections=${JSON.stringify([{ column: 'ruta', to, row: bare.split(',') }])}`;
      run(csv(bare), routing('7'));
      forget(output);
      expect(run(csv(bare), routing('8'), '--dry-run').notices).toContainEqual({
        code: 'correction_changed',
        message: expect.stringMatching(/line 2.*“7”.*“8”/),
      });
      expect(codesOf(run(csv(bare), '--dry-run'))).toEqual([
        'settings_changed',
        'correction_dropped',
        'like_rebuilt_rows',
      ]);
      expect(codesOf(run(csv(row({ material: 'B' }))))).toEqual(['settings_changed']);
      expect(codesOf(run(csv(bare), '--dry-run'))).toEqual(['like_rebuilt_rows']);
    });
  });
});
