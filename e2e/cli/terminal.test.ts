// What a person reads after a run.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { tamiz, tamizJson } from '../support/cli';
import { SAMPLE } from '../support/files';
import { csv, exportTo, row, workspace } from '../support/jobs';

const linesOf = ({ stdout, stderr }: ReturnType<typeof tamiz>) => (stdout + stderr).trimEnd().split('\n');
const squeezed = (text: string) => text.replace(/ +/g, ' ');
const dayOf = (at: number) => new Date(Date.UTC(2025, 0, 1 + at)).toISOString().slice(0, 10);

test("the README's command fits a screen of 120 by 24, and the sample's few gaps are its real ones", () => {
  const { output } = workspace();
  const lines = linesOf(tamiz(['run', SAMPLE, '--country', 'GT,SV', '--output', output]));
  expect(lines.length).toBeLessThanOrEqual(24);
  expect(lines.filter((line) => line.length > 120 && !line.includes(output))).toEqual([]);
  expect(lines[1]).toMatch(/^fecha_proceso +codigo_pais +id_transporte +id_ruta /);
  const indented = lines
    .slice(
      0,
      lines.findIndex((line) => line.startsWith('Filtered out')),
    )
    .filter((line) => line.startsWith('  '));
  const { rows, gaps } = tamizJson(['run', SAMPLE, '--dry-run', '--output', output]);
  expect(indented.reduce((sum, line) => sum + Number(line.split(/ +/)[2]), 0)).toBe(rows.rejected);
  expect(gaps).toMatchObject({
    missing: ['GT', 'SV'].map((country) => ({ country, date: '2025-04-18' })),
    low: [{ country: 'PE', date: '2025-05-20' }],
  });
});

test('a dry run counts the kept slices, shows the largest losses, and leaves the rest to --json', async () => {
  const { output, write } = workspace();
  const stored = Array.from({ length: 30 }, (_, at) => row({ fecha_proceso: dayOf(at) }));
  await exportTo(output, write('old.csv', csv(...stored, row({ fecha_proceso: dayOf(9), material: 'B' }))));
  const next = Array.from({ length: 10 }, (_, at) => row({ fecha_proceso: dayOf(at), precio: '11' }));
  const args = ['run', write('new.csv', csv(...next)), '--dry-run', '--output', output, '--env', 'develop'];
  const { stdout, stderr } = tamiz(args);
  expect(stdout.match(/^2025-\S+/gm)).toEqual([9, 0, 1, 2].map(dayOf));
  expect(stdout).toContain('… 6 more slices, in --json\nSlices: 0 new, 10 replaced, 20 kept.');
  expect(stderr).toMatch(/10 slices: GT 2025-01-10 \(2\), (GT \S+ \(1\), ){3}and more in --json\./);
  const { plan, notices } = tamizJson(args);
  expect([plan.length, notices[0].message.match(/GT /g).length]).toEqual([30, 10]);
});

test('what many files have to say alike is told twice, and then counted', () => {
  const { root, output, write } = workspace();
  for (let at = 0; at < 6; at++) write(`in/${at}.csv`, `Informe\n${csv(row({ material: `M${at}` }))}`);
  const { stderr } = tamiz(['run', join(root, 'in'), '--dry-run', '--output', output]);
  expect(stderr).toMatch(/^(Notice: \d\.csv: skipped .*\n){2}Notice: 4 more like that, in --json\.\n$/);
});

test('where stored rows are kept, the last line counts only those that were written', () => {
  const { output, write } = workspace();
  const update = (...rows: string[]) =>
    tamiz(['run', write('in.csv', csv(...rows)), '--output', output, 'output.existing=update']).stdout;
  update(row());
  expect(update(row(), row({ material: 'late' }))).toMatch(/^1 row in 1 partition, under/m);
  expect(update(row())).toContain('No clean row was written');
});

test("the exported rows' warnings are listed by rule, in the summary and the report", () => {
  const { root, output, write } = workspace();
  const input = write(
    'in.csv',
    csv(
      row({ cantidad: '9', ruta: '' }),
      row({ cantidad: '8' }),
      row({ ruta: '', material: '' }),
      row({ ruta: '', pais: 'SV' }),
    ),
  );
  const recipe = write(
    'r.yaml',
    'own_rules: { big: { message: Over <100> units, severity: warn, require: { units: { max: 100 } } } }',
  );
  const report = join(root, 'report.html');
  const { stdout } = tamiz([
    'run',
    input,
    '--config',
    recipe,
    '--country',
    'GT',
    '--output',
    output,
    '--report',
    report,
  ]);
  expect(squeezed(stdout)).toContain(
    'With a warning 2\n big 2 Over <100> units\n id_missing 1 No transport or route\n',
  );
  expect(readFileSync(report, 'utf8')).toMatch(
    /<li>No transport or route: 1 row<\/li><li>Over &\S+;100&\S+; units: 2 rows</,
  );
});

test('with every row rejected, nothing is said to be there already, and a failed check exceeds its limit', async () => {
  const { output, write } = workspace();
  await exportTo(output, write('old.csv', csv(row())));
  const args = ['run', write('new.csv', csv(row({ unidad: 'KG' }))), '--output', output];
  expect(tamiz([...args, 'quality.max_rejected_ratio=0.5']).stderr).toContain(
    '1 of 1 row is rejected (100%), which exceeds quality.max_rejected_ratio (0.5)',
  );
  const { stdout } = tamiz([...args, 'output.existing=update']);
  expect(stdout).toContain('Nothing changes in the clean rows.\n');
  expect(stdout).toContain('No clean row was written');
});

test('a total that multiplies line amounts is doubted, where the profile exports it', () => {
  const { output, write } = workspace();
  const rows = ['A', 'B', 'C'].flatMap((material) =>
    [1, 4, 30].map((n) => row({ material, cantidad: `${n}`, precio: `${n * 10}` })),
  );
  const summary = (...more: string[]) =>
    tamiz(['run', write('in.csv', csv(...rows)), '--dry-run', '--output', output, ...more]).stdout;
  expect(summary()).toContain('line 4, of 300.00, gets a total of 180,000.00. With total_basis=line');
  expect(summary('total_basis=line') + summary('--profile', 'lakehouse')).not.toContain('whole lines');
  expect(tamiz(['run', write('in.csv', csv(...rows)), '--output', output, '--json']).stderr).toContain('whole lines');
});

test('a change of the total says how many stored rows keep the old one', async () => {
  const { output, write } = workspace();
  const first = write('first.csv', csv(row(), row({ material: 'B' })));
  const told = (input: string, ...more: string[]) => tamiz(['run', input, '--output', output, ...more]).stderr;
  told(first);
  expect(told(first, 'total_basis=line', '--dry-run')).not.toContain('keep the total');
  const next = write('next.csv', csv(row({ fecha_proceso: '20250310' })));
  expect(told(next, 'total_basis=line')).toContain('2 stored rows keep the total');
});
