// The checks that only a fault in Tamiz, or in the disk, can make fire. Each test brings such a fault about.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { Dataset } from '../../electron/pipeline/dataset/dataset';
import { exportDataset } from '../../electron/pipeline/export/export';
import { jobOf } from '../../electron/pipeline/settings/resolve';
import type { Task } from '../../electron/pipeline/system/task';
import { sql } from '../../shared/sql/sql';
import { csv, exportTo, historyIn, refusal, row, workspace } from '../support/jobs';
import { contentsOf } from '../support/stored';

/** A folder with one export, and the next one's dataset. */
async function beforeExport(task: (output: string) => Task = () => ({})) {
  const { output, write } = workspace();
  await exportTo(output, write('in.csv', csv(row({ material: 'stored' }))));
  const input = write('in.csv', csv(row({ material: 'A' }), row({ material: 'B' }), row({ material: 'stored' })));
  const job = jobOf({ paths: { input: [input], output }, output: { existing: 'add' } });
  const dataset = await Dataset.open(job.settings, task(output));
  onTestFinished(() => dataset.close());
  const before = contentsOf(output);
  async function refused() {
    const error = await refusal(exportDataset(dataset, job, { dryRun: false, startedAt: 0 }));
    expect([contentsOf(output), (await historyIn(output)).length, error.exitCode]).toEqual([before, 1, 3]);
    return error;
  }
  return { dataset, refused };
}

test('check_sum fires where a row that was read is in none of the counts', async () => {
  const { dataset, refused } = await beforeExport();
  await dataset.database.run(sql`UPDATE counts SET n = n - 1`);
  expect(await refused()).toMatchObject({ code: 'check_sum', params: { read: 3, exported: 2 } });
});

test('check_staged fires where a counted row is not written', async () => {
  const { dataset, refused } = await beforeExport();
  await dataset.database.run(sql`DELETE FROM rows WHERE material = 'B'`);
  expect(await refused()).toMatchObject({
    code: 'check_staged',
    params: { path: expect.stringMatching(/data\.csv$/), expected: 3, found: 2 },
  });
});

test('check_staged fires where a staged file loses its last line', async () => {
  const { refused } = await beforeExport((output) => ({
    onProgress({ phase, fraction }) {
      const staging = join(output, '.tamiz', 'staging');
      for (const name of phase === 'writing' && fraction === 1 ? readdirSync(staging) : [])
        writeFileSync(join(staging, name), readFileSync(join(staging, name), 'utf8').replace(/.*\n$/, ''));
    },
  }));
  expect(await refused()).toMatchObject({ code: 'check_staged', params: { expected: 3, found: 2 } });
});

test('check_staged fires where a row would be left without its source row', async () => {
  let lose = () => Promise.resolve();
  let losing: Promise<void> | undefined;
  const { dataset, refused } = await beforeExport(() => ({
    onLog: (_, { code }) => void (code === 'log_staged' && (losing = lose())),
  }));
  lose = () => dataset.database.run(sql`DELETE FROM rows WHERE material = 'B'`);
  expect(await refused()).toMatchObject({
    code: 'check_staged',
    params: { path: expect.stringMatching(/2025-02\.rows$/), expected: 3, found: 2 },
  });
  await losing;
});
