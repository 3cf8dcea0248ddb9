// The two promises: what a release stored still opens, and what was written against it still works.
import { cpSync, existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { leaves, valueAt } from '../../shared/settings/merge';
import { launchTamiz, tamiz, tamizJson } from '../support/cli';
import { input, PROFILES, ROOT } from '../support/files';
import { csv, row, workspace } from '../support/jobs';
import { startTamiz } from '../support/processes';
import { moveIn, released } from '../support/released';
import { contentsOf, materialsIn, storedIn, visibleFiles } from '../support/stored';
import { firstOf, lastOf, SAMPLED } from '../support/trials';

const [JANUARY, FEBRUARY] = [released('enero.csv'), released('febrero.csv')];
const readJson = (path: string) => JSON.parse(readFileSync(path, 'utf8'));
const pathsIn = (folder: string) => visibleFiles(folder).map((path) => path.replace(/part-.*\./, 'part.'));
const sorted = (rows: object[]) => rows.map((stored) => JSON.stringify(stored)).sort();

async function rowsIn(folder: string) {
  const { clean, rejected } = await storedIn(folder);
  return { clean: sorted(clean), rejected: sorted(rejected) };
}

function copyOf(name: string) {
  const space = workspace();
  cpSync(released('folders', name), space.output, { recursive: true });
  return space;
}

describe.for(firstOf(PROFILES))('a folder of %s', SAMPLED, (profile) => {
  const run = (file: string, output: string) =>
    tamizJson(['run', file, '--profile', profile, '--env', 'prod', '--output', output]);

  test('has the paths, columns and rows that the same two exports give today', async () => {
    const { output } = workspace();
    for (const file of [JANUARY, FEBRUARY]) run(file, output);
    expect(pathsIn(output)).toEqual(expect.arrayContaining(pathsIn(released('folders', profile))));
    expect(await rowsIn(output)).toEqual(await rowsIn(released('folders', profile)));
  });

  test('takes another export, and all three are undone in turn', async () => {
    const { output, write } = copyOf(profile);
    const undo = () => tamizJson(['undo', '--output', output]).inputs;
    const [before, materials] = [await rowsIn(output), await materialsIn(output)];
    expect(tamizJson(['history', '--output', output])).toMatchObject([
      { id: '000002', profile, inputs: ['febrero.csv'], state: 'undoable', rows: { read: 3, exported: 2 } },
      { id: '000001', profile, inputs: ['enero.csv'], state: 'done', rows: { read: 9 } },
    ]);

    run(write('late.csv', csv(row({ pais: 'SV', fecha_proceso: '20250114', material: 'ZZ' }))), output);
    expect(await materialsIn(output)).toEqual({
      clean: [...materials.clean.filter((material) => material !== 'AA0002'), 'ZZ'],
      rejected: materials.rejected,
    });
    expect([undo(), await rowsIn(output)]).toEqual([['late.csv'], before]);

    const january = workspace().output;
    run(JANUARY, january);
    expect([undo(), await rowsIn(output)]).toEqual([['febrero.csv'], await rowsIn(january)]);
    expect([undo(), await rowsIn(output)]).toEqual([['enero.csv'], { clean: [], rejected: [] }]);
  });
});

test.for(
  lastOf([
    ['interrupted-csv', 'analytics'],
    ['interrupted-delta', 'lakehouse'],
  ] as const),
)('%s is rolled back, exported into and undone', SAMPLED, async ([name, profile]) => {
  const { output } = copyOf(name);
  const january = workspace().output;
  const options = ['--profile', profile, '--env', 'prod', '--output'];
  tamizJson(['run', JANUARY, ...options, january]);
  const { notices } = tamizJson(['run', FEBRUARY, ...options, output]);
  expect(notices[0].code).toBe('export_rolled_back');
  expect(await rowsIn(output)).toEqual(await rowsIn(released('folders', profile)));
  tamizJson(['undo', '--output', output]);
  expect(await rowsIn(output)).toEqual(await rowsIn(january));
});

test('a recipe with corrections replays to the data that the window exported', async () => {
  const { root } = workspace();
  const { corrections } = tamizJson(['run', '--config', moveIn(root, 'recipe.yaml')]);
  expect(corrections).toEqual({ applied: 2, unused: 0, cells: 2 });
  expect(await rowsIn(join(root, 'ventana'))).toEqual(await rowsIn(released('folders', 'recipe')));
});

test.for(['en.csv', 'es.csv', 'en.xlsx', 'es.xlsx'])('the saved view rejected-%s opens', (name) => {
  const { rows } = tamizJson(['run', released(`rejected-${name}`), '--dry-run', '--output', workspace().output]);
  expect(rows).toMatchObject({ read: 6, exported: 1 });
});

test('every setting key keeps its meaning, in a file and as an override', async () => {
  const { root } = workspace();
  const config = moveIn(root, 'every-key.yaml');
  const written = parse(readFileSync(config, 'utf8'));
  const overrides = leaves(written).map(([path, value]) => `${path.join('.')}=${JSON.stringify(value)}`);
  expect(overrides.length).toBeGreaterThan(50);
  expect(tamizJson(['config', ...overrides])).toMatchObject(written);
  expect(tamizJson(['run', '--config', config], { cwd: root }).settings).toMatchObject(written);
  expect(pathsIn(join(root, 'salida'))).toEqual(pathsIn(released('folders', 'every-key')));
  expect(await rowsIn(join(root, 'salida'))).toEqual(await rowsIn(released('folders', 'every-key')));
});

test('the metrics, the plan and the history keep every key, with its value', () => {
  const { root, output } = copyOf('analytics');
  cpSync(JANUARY, join(root, 'enero.csv'));
  const today = tamizJson(['run', 'enero.csv', '--output', output, '--env', 'prod', '--dry-run'], { cwd: root });
  const ofTheRun =
    /^(timestamp|execution_time_seconds|version|inputs|output_info\.output_path|settings\.paths\.output)$/;
  for (const [path, value] of leaves(readJson(released('dry-run.json')))) {
    const [key, found] = [path.join('.'), valueAt(today, path)];
    if (ofTheRun.test(key)) expect(typeof found, key).toBe(typeof value);
    // A later release may have more to say.
    else if (key === 'notices') expect(found).toEqual(expect.arrayContaining(value as unknown[]));
    else expect({ [key]: found }).toMatchObject({ [key]: value });
  }
  expect(today.inputs).toMatchObject([{ name: 'enero.csv', path: join(root, 'enero.csv'), size: 513 }]);
  expect(tamizJson(['history', '--output', output])).toMatchObject(readJson(released('history.json')));
});

test('every command and flag is still taken', () => {
  const { root, output } = workspace();
  const config = ['--config', moveIn(root, 'recipe.yaml'), '--profile', 'audit', '--env', 'qa', '--output', output];
  const filters = ['--format', 'csv', '--start-date', '20250115', '--end-date', '2025-01-31', '--country', 'GT'];
  const report = join(root, 'report.html');
  const ofRun = ['--engine', 'duckdb', '--report', report, '--country', 'SV'];
  expect(tamizJson(['run', ...config, ...filters, ...ofRun, '--dry-run'])).toMatchObject({
    dry_run: true,
    profile: 'audit',
    environment: 'qa',
    filters_applied: { start_date: '20250115', end_date: '20250131', country: ['GT', 'SV'] },
    settings: { output: { format: 'csv' } },
    rows: { exported: 3 },
  });
  expect([existsSync(report), existsSync(output)]).toEqual([true, false]);
  const underscored = ['--start_date', '20250115', '--end_date', '20250131', '--engine', 'spark', '--master', 'local'];
  expect(tamizJson(['config', ...underscored]).filters).toMatchObject({
    start_date: '2025-01-15',
    end_date: '2025-01-31',
  });
  expect(tamizJson(['spark-job', ...config, ...filters, '--out', root]).path).toBe(join(root, 'tamiz_job.py'));
  expect(tamizJson(['history', ...config, ...filters])).toEqual([]);
  for (const flag of ['--help', '-h', 'help', '--version', '-V']) expect(tamiz([flag]).status, flag).toBe(0);
});

test('every exit code keeps its meaning', async () => {
  const { output } = copyOf('analytics');
  const run = ['run', '--env', 'prod', '--output', output];
  const before = contentsOf(output);
  expect(launchTamiz([...run, 'absent.csv']).status).toBe(1);
  expect(launchTamiz([...run, input('ambiguous-dates.csv')]).status).toBe(1);
  expect(launchTamiz([...run, JANUARY, '--profile', 'audit']).status).toBe(1);
  expect(launchTamiz([...run, JANUARY, 'no_such_key=1']).status).toBe(2);
  expect(launchTamiz([...run, JANUARY, 'quality.max_rejected_ratio=0']).status).toBe(3);
  if (process.platform !== 'win32') {
    const interrupt = { SIGNAL: 'SIGINT', CALLS: 'open', MATCH: 'staging' };
    expect((await startTamiz([...run, JANUARY], interrupt).ended).status).toBe(130);
  }
  expect(contentsOf(output)).toEqual(before);
  // It takes away stored rows, and the second matches nothing.
  expect(launchTamiz([...run, JANUARY]).status).toBe(0);
  expect(launchTamiz([...run, JANUARY, '--country', 'FR']).status).toBe(0);
});

test('every name and option of the API still works', async () => {
  const { run, history, undo, TamizError } = createRequire(__filename)(ROOT);
  const { root, output } = workspace();
  const phases = new Set<string>();
  const options = {
    config: moveIn(root, 'recipe.yaml'),
    settings: { filters: { country: 'GT' } },
    input: [JANUARY],
    output,
    profile: 'warehouse',
    report: join(root, 'report.html'),
    signal: new AbortController().signal,
    onProgress: ({ phase }: { phase: string }) => phases.add(phase),
  };
  expect((await run({ ...options, dryRun: true })).plan[0]).toMatchObject({ country: 'GT', action: 'new' });
  expect(await run({ ...options, input: JANUARY })).toMatchObject({ profile: 'warehouse', rows: { exported: 3 } });
  expect([existsSync(options.report), phases.has('writing')]).toEqual([true, true]);
  expect(await history({ output })).toMatchObject([{ id: '000001', format: 'parquet', state: 'undoable' }]);
  expect(await undo({ output })).toMatchObject({ inputs: ['enero.csv'], state: 'undone' });
  const failure = await run({ ...options, signal: AbortSignal.abort() }).catch((error: unknown) => error);
  expect(failure).toBeInstanceOf(TamizError);
  expect(failure).toMatchObject({ code: 'cancelled', exitCode: 130 });
});
