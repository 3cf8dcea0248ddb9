import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { HEADER } from '../support/files';
import { csv, exportTo, refusal, row, sourcesIn, undoIn, workspace } from '../support/jobs';
import { python } from './other-tools';

function lakehouse(table_per_date = false) {
  const { output, write } = workspace();
  const table = join(output, 'processed', table_per_date ? '20250203' : '', 'data_ventas_depurado');
  /** Each delivery is written as `country material`. */
  const send = (...deliveries: string[]) => {
    const lines = deliveries.map((text) => row({ pais: text.slice(0, 2), material: text.slice(3) }));
    return exportTo(output, write('in.csv', csv(...lines)), { profile: 'lakehouse', output: { table_per_date } });
  };
  const held = async (...version: number[]) =>
    (await python('delta', table, ...version)).rows.map((one) => `${one.cod_pais} ${one.cod_material}`).sort();
  return { output, table, send, held, write };
}

test.for([false, true])(
  'each export and undo is a version that stays readable (table per date: %s)',
  async (perDate) => {
    const { output, send, held } = lakehouse(perDate);
    await send('GT a', 'EC b');
    await send('GT c');
    await undoIn(output);
    await undoIn(output);
    expect([await held(0), await held(1), await held(2), await held()]).toEqual([
      ['EC b', 'GT a'],
      ['EC b', 'GT c'],
      ['EC b', 'GT a'],
      [],
    ]);
  },
);

test('a table with no rejected row can still be queried', async () => {
  const { output, send } = lakehouse();
  await send('GT a');
  expect(await python('delta', join(output, 'processed/data_ventas_obs'))).toMatchObject({
    rows: [],
    types: { motivo_obs: 'string', source_line: 'int64', fec_proceso: 'date32[day]' },
  });
});

test.for([false, true])(
  'a table that delta-rs appended to, checkpointed and cleaned (table per date: %s)',
  async (perDate) => {
    const { output, table, send, held } = lakehouse(perDate);
    await send('GT a', 'EC b');
    await send('GT c');
    await python('delta_copy_country', table, 'GT', 'SV');
    await python('delta_copy_country', table, 'EC', 'HN');
    await python('delta_checkpoint_and_clean', table);
    expect(readdirSync(join(table, '_delta_log'))).not.toContain('00000000000000000000.json');
    const before = ['EC b', 'GT c', 'HN b', 'SV c'];
    expect(await held()).toEqual(before);

    const { plan } = await send('SV d', 'GT e');
    expect(plan.map(({ country, action }) => `${country} ${action}`)).toEqual([
      'EC kept',
      'GT replaced',
      'HN kept',
      'SV replaced',
    ]);
    expect(await held()).toEqual(['EC b', 'GT e', 'HN b', 'SV d']);
    await python('delta_checkpoint_and_clean', table);
    await undoIn(output);
    expect(await held()).toEqual(before);
  },
);

test('after a compaction undo refuses, the rows keep their source rows, and an export keeps the other slices', async () => {
  const { output, table, send, held } = lakehouse();
  await send('GT a');
  await send('EC b');
  await python('delta_compact', table);
  expect((await refusal(undoIn(output))).code).toBe('undo_changed');
  await send('GT c');
  expect(await held()).toEqual(['EC b', 'GT c']);
  expect((await sourcesIn(output)).map((one) => one.cod_material + one.source_export!).sort()).toEqual(['b2', 'c3']);
});

test('after a vacuum undo refuses, and the table stays whole', async () => {
  const { output, table, send, held } = lakehouse();
  await send('GT a');
  await send('GT b');
  await python('delta_vacuum', table);
  expect((await refusal(undoIn(output))).code).toBe('undo_changed');
  expect(await held()).toEqual(['GT b']);
});

test('a checkpointed table gains a column and loses it by undo, but not once others have written to it', async () => {
  const { output, table, send, write } = lakehouse();
  const input = write('wider.csv', `${HEADER},Cliente\n${row({ pais: 'EC' })},Ana\n`);
  const extend = () =>
    exportTo(output, input, { profile: 'lakehouse', keep_columns: ['Cliente'], output: { columns: 'extend' } });
  await send('GT a');
  await python('delta_checkpoint_and_clean', table);
  const before = await python('delta', table);
  await extend();
  const { rows, types } = await python('delta', table);
  expect([types.Cliente, rows.map((one) => `${one.cod_pais} ${one.Cliente}`).sort()]).toEqual([
    'string',
    ['EC Ana', 'GT '],
  ]);
  await python('delta_checkpoint_and_clean', table);
  const { version } = await python('delta', table);
  await undoIn(output);
  expect(await python('delta', table)).toEqual({ ...before, version: version + 1 });

  await extend();
  await python('delta_copy_country', table, 'EC', 'SV');
  expect((await refusal(undoIn(output))).code).toBe('undo_changed');
});

test('undo keeps the rows that others have since appended', async () => {
  const { output, table, send, held } = lakehouse();
  await send('GT a');
  await send('GT b');
  await python('delta_copy_country', table, 'GT', 'SV');
  await undoIn(output);
  expect(await held()).toEqual(['GT a', 'SV b']);
});

test('a table on which delta-rs allowed deletion vectors takes exports and undos', async () => {
  const { output, table, send, held } = lakehouse();
  await send('GT a', 'EC b');
  await python('delta_allow_deletion_vectors', table);
  await python('delta_checkpoint_and_clean', table);
  await send('GT c');
  expect(await held()).toEqual(['EC b', 'GT c']);
  await undoIn(output);
  expect(await held()).toEqual(['EC b', 'GT a']);
});
