import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Dataset } from '../../electron/pipeline/dataset/dataset';
import { jobOf } from '../../electron/pipeline/settings/resolve';
import type { Recipe } from '../../shared/settings/schema';
import { sql } from '../../shared/sql/sql';
import { corrections, writeBenchInput } from '../bench/generate';
import { filesUnder } from '../support/files';
import { csv, exportTo, read, row, workspace } from '../support/jobs';
import { LARGE } from '../support/trials';

const SMALL_MEMORY: Recipe = { engine: { memory_limit_mb: 200 } };

test('rows that are kept on disk have the values, twins and corrections of those in memory', LARGE, async () => {
  const input = join(workspace().root, 'large.csv');
  await writeBenchInput(450_000, input, 'plain');
  const stateUnder = async (recipe: Recipe) => {
    const settingsOf = (more: object) => jobOf({ ...recipe, ...more, paths: { input: [input] } }).settings;
    const opened = await Dataset.open(settingsOf({}));
    try {
      const dataset = await opened.under(
        settingsOf({ corrections: corrections(450_000, 5), unit_factors: { ST: null } }),
      );
      const [state] = await dataset.database.rows(sql`
        SELECT CAST(bit_xor(hash(_id, twin, reasons, date, route, price)) AS VARCHAR) AS sum, count(twin) AS twins FROM ${dataset.judged()}`);
      return { isOnDisk: filesUnder(dataset.database.scratch).includes('tables'), state };
    } finally {
      await opened.close();
    }
  };
  const inMemory = await stateUnder({});
  expect(inMemory.isOnDisk).toBe(false);
  expect(await stateUnder(SMALL_MEMORY)).toEqual({ ...inMemory, isOnDisk: true });
});

test.for([[], ['transporte']])('one date with more rows than fit in memory, and the key %j', LARGE, async (key) => {
  const { write, output } = workspace();
  const input = write('in.csv', csv(`${row()}\n`.repeat(600_000).trim()));
  const { metrics } = await exportTo(output, input, { ...SMALL_MEMORY, duplicate_key: key });
  expect(metrics.rows).toMatchObject({ read: 600_000, rejected: 599_999, exported: 1 });
});

test('cells far below the top can change the notation of the rows before them', async () => {
  const line = (changes: Parameters<typeof row>[0]) => row(changes).replace(/,(?!5\b)/g, ';');
  const top = Array.from({ length: 300 }, (_, at) =>
    line({ material: `M${at}`, fecha_proceso: '03/02/2025', precio: '1.250' }),
  );
  const text = csv().replaceAll(',', ';') + [...top, line({ fecha_proceso: '03/21/2025', precio: '2,5' })].join('\n');
  const { rows } = await read(workspace().write('in.csv', text));
  expect([rows[0]!.values[1], rows[0]!.values[6], rows[0]!.typed[6], rows[300]!.values[6]]).toEqual([
    '20250302',
    '1250',
    '1.250',
    '2.5',
  ]);
});
