import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { FORMATS } from '../../shared/settings/schema';
import { tamiz, tamizJson } from '../support/cli';
import { PROFILES, REFERENCE } from '../support/files';
import { csv, exportTo, row, workspace } from '../support/jobs';
import { contentsOf, materialsIn } from '../support/stored';

const rows = (...materials: string[]) => csv(...materials.map((material) => row({ material })));

function exported(...materials: string[]) {
  const { output, write } = workspace();
  tamizJson(['run', write('first.csv', rows(...materials)), '--output', output]);
  return {
    output,
    run: (text: string, ...args: string[]) => tamiz(['run', write('next.csv', text), '--output', output, ...args]),
  };
}

test.for(PROFILES.flatMap((profile) => FORMATS.map((format) => [profile, format] as const)))(
  "%s as %s compares whole rows, with their repeats and without the run's columns",
  async ([profile, format]) => {
    const { output, write } = workspace();
    const recipe = { profile, output: { format }, rules: { duplicate: 'off' as const } };
    const other = row({ pais: 'SV' });
    await exportTo(output, write('a.csv', `${rows('A', 'A', 'A', '=B', 'C')}${other}\n`), recipe);
    const next = write('b.csv', `${rows('=B', 'A', 'A', 'D', 'D')}${row({ material: 'C', precio: '10.01' })}\n`);
    const changes = { added: 3, removed: 2, unchanged: 3 };
    for (const dryRun of [true, false]) {
      const { metrics, plan } = await exportTo(output, next, recipe, dryRun);
      expect([metrics.changes, ...plan.map((entry) => entry.changes)]).toEqual([
        changes,
        changes,
        { added: 0, removed: 0, unchanged: 0 },
      ]);
    }
  },
);

test.for(FORMATS)("long codes that DuckDB's hash() takes for equal are different rows in %s", async (format) => {
  const { output, write } = workspace();
  await exportTo(output, write('in.csv', rows('AB200110-CAJA-00')), { output: { format } });
  const next = write('in.csv', rows('AB200119-CAJA-05'));
  const replacing = await exportTo(output, next, { output: { format } }, true);
  expect(replacing.metrics.changes).toEqual({ added: 1, removed: 1, unchanged: 0 });
  await exportTo(output, next, { output: { format, existing: 'add' } });
  expect((await materialsIn(output)).clean).toEqual(['AB200110-CAJA-00', 'AB200119-CAJA-05']);
});

test('the summary says what changes, and a removal gets a notice but no other exit code', () => {
  const { run } = exported('A', 'B', 'C');
  expect(run(rows('C', 'B', 'A')).stdout).toContain('Nothing changes');
  expect(run(rows('A', 'D'))).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('1 added, 2 removed, 1 unchanged'),
    stderr: expect.stringContaining('removes 2 stored clean rows from 1 slice: GT 2025-02-03 (2)'),
  });
});

test('quality.max_removed_ratio stops an export before anything changes', () => {
  const { run, output } = exported('A', 'B', 'C', 'D');
  const before = contentsOf(output);
  expect(run(rows('A', 'B'), 'quality.max_removed_ratio=0.25')).toMatchObject({
    status: 3,
    stderr: expect.stringContaining('would lose 2 of its 4'),
  });
  expect([contentsOf(output), existsSync(join(output, '.tamiz', 'staging'))]).toEqual([before, false]);
  expect(run(rows('A', 'B', 'C'), 'quality.max_removed_ratio=0.25').status).toBe(0);
});

test('output.existing=add keeps the stored rows, and adds a row once', async () => {
  const { run, output } = exported('A', 'B', '');
  const add = () => JSON.parse(run(rows('B', 'C', ''), 'output.existing=add', '--json').stdout).changes;
  expect([add(), add()]).toEqual([
    { added: 1, removed: 0, unchanged: 2 },
    { added: 0, removed: 0, unchanged: 3 },
  ]);
  expect(await materialsIn(output)).toEqual({ clean: ['A', 'B', 'C'], rejected: [''] });
});

