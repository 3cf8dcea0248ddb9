// What works in the source can fail in the bundle. So all that is loaded late, and all that the manual shows, runs from dist/.
import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readFileSync, symlinkSync } from 'node:fs';
import { basename, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { CLI, launchTamiz, tamizJson } from '../support/cli';
import { filesUnder, input, ROOT, SAMPLE } from '../support/files';
import { csv, row, workspace } from '../support/jobs';
import { SAMPLE_LIST } from '../support/own-data';
import { released } from '../support/released';
import { LARGE } from '../support/trials';

const CLEAN = input('clean.csv');
const NO_SPARK = { SPARK_HOME: '', PATH: '' };
const textOf = (...parts: string[]) => readFileSync(join(ROOT, ...parts), 'utf8');

/** A command that needs each module that is loaded on demand, and what it then prints. */
const LOADED_BY: Record<string, [args: string[], prints: RegExp]> = {
  program: [['--version'], /^\d+\./],
  run: [['run', CLEAN], /5 rows in 3 partitions/],
  'resolve-run': [['config', '--same-settings'], /starts from the defaults/],
  show: [['show'], /data does not exist/],
  repair: [['recalculate'], /data does not exist/],
  views: [['run', CLEAN], /First rows/],
  report: [['run', CLEAN, '--report', 'report.html'], /5 rows/],
  'iconv-lite': [['run', input('sap-unicode.xls')], /5 rows/],
  'sheet-table': [['run', input('as-clean/binary.xls')], /5 rows/],
  generate: [['spark-job', '--out', 'job'], /tamiz_job\.py/],
  'folder-input': [['run', CLEAN, '--engine', 'spark'], /spark-submit was not found/],
  submit: [['run', CLEAN, '--engine', 'spark'], /spark-submit was not found/],
};

describe('each part that is loaded on demand', () => {
  test('has a command here', () => {
    const sources = filesUnder(join(ROOT, 'electron')).filter((name) => /(?<!\.test)\.ts$/.test(name));
    const loaded = sources.flatMap((name) => [...textOf('electron', name).matchAll(/\bimport\('([^']+)'\)/g)]);
    expect(new Set(loaded.map(([, specifier]) => basename(specifier!)))).toEqual(new Set(Object.keys(LOADED_BY)));
  });

  test.for(Object.entries(LOADED_BY))('runs: %s', ([, [args, prints]]) => {
    const { stdout, stderr } = launchTamiz(args, { cwd: workspace().root, env: NO_SPARK });
    expect(stdout + stderr).toMatch(prints);
  });
});

test('a glob matches in any letter case, also under a folder whose name looks like a pattern', () => {
  const { root, write } = workspace();
  for (const name of ['a.csv', 'B.CSV', 'c.txt', 'deep/d.Csv'])
    write(`in [1] (copy)/${name}`, csv(row({ material: name })));
  const names = (pattern: string) =>
    tamizJson(['run', `in [1] (copy)/${pattern}`, '--dry-run'], { cwd: root }).inputs.map(
      ({ name }: { name: string }) => name,
    );
  expect(names('*.csv')).toEqual(['B.CSV', 'a.csv']);
  expect(names('**/*.{CSV,txt}')).toEqual(['B.CSV', 'a.csv', 'c.txt', 'd.Csv']);
});

describe.skipIf(process.platform === 'win32')("the manual's examples", LARGE, () => {
  const pages = ['README.md', ...filesUnder(join(ROOT, 'docs')).map((name) => `docs/${name}`)];
  const blocksOf = (language: string) =>
    pages
      .filter((page) => page.endsWith('.md'))
      .flatMap((page) => [...textOf(page).matchAll(new RegExp(`^\`\`\`${language}\n([^]*?)^\`\`\``, 'gm'))])
      .map(([, block]) => block!);
  const commands = blocksOf('sh')
    .flatMap((block) => block.split('\n'))
    .map((line) => line.replace(/^npm start -- /, 'tamiz '))
    .filter((line) => line.startsWith('tamiz '));

  /** A folder with every file that the examples name, and one export. */
  function desk() {
    const { root, write } = workspace();
    for (const name of ['deliveries.csv', 'entregas.csv', 'exports/a.csv']) cpSync(CLEAN, write(name, ''));
    cpSync(input('openpyxl.xlsx'), write('2025/a.xlsx', ''));
    cpSync(SAMPLE, write('dist/sample.csv', ''));
    cpSync(SAMPLE_LIST, write('dist/sample-materials.csv', ''));
    write('clientes.csv', textOf('e2e/inputs/clean.csv').replaceAll('\n', ',Cliente\n'));
    cpSync(released('rejected-en.xlsx'), write('mended.xlsx', ''));
    for (const name of ['recipe.yaml', 'receta.yaml']) write(name, 'paths: {input: deliveries.csv}');
    return { root, write };
  }

  test('are found', () => expect(commands.length).toBeGreaterThan(9));

  test.for(commands)('%s', (command) => {
    const { root } = desk();
    if (/^tamiz (undo|history)/.test(command)) tamizJson(['run', CLEAN], { cwd: root });
    if (/^tamiz (show|run lake|recalculate|withdraw)/.test(command))
      tamizJson(['run', CLEAN, '--output', 'lake'], { cwd: root });
    if (command.startsWith('tamiz withdraw')) tamizJson(['run', CLEAN, '--output', 'lake'], { cwd: root });
    const script = `tamiz() { "$0" "$CLI" "$@"; }; ${command}`;
    const options = { cwd: root, env: { ...process.env, ...NO_SPARK, CLI }, encoding: 'utf8' } as const;
    const { status, stderr } = spawnSync('/bin/sh', ['-c', script, process.execPath], options);
    // The Spark suite runs these to their end.
    if (command.includes('--engine spark')) expect(stderr).toContain('spark-submit was not found');
    else expect(status, stderr).toBe(0);
  });

  test.for(blocksOf('yaml').filter((block) => block.includes('version: 1')))('the recipe %# runs', (recipe) => {
    const { root, write } = desk();
    expect(tamizJson(['run', '--config', write('shown.yaml', recipe)], { cwd: root }).rows.read).toBe(9);
  });

  test('the program runs, also on a glob', () => {
    const { root, write } = desk();
    mkdirSync(join(root, 'node_modules'));
    symlinkSync(ROOT, join(root, 'node_modules', 'tamiz'));
    const [program] = blocksOf('ts').filter((block) => block.includes("from 'tamiz'"));
    for (const text of [program!, program!.replace('deliveries.csv', 'exports/*.CSV')]) {
      const { stdout, stderr } = spawnSync(process.execPath, [write('main.mjs', text)], {
        cwd: root,
        encoding: 'utf8',
      });
      expect([stdout, stderr]).toEqual(['2\n', '']);
    }
  });
});
