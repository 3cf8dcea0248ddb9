import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import type { Format } from '../../shared/settings/schema';
import { readCsv } from '../support/files';
import { csv, exportTo, historyIn, row, workspace } from '../support/jobs';
import { materialsIn } from '../support/stored';
import { CLI, hold, NODE, onWindows, SPANISH, start, startWith, tamiz, tamizJson } from './wine';

const DATA = 'processed/develop/fecha_proceso=20250203/data.csv';
/** Well past the half second that a hasty retry would last. */
const ANTIVIRUS_MS = 2500;

async function scene(format: Format = 'csv') {
  const { root, output, write } = workspace();
  await exportTo(output, write('old.csv', csv(row({ material: 'old' }))), { output: { format } });
  const folder = ['--format', format, '--output', onWindows(output)];
  const args = ['run', onWindows(write('new.csv', csv(row({ material: 'new' })))), ...folder];
  /** Starts the export, and returns once it waits before that call. */
  async function pausedAt(CALL: string, MATCH: string, ...more: string[]) {
    const run = startWith('at-step.cjs', [...args, ...more], { CALL, MATCH, SIGN: onWindows(join(root, 'go')) });
    await run.says('reached');
    return () => (write('go', ''), run.ended);
  }
  return { root, output, write, folder, args, pausedAt, stored: async () => (await materialsIn(output)).clean };
}

test.for([
  ['csv', 'rename', 'clean-0', ['old']],
  ['parquet', 'rm', 'journal', ['old']],
  ['delta', 'rm', 'journal', ['new']],
] as const)('%s, killed before %s of %s, is settled by the next use', async ([format, CALL, MATCH, materials]) => {
  const { args, folder, stored } = await scene(format);
  expect(await startWith('at-step.cjs', args, { CALL, MATCH }).ended).toMatchObject({
    stdout: '',
    stderr: expect.stringContaining('reached'),
  });
  await tamizJson(['history', ...folder]);
  expect(await stored()).toEqual(materials);
});

test('a second export waits for the first on a Spanish Windows, and both count', async () => {
  const { write, folder, pausedAt, stored } = await scene();
  const resume = await pausedAt('rename', 'clean-0');
  const other = onWindows(write('sv.csv', csv(row({ pais: 'SV', material: 'second' }))));
  const second = start([NODE, CLI, 'run', other, ...folder], { env: SPANISH });
  await second.says(/Esperando|Waiting/);
  expect([(await resume()).status, (await second.ended).status]).toEqual([0, 0]);
  expect(await stored()).toEqual(['new', 'second']);
});

test('show waits for an export, and saves what that left under a name with an accent', async () => {
  const { root, output, pausedAt } = await scene();
  const resume = await pausedAt('rename', 'clean-0');
  const save = ['--by', 'material', '--save', onWindows(join(root, 'año.csv'))];
  const showing = start([NODE, CLI, 'show', '--output', onWindows(output), ...save]);
  await showing.says(/Esperando|Waiting/);
  expect([(await resume()).status, (await showing.ended).status]).toEqual([0, 0]);
  expect(readCsv(join(root, 'año.csv'))).toMatchObject([{ material: 'new', units: '20' }]);
});

test('a target that stays open elsewhere is named, and the old data stands', async () => {
  const { output, args, stored } = await scene();
  const release = await hold(join(output, DATA));
  expect(await tamiz(args)).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/data\.csv.*open in another program/),
  });
  await release();
  expect(await stored()).toEqual(['old']);
});

test('a target that is opened during the export, and stays open, has the export taken back', async () => {
  const { output, pausedAt, stored } = await scene();
  const resume = await pausedAt('rename', 'journal');
  const release = await hold(join(output, 'processed/develop/execution_metrics.json'));
  expect(await resume()).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/execution_metrics\.json.*open in another program/),
  });
  await release();
  expect([await stored(), (await historyIn(output)).length]).toEqual([['old'], 1]);
});

test('a target or a report that is held for a few seconds is waited for', async () => {
  const { output, write, pausedAt, stored } = await scene();
  const report = write('report.html', 'old');
  const resume = await pausedAt('rename', 'journal', '--report', onWindows(report));
  const releases = [await hold(join(output, DATA)), await hold(report)];
  const ended = resume();
  for (const release of releases) await sleep(ANTIVIRUS_MS).then(release);
  expect([(await ended).status, await stored()]).toEqual([0, ['new']]);
});

test('a journal that cannot be removed does not take back a finished export', async () => {
  const { output, folder, pausedAt, stored } = await scene();
  const journal = join(output, '.tamiz', 'journal.json');
  const resume = await pausedAt('rm', 'journal');
  const release = await hold(journal);
  expect([(await resume()).status, existsSync(journal)]).toEqual([0, true]);
  await release();
  expect(await tamizJson(['history', ...folder])).toHaveLength(2);
  expect([await stored(), existsSync(journal)]).toEqual([['new'], false]);
});