test("the old job's spellings are no change", () => {
  const { run, output } = exported('A');
  const path = join(output, 'processed', 'develop', 'fecha_proceso=20250203', 'data.csv');
  const respelled = readFileSync(path, 'utf8')
    .replaceAll('true', 'True')
    .replaceAll('false', 'False')
    .replace(',20,', ',20.0,');
  writeFileSync(path, respelled);
  expect(run(rows('A')).stdout).toContain('Nothing changes');
});

test.for([
  'output.existing=add',
  'output.existing=update',
  'output.columns=extend',
  'quality.max_removed_ratio=0.1',
  'paths.mended=sheet.xlsx',
])('the Spark job refuses %s by name', (setting) => {
  const refused = tamiz(['spark-job', setting, '--out', workspace().output]);
  expect(refused).toMatchObject({ status: 2, stderr: expect.stringContaining(setting.split('=')[0]!) });
});

describe('gaps', () => {
  const monday = (week: number) => new Date(Date.UTC(2025, 0, 6 + 7 * week)).toISOString().slice(0, 10);
  const day = (pais: string, week: number, count: number) =>
    Array.from({ length: count }, (_, at) => row({ pais, fecha_proceso: monday(week), material: `M${at}` }));
  const weeks = (pais: string, count: number) => Array.from({ length: count }, (_, week) => day(pais, week, 6)).flat();

  async function noticesOf(filters = {}) {
    const { output, write } = workspace();
    await exportTo(
      output,
      write('past.csv', csv(...['GT', 'SV', 'HN', 'PE'].flatMap((pais) => weeks(pais, 6)), ...weeks('JM', 5))),
    );
    const late = write('late.csv', csv(...day('GT', 6, 3), ...day('HN', 6, 2)));
    return (await exportTo(output, late, { filters })).notices.map(({ code, params }) => [code, params?.days]);
  }

  test('a day is missing or low against the stored weeks before it', async () => {
    expect(await noticesOf()).toEqual([
      ['slice_missing', 'PE 2025-02-17, SV 2025-02-17'],
      ['slice_low', 'HN 2025-02-17'],
    ]);
  });

  test('a whole week that never came is counted, its first days are named, and the metrics hold all', async () => {
    const { output, write } = workspace();
    const countries = ['GT', 'SV', 'HN', 'PE', 'EC', 'JM', 'NI', 'CR', 'PA'];
    const first = tamiz([
      'run',
      write('EXPORT.csv', csv(...countries.flatMap((pais) => weeks(pais, 6)))),
      '--output',
      output,
    ]);
    expect(first.stdout).toContain('too little history');
    const next = write('EXPORT.csv', csv(...countries.flatMap((pais) => day(pais, 7, 6))));
    const { gaps, notices } = tamizJson(['run', next, '--output', output]);
    expect(gaps).toEqual({
      compared: 18,
      missing: countries.toSorted().map((country) => ({ date: '2025-02-17', country, rows: 0, usual: 6 })),
      low: [],
    });
    expect(notices).toEqual([
      { code: 'slice_missing', message: expect.stringMatching(/^1 day has .* PE 2025-02-17, …\.$/) },
    ]);
  });

  test('only inside the filters', async () => {
    expect(await noticesOf({ country: ['GT', 'SV'] })).toEqual([
      ['settings_changed', undefined],
      ['slice_missing', 'SV 2025-02-17'],
    ]);
  });
});

test.skipIf(!REFERENCE)('on the real file, one row for El Salvador would remove the rest of its slice', () => {
  const { output, write } = workspace();
  const real = join(REFERENCE, 'deliveries.csv');
  const { plan } = tamizJson(['run', real, '--output', output, '--dry-run']);
  tamizJson(['run', real, '--output', output]);
  const { date } = plan.find(({ country }: { country: string }) => country === 'SV');
  const one = write('one.csv', csv(row({ pais: 'SV', fecha_proceso: date })));
  expect(tamizJson(['run', one, '--output', output]).changes).toEqual({ added: 1, removed: 57, unchanged: 0 });
});
