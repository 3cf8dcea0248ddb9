import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { tamiz, tamizJson } from '../support/cli';
import { csv, row, workspace } from '../support/jobs';
import { changed, refusalOf, saved } from '../support/mended';
import { saveRejected } from '../support/saved-view';
import { materialsIn, storedIn } from '../support/stored';
import { editSheet, type EditedRow } from '../support/workbook';
import { firstOf, SAMPLED } from '../support/trials';

describe('a sheet whose original is gone', () => {
  const WEEK = [
    row({ cantidad: '1' }),
    row({ cantidad: '1' }),
    row({ cantidad: '2' }),
    row({ cantidad: '-3' }),
    row({ material: '', cantidad: '4' }),
    row({ unidad: 'KG', cantidad: '5' }),
    row({ ruta: '', cantidad: '6' }),
    row({ ruta: '', cantidad: '7' }),
  ];
  const held = async (output: string) => {
    const { clean, rejected } = await storedIn(output);
    return [
      clean.map((one) => `${one.cantidad_original}${one.id_ruta ? '' : '?'}`).sort(),
      rejected.map((one) => one.cantidad),
    ];
  };

  test.for(firstOf(['view.xlsx', 'view.csv']))(
    '%s is exported with update: its mended rows move, and the rest of their deliveries stay',
    SAMPLED,
    async (name) => {
      const { sheet, run, output, write } = await saved(name, 'en', WEEK);
      tamizJson(['run', write('in.csv', csv(...WEEK)), '--output', output]);
      editSheet(sheet, changed({ 1: { cantidad: '3' }, 2: { material: 'M1' } }));
      write('in.csv', csv(...WEEK.map((line) => line.replace('20250203', '20250210'))));
      expect(refusalOf(run('--dry-run'))).toMatchObject({ message: expect.stringContaining('output.existing=update') });

      const own = () => tamizJson(['run', sheet, '--output', output, 'output.existing=update']);
      expect(own()).toMatchObject({ changes: { added: 2, removed: 0 }, rejected_removed: 2 });
      expect(own()).toMatchObject({ changes: { added: 0, removed: 0 }, rejected_removed: 0 });
      expect(await held(output)).toEqual([
        ['1', '2', '3', '4', '6?', '7?'],
        ['1', '5'],
      ]);
    },
  );

  test.for(['held.xlsx', 'held.csv'])(
    "%s, of a folder's rejected rows, is exported with update, and corrects no file",
    async (name) => {
      const { root, output, write } = workspace();
      const [sheet, input] = [join(root, name), write('in.csv', csv(...WEEK, 'GT,20250203,700'))];
      tamizJson(['run', input, '--output', output]);
      tamizJson(['show', '--output', output, '--rejected', '--save', sheet]);
      const mends: Record<string, EditedRow> = { '-3': { cantidad: '3' }, 4: { material: 'M1' } };
      editSheet(sheet, (rows) => rows.map((one) => ({ ...one, ...mends[String(one.cantidad)] })));

      expect(tamiz(['run', input, '--mended', sheet, '--dry-run'])).toMatchObject({
        status: 1,
        stderr: expect.stringContaining('Give it as the input, with output.existing=update'),
      });

      const own = () => tamizJson(['run', sheet, '--output', output, 'output.existing=update']);
      expect(own().notices).toContainEqual({
        code: 'input_is_saved_view',
        message: expect.stringContaining('slices. Export it with output.existing=update'),
      });
      expect(own()).toMatchObject({ changes: { added: 0, removed: 0 }, rejected_removed: 0 });
      const [clean, rejected] = await held(output);
      expect([clean, rejected?.filter(Boolean), rejected?.length]).toEqual([
        ['1', '2', '3', '4', '6?', '7?'],
        ['1', '5'],
        3,
      ]);
    },
  );

  describe("of a folder's rejected rows", () => {
    function folder(rows: string[], ...settings: string[]) {
      const { root, output, write } = workspace();
      const run = (input: string, ...more: string[]) => ['run', input, '--output', output, ...settings, ...more];
      tamizJson(run(write('in.csv', csv(...rows))));
      const save = (name: string) => {
        tamizJson(['show', '--output', output, '--rejected', '--save', join(root, name)]);
        return join(root, name);
      };
      return {
        output,
        write,
        save,
        update: (input: string, ...more: string[]) => run(input, 'output.existing=update', ...more),
      };
    }
    const mendUnit = (rows: EditedRow[]) => rows.map((one) => (one.unidad === 'KG' ? { ...one, unidad: 'ST' } : one));

    test('a duplicate or an unusual price that nobody edited stays rejected, and replaces nothing', async () => {
      const usual = ['11', '12', '13', '14', '15'].map((precio) => row({ precio, transporte: precio }));
      const twice = row({ material: 'twice', cantidad: '2' });
      const rows = [
        ...usual,
        row({ precio: '9999', cantidad: '3' }),
        twice,
        twice,
        row({ unidad: 'KG', cantidad: '5' }),
      ];
      const { output, write, save, update } = folder(rows, 'rules.price_outlier=reject');
      const sheet = editSheet(save('held.xlsx'), mendUnit);
      tamizJson(update(write('late.csv', csv(row({ material: 'twice', cantidad: '4' })))));
      const { notices } = tamizJson(update(sheet));
      expect(notices).toContainEqual(expect.objectContaining({ code: 'view_rows_outdated', lines: [2, 3] }));
      expect(await held(output)).toEqual([['1', '1', '1', '1', '1', '4', '5'], ['3']]);
    });

    test('a mended price or duplicate removes no clean row, and is not judged by the other unusual prices', async () => {
      const priced = (precio: number, cantidad: string) =>
        row({ precio: `${precio}`, transporte: `${precio % 100}`, cantidad });
      const usual = [10, 11, 12, 13, 14, 15, 16].map((precio) => priced(precio, '1'));
      const unusual = [1010, 1011, 1012, 1013, 1014].map((precio) => priced(precio, '2'));
      const { output, save, update } = folder([...usual, ...unusual, priced(16, '1')], 'rules.price_outlier=reject');
      const mends: Record<string, EditedRow> = { 1010: { precio: '20' }, 16: { cantidad: '3' } };
      const sheet = editSheet(save('held.xlsx'), (rows) =>
        rows.map((one) => ({ ...one, ...mends[String(one.precio)] })),
      );
      expect(tamizJson(update(sheet)).changes).toMatchObject({ added: 2, removed: 0 });
      expect((await held(output))[1]).toEqual(['2', '2', '2', '2', '1']);
    });

    test('a half-mended row stays, whatever the next sheet is called', async () => {
      const { output, write, save, update } = folder([row(), row({ unidad: 'KG', cantidad: '-5' })]);
      const sheet = editSheet(save('held.xlsx'), mendUnit);
      for (const again of [() => sheet, () => sheet, () => (write('next/notes.txt', ''), save('next/held.xlsx'))]) {
        tamizJson(update(again()));
        expect((await storedIn(output)).rejected).toMatchObject([{ unidad: 'ST', cantidad: '-5' }]);
      }
    });

    test('an older one does not bring back what has been mended since', async () => {
      const { output, save, update } = folder([row(), row({ unidad: 'KG', cantidad: '5' })]);
      const older = save('older.csv');
      tamizJson(update(editSheet(save('held.csv'), mendUnit)));
      expect(tamizJson(update(older)).notices).toContainEqual(expect.objectContaining({ code: 'view_rows_outdated' }));
      expect(await held(output)).toEqual([['1', '5'], []]);
    });

    test('is refused where its weeks differ in notation, and a cell reads both ways', () => {
      const week = (precio: string, transporte: string) => row({ precio, transporte, unidad: 'KG' });
      const { write, save, update } = folder(
        [row(), week('"12,50"', '1'), week('"1,250"', '2')],
        'input.decimal=comma',
      );
      tamizJson(update(write('next.csv', csv(week('7.25', '3'))), 'input.decimal=point'));
      expect(tamiz(update(save('held.xlsx'), 'input.decimal=point'))).toMatchObject({
        status: 1,
        stderr: expect.stringContaining('“1,250” can be read in two ways'),
      });
    });
  });

  test('an edited duplicate that was only warned of replaces one of the equal stored rows', async () => {
    const { root, output, write } = workspace();
    const [sheet, settings] = [join(root, 'view.xlsx'), ['--output', output, 'rules.duplicate=warn']];
    tamizJson(['run', write('in.csv', csv(row(), row())), ...settings, '--review', sheet]);
    editSheet(sheet, changed({ 0: { cantidad: '2' } }));
    tamizJson(['run', sheet, ...settings, 'output.existing=update']);
    expect(await held(output)).toEqual([['1', '2'], []]);
  });

  test('a warned row replaces the one that it was, and gets a notice where that is not known', async () => {
    const { root, output, write } = workspace();
    const sheet = join(root, 'view.xlsx');
    tamizJson(['run', write('in.csv', csv(...WEEK)), '--output', output, '--review', sheet]);
    editSheet(sheet, (rows) => [{ ...rows[4], ruta: '1' }]);
    const withoutHidden = editSheet(
      sheet,
      (rows) => rows.map((one) => ({ ...one, tamiz: '' })),
      join(root, 'bare.xlsx'),
    );
    const own = (path: string, ...more: string[]) =>
      tamizJson(['run', path, '--output', output, 'output.existing=update', ...more]);
    expect(own(withoutHidden, '--dry-run').notices).toContainEqual(
      expect.objectContaining({ code: 'view_rows_added', lines: [2] }),
    );
    expect(own(sheet).notices).not.toContainEqual(expect.objectContaining({ code: 'view_rows_added' }));
    expect((await held(output))[0]).toEqual(['1', '2', '6', '7?']);
  });

  function reviewed(lines: string[], ...options: string[]) {
    const { root, output, write } = workspace();
    const [sheet, send] = [
      join(root, 'view.xlsx'),
      (text: string, ...more: string[]) =>
        tamizJson(['run', write('in.csv', text), '--output', output, ...options, ...more]),
    ];
    const withSemicolons = (own: string[]) =>
      csv(...own)
        .replaceAll(',', ';')
        .replaceAll('~', ',');
    send(withSemicolons(lines), '--review', sheet);
    const args = ['run', sheet, '--output', output, 'output.existing=update', ...options];
    return { sheet, output, args, resend: (own: string[]) => send(withSemicolons(own)) };
  }

  test("keeps its original's notation, whatever an edit shows, and refuses an edit that reads both ways", async () => {
    const { sheet, output, args } = reviewed([
      row({ fecha_proceso: '13/01/2025', precio: '2~5' }),
      row({ fecha_proceso: '06/01/2025', material: '', cantidad: '2.000' }),
      row({ fecha_proceso: '', precio: '' }),
    ]);
    editSheet(sheet, changed({ 0: { material: 'M1' }, 1: { precio: '12.5', fecha_proceso: '1/14/2025' } }));
    tamizJson(args);
    const { clean, rejected } = await storedIn(output);
    expect([clean[0], rejected]).toMatchObject([
      { fecha_proceso: '20250106', cantidad_original: '2000' },
      [{ precio: '12.5' }],
    ]);
    editSheet(sheet, changed({ 1: { precio: '1.500' } }));
    expect(tamiz(args)).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/line 3.*“1\.500” can be read in two ways/),
    });
  });

  test('does not bring back rows that nobody edited and a later file has replaced', async () => {
    const { sheet, output, args, resend } = reviewed([
      row({ ruta: '' }),
      row({ unidad: 'KG' }),
      row({ material: 'M', precio: '' }),
    ]);
    resend([row({ cantidad: '2' }), row({ material: 'M', cantidad: '3' })]);
    editSheet(sheet, changed({ 2: { precio: '9', cantidad: '4' } }));
    const { notices, changes } = tamizJson(args);
    expect(notices).toContainEqual(expect.objectContaining({ code: 'view_rows_outdated', lines: [2, 3] }));
    expect([changes, await held(output)]).toEqual([{ added: 1, removed: 1, unchanged: 1 }, [['2', '4'], []]]);
  });

  test('loses no row that is mended into an equal of a stored one, where duplicates are kept', async () => {
    const { sheet, output, args } = reviewed([row(), row({ precio: '' })], '--profile', 'audit');
    editSheet(sheet, changed({ 0: { precio: '10' } }));
    tamizJson(args);
    expect(await materialsIn(output)).toEqual({ clean: ['AB200114'], rejected: ['AB200114'] });
  });

  test('is asked for its decimal mark, since its commas say nothing of the original', async () => {
    const { root, write } = workspace();
    const text = csv(row({ cantidad: '1.500', unidad: 'KG' }), row({ precio: '2~5' }))
      .replaceAll(',', ';')
      .replace('~', ',');
    const sheet = await saveRejected(write('in.csv', text), join(root, 'view.csv'));
    expect(tamiz(['run', sheet, '--dry-run'])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('input.decimal'),
    });
  });
});
