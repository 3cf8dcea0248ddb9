import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { launchTamiz, tamizJson } from '../support/cli';
import { csvRowsUnder, filesUnder, HEADER, input } from '../support/files';
import { csv, row, workspace } from '../support/jobs';
import { contentsOf } from '../support/stored';

const CLEAN = input('clean.csv');

test('run writes under data/, shows a summary with the first rows, and logs to standard error', () => {
  const { root } = workspace();
  const { status, stdout, stderr } = launchTamiz(['run', CLEAN, 'log.level=debug'], { cwd: root });
  expect(status).toBe(0);
  expect(stdout).toMatch(/First rows[^]*CAFÉ-500[^]*Read +9[^]*Rejected +4[^]*5 rows in 3 partitions/);
  expect(stderr).toContain('Read clean.csv directly');
  expect(csvRowsUnder(join(root, 'data/processed/develop'))).toHaveLength(5);
});

test('outside develop there are no first rows, and the language follows the locale', () => {
  const args = ['run', CLEAN, '--env', 'prod', '--dry-run', '--output', workspace().output];
  const { stdout, stderr } = launchTamiz(args, { env: { LC_ALL: 'es_GT.UTF-8' } });
  expect([stdout, stderr]).toEqual([expect.stringMatching(/^Fecha[^]*Leídas +9/), '']);
});

test('--json prints the stored metrics and nothing else', () => {
  const { output } = workspace();
  const filters = ['--start_date', '2025-02-01', '--end-date', '20250430', '--country', 'gt,HN'];
  const metrics = tamizJson(['run', CLEAN, '--output', output, ...filters]);
  expect(metrics).toEqual(JSON.parse(readFileSync(join(output, 'processed/develop/execution_metrics.json'), 'utf8')));
  expect(metrics).toMatchObject({
    status: 'SUCCESS',
    environment: 'develop',
    profile: 'analytics',
    timestamp: expect.stringMatching(/^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ$/),
    filters_applied: { start_date: '20250201', end_date: '20250430', country: ['GT', 'HN'] },
    quality_metrics: { registros_iniciales: 9, registros_duplicados: 1, registros_finales: 5 },
    rows: { read: 9, rejected: 4, filtered_out: 2, exported: 3, warned: 0 },
    output_info: {
      output_path: join(output, 'processed/develop'),
      partitions_created: 2,
      dates: ['20250203', '20250421'],
    },
    notices: [],
    inputs: [{ name: 'clean.csv', size: 568 }],
  });
});

test('--dry-run gives the figures of a real run and the plan, and writes nothing', () => {
  const { output, write } = workspace();
  const dry = tamizJson(['run', CLEAN, '--output', output, '--dry-run']);
  expect(existsSync(output)).toBe(false);
  expect(dry.rows).toEqual(tamizJson(['run', CLEAN, '--output', output]).rows);

  const before = [contentsOf(output), filesUnder(output)];
  const later = write('later.csv', csv(row(), row({ pais: 'EC' })));
  const { stdout } = launchTamiz(['run', later, '--output', output, '--dry-run']);
  expect(stdout).toMatch(
    /2025-02-03 +GT +replaced +2 → 1 +0 → 0( +\d){3}\n2025-02-03 +EC +new +1 +0 +1 +0 +0\nSlices: 1 new, 1 replaced, \d kept/,
  );
  expect([contentsOf(output), filesUnder(output)]).toEqual(before);
});

test('config prints settings that replay to the same data', () => {
  const { root, write } = workspace();
  const args = [CLEAN, '--profile', 'audit', '--format', 'csv', 'unit_factors.CS=24', 'rules.quantity_negative=off'];
  const { stdout } = launchTamiz(['config', ...args]);
  expect(parse(stdout)).toMatchObject({ profile: 'audit', unit_factors: { CS: 24, ST: 1 } });
  tamizJson(['run', ...args, '--output', join(root, 'a')]);
  const replay = tamizJson(['run', '--config', write('recipe.yaml', stdout), '--output', join(root, 'b')]);
  expect(replay.notices).toEqual([]);
  expect(csvRowsUnder(join(root, 'b'))).toEqual(csvRowsUnder(join(root, 'a')));
  expect(csvRowsUnder(join(root, 'b'))[0]).toMatchObject({ cantidad_estandarizada: '72' });
});

