// The two promises, for what 74cbb21 stored: own data, added rows, and sheets that come back.
import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { tamizJson } from '../support/cli';
import { workspace } from '../support/jobs';
import { WITH_OWN_DATA } from '../support/released';
import { storedIn } from '../support/stored';
import { editSheet, type EditedRow } from '../support/workbook';
import { lastOf, SAMPLED } from '../support/trials';

const { released, moveIn } = WITH_OWN_DATA;

describe.for(lastOf(['analytics', 'warehouse', 'lakehouse']))(
  'a folder of %s with own columns and added rows',
  SAMPLED,
  (profile) => {
    function copied() {
      const { root, output, write } = workspace();
      cpSync(released('folders', profile), output, { recursive: true });
      const options = ['--config', moveIn(root, 'propio.yaml'), '--profile', profile, '--env', 'prod'];
      const run = (...args: string[]) => tamizJson(['run', ...args, ...options, '--output', output], { cwd: root });
      return { output, write, run, undo: () => tamizJson(['undo', '--output', output]).inputs };
    }

    test('holds rows that the same exports give today, and all are undone in turn', async () => {
      const { output, run, undo } = copied();
      const before = await storedIn(output);
      expect(run('tarde.csv', 'output.existing=add').changes).toEqual({ added: 0, removed: 0, unchanged: 2 });
      expect(await storedIn(output)).toEqual(before);
      expect([undo(), undo(), undo(), undo()].flat()).toEqual(['tarde.csv', 'tarde.csv', 'EXPORT.csv', 'EXPORT.csv']);
      expect(await storedIn(output)).toEqual({ clean: [], rejected: [] });

      run('w1/EXPORT.csv');
      run('w2/EXPORT.csv');
      run('tarde.csv', 'output.existing=add');
      // The release lost it to the second file of that name.
      const undated = expect.objectContaining({ transporte: '67000106' });
      expect(await storedIn(output)).toEqual({ ...before, rejected: [...before.rejected, undated] });
    });

    test('keeps its rejected rows, whose export cannot be known, and stores none twice', async () => {
      const { output, write, run } = copied();
      const before = await storedIn(output);
      const again = readFileSync(released('w1', 'EXPORT.csv'), 'utf8').replace(
        /.*,-1,CS,\n/,
        'GT,20250307,1,1,ZPRE,AA0001,1,1,CS,\n',
      );
      expect(run(write('EXPORT.csv', again), 'output.existing=update')).toMatchObject({ rejected_removed: 0 });
      expect((await storedIn(output)).rejected).toEqual(expect.arrayContaining(before.rejected));
      // The undated row, which the release had lost, is back.
      expect((await storedIn(output)).rejected).toHaveLength(before.rejected.length + 1);
    });

    test('is updated by its kept column, gains another, and is as before after undo', async () => {
      const { output, write, run, undo } = copied();
      const before = await storedIn(output);
      const late = readFileSync(released('tarde.csv'), 'utf8')
        .replace('Cliente', 'Cliente,Zona')
        .replaceAll('Luna', 'Luna,Sur');
      const more = ['keep_columns=[Cliente,Zona]', 'output.existing=update', 'output.columns=extend'];
      expect(run(write('zona.csv', late), ...more).changes).toEqual({ added: 2, removed: 2, unchanged: 0 });
      const zones = (await storedIn(output)).clean.map(({ Zona }) => Zona);
      expect([zones.length, zones.filter(Boolean)]).toEqual([before.clean.length, ['Sur', 'Sur']]);
      undo();
      expect(await storedIn(output)).toEqual(before);
    });
  },
);

test('a recipe with a list, an own rule and corrections replays to the data that the window exported', async () => {
  const { root } = workspace();
  const { corrections, rules } = tamizJson(['run', '--config', moveIn(root, 'recipe.yaml')]);
  expect([corrections.cells, rules.bonificacion_grande.total, rules.not_in_maestro.total]).toEqual([2, 1, 1]);
  expect(await storedIn(join(root, 'ventana'))).toEqual(await storedIn(released('folders', 'recipe')));
});

test.for(['rejected-1.xlsx', 'rejected-1.csv', 'rejected-2.xlsx'])('the sheet %s comes back', (name) => {
  const { root } = workspace();
  const mend = (rows: EditedRow[]) => rows.map((one) => (one.unidad === 'KG' ? { ...one, unidad: 'ST' } : one));
  const sheet = editSheet(released(name), mend, join(root, name));
  const { rows, notices } = tamizJson(['run', '--config', moveIn(root, 'recipe.yaml'), '--mended', sheet]);
  expect(rows).toMatchObject({ read: 9, exported: 5 });
  expect(notices.map(({ code }: { code: string }) => code)).not.toContain('mended_not_applied');
});