test('history lists exports, and undo takes the latest back', () => {
  const { output, write } = workspace();
  expect(launchTamiz(['history', '--output', output]).stdout).toContain('No export is recorded');
  expect(launchTamiz(['undo', '--output', output])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('no export'),
  });
  tamizJson(['run', CLEAN, '--output', output]);
  const before = contentsOf(output);
  tamizJson(['run', write('later.csv', csv(row())), '--output', output]);
  expect(launchTamiz(['undo', '--output', output]).stdout).toContain('later.csv is undone');
  expect(contentsOf(output)).toEqual(before);
  expect(launchTamiz(['history', '--output', output]).stdout).toMatch(
    /2 .* undone +later\.csv\n1 .* latest +clean\.csv/,
  );
  expect(readFileSync(join(output, '.tamiz/history/000001/log.txt'), 'utf8')).toContain('9 read = 4 rejected');
});

test.for([
  ['filters that match nothing', [CLEAN, '--country', 'FR'], 'match no clean row'],
  ['a file with only a header', ['header.csv'], 'a header but no rows'],
] as const)('%s end with 0 and a notice', ([, args, notice]) => {
  const { root, write } = workspace();
  write('header.csv', HEADER);
  expect(launchTamiz(['run', ...args], { cwd: root })).toMatchObject({
    status: 0,
    stderr: expect.stringContaining(notice),
  });
});

test.for([
  ['a missing file', ['run', 'absent.csv'], 1, /absent\.csv does not exist/],
  ['an empty file', ['run', 'empty.csv'], 1, /empty\.csv is empty/],
  ['a missing column', ['run', 'short.csv'], 1, /lacks the column unidad\. Its headers are: pais, fecha_proceso/],
  ['reversed dates', ['run', CLEAN, '--start-date', '20250301', '--end-date', '20250201'], 2, /is before the start/],
  ['a folder that cannot be made', ['run', CLEAN, '--output', 'empty.csv/out'], 1, /Cannot write to .*empty\.csv/],
  ['ambiguous dates', ['run', input('ambiguous-dates.csv')], 1, /line 2.*input\.date_order/],
  ['ambiguous numbers', ['run', input('ambiguous-numbers.csv')], 1, /line 2.*input\.decimal/],
  ['no input', ['run'], 2, /No input was given/],
  ['an unknown flag', ['run', CLEAN, '--contry', 'GT'], 2, /--country/],
  ['an unknown key', ['run', CLEAN, 'filters.contry=GT'], 2, /Did you mean filters\.country/],
  ['an unknown profile', ['run', CLEAN, '--profile', 'wharehouse'], 2, /Did you mean warehouse/],
  ['a bare folder for undo', ['undo', 'data'], 2, /--output data/],
  ['too many rejected rows', ['run', CLEAN, 'quality.max_rejected_ratio=0.4'], 3, /4 of 9 rows/],
] as const)('%s is named, with no stack trace and nothing written', ([, args, code, cause]) => {
  const { root, write } = workspace();
  write('empty.csv', '');
  write('short.csv', csv(row()).replace(/,(unidad|CS)/g, ''));
  const { status, stdout, stderr } = launchTamiz([...args, '--json'], { cwd: root });
  expect({ status, stdout, stderr }).toEqual({ status: code, stdout: '', stderr: expect.stringMatching(cause) });
  expect(stderr).not.toMatch(/^\s+at /m);
  expect(filesUnder(root)).toEqual(['empty.csv', 'short.csv']);
});
