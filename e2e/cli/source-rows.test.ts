// What a folder keeps of where its rows came from, and what becomes of that when others handle the folder.
import { cpSync, existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { tamiz, tamizJson } from '../support/cli';
import { filesUnder, HEADER, PROFILES, readCsv } from '../support/files';
import { csv, exportTo, row, sourcesIn, workspace } from '../support/jobs';
import { RECIPES } from '../support/layouts';
import { WITH_WEEKS } from '../support/released';
import { materialOf, storedIn } from '../support/stored';
import { casesOf, SAMPLED } from '../support/trials';
import { weeklyFolder } from '../support/weeks';

const FIXES = [
  { column: 'unidad' as const, from: 'CJ', to: 'CS' },
  { column: 'material' as const, from: null, to: 'named' },
];
const WEEK = csv(
  row({ material: 'A' }),
  row({ material: '', unidad: 'CJ' }),
  row({ material: '=B', precio: 'x' }),
  'GT,short',
);

const originsIn = async (output: string) =>
  (await sourcesIn(output)).map((one) =>
    [materialOf(one), one.source_export, one.source_file, one.source_line, one.corrected].join('|'),
  );

const everyFileOf = (folder: string) =>
  filesUnder(folder).map((name) => [name, readFileSync(join(folder, name), 'hex')]);

test.for(RECIPES)(
  'each row says where it came from, also in a copy, and undo takes that back: %j',
  SAMPLED,
  async ([, recipe]) => {
    const { root, output, write } = workspace();
    await exportTo(output, write('EXPORT.csv', WEEK), { ...recipe, corrections: FIXES });
    const first = [
      'A|1|EXPORT.csv|2|',
      'named|1|EXPORT.csv|3|material=""; unidad="CJ"',
      '=B|1|EXPORT.csv|4|',
      '|1|EXPORT.csv|5|',
    ];
    expect(await originsIn(output)).toEqual(first);

    const late = write('late.csv', csv(row({ material: 'C' }), row({ material: 'A' })));
    await exportTo(output, late, { ...recipe, output: { ...recipe.output, existing: 'add' } });
    const copy = join(root, 'copy');
    cpSync(output, copy, { recursive: true });
    expect(await originsIn(copy)).toEqual(first.toSpliced(2, 0, 'C|2|late.csv|2|'));

    tamizJson(['undo', '--output', copy]);
    expect(await originsIn(copy)).toEqual(first);
    expect(readdirSync(join(copy, '.tamiz', 'sources'))).toEqual([expect.stringMatching(/^000001-/)]);
  },
);

test('--source is in a pipe and in a saved file, and is refused with totals', () => {
  const { root, output, run } = weeklyFolder('keep_columns=[corrected]');
  run(`${HEADER},corrected\n${row()},mine\n`);
  const wanted = { corrected: 'mine', source_export: '1', source_file: 'EXPORT.csv', source_line: '2', corrected_: '' };
  const show = (...more: string[]) => tamiz(['show', '--output', output, '--source', ...more]);
  expect(show().stdout.split('\n').slice(0, 2)).toEqual([
    expect.stringMatching(new RegExp(`,${Object.keys(wanted).join()}$`)),
    expect.stringMatching(new RegExp(`,${Object.values(wanted).join()}$`)),
  ]);
  show('--save', join(root, 'saved.csv'));
  expect(readCsv(join(root, 'saved.csv'))).toMatchObject([wanted]);
  expect(show('--by', 'country').status).toBe(2);
});

test('a row that someone edits loses its source row and is merged as it stands, and the others keep theirs', async () => {
  const { output, run, amounts } = weeklyFolder();
  run(csv(row({ material: 'A' }), row({ material: 'B' }), row({ material: 'C' })));
  const path = join(output, 'processed', 'develop', 'fecha_proceso=20250203', 'data.csv');
  const [header, a, b, c] = readFileSync(path, 'utf8').trim().split('\n');
  writeFileSync(path, [header, c, b!.replace(',1,CS,20,', ',3,CS,60,'), a, ''].join('\n'));
  const edited = ['C|1|EXPORT.csv|4|', 'B||||', 'A|1|EXPORT.csv|2|'];
  expect(await originsIn(output)).toEqual(edited);

  run(csv(row({ material: 'B', cantidad: '3' }), row({ material: 'D' })), 'output.existing=add');
  expect(await originsIn(output)).toEqual([...edited, 'D|2|EXPORT.csv|3|']);
  expect(await amounts()).toEqual([['20', '20', '20', '60'], []]);
});

test('a cell that someone spoilt does not keep its slice from being exported again', async () => {
  const { output, run } = weeklyFolder();
  run(csv(row()));
  const [path, before] = [
    join(output, 'processed', 'develop', 'fecha_proceso=20250203', 'data.csv'),
    await storedIn(output),
  ];
  writeFileSync(path, readFileSync(path, 'utf8').replace(',10,', ',diez,'));
  expect(run(csv(row())).changes).toEqual({ added: 1, removed: 1, unchanged: 0 });
  expect(await storedIn(output)).toEqual(before);
});

test.for(casesOf(PROFILES, (profile) => profile === 'audit'))(
  'in %s, rows that another program writes between two exports are rebuilt, and undo finds them so again',
  SAMPLED,
  async (profile) => {
    const [ours, theirs] = [weeklyFolder('--profile', profile), weeklyFolder('--profile', profile)];
    ours.run(csv(row({ material: 'A' })));
    theirs.run(csv(row({ material: 'B' }), row({ material: 'C', unidad: 'CJ' })));
    for (const name of ['processed', 'rejected'].filter((one) => existsSync(join(theirs.output, one)))) {
      rmSync(join(ours.output, name), { recursive: true, force: true });
      cpSync(join(theirs.output, name), join(ours.output, name), { recursive: true });
    }
    const exportsIn = async () => (await sourcesIn(ours.output)).map((one) => materialOf(one) + one.source_export);
    expect(await exportsIn()).toEqual(['B', 'C']);
    ours.run(csv(row({ material: 'B' }), row({ material: 'C' }), row({ material: 'A' })), 'output.existing=update');
    expect(await exportsIn()).toEqual(['B', 'C2', 'A2']);
    ours.undo();
    expect(await exportsIn()).toEqual(['B', 'C']);
  },
);

test('each environment that has data of its own has source rows of its own', () => {
  const { run, show } = weeklyFolder();
  for (const env of ['qa', 'prod']) run(csv(row()), '--env', env);
  expect(['qa', 'prod'].map((env) => show('--source', '--env', env).rows[0].source_export)).toEqual(['1', '2']);
});

test.for(['index', 'sources'])(
  'a damaged file in .tamiz/%s is named, and without it the work goes on',
  async (part) => {
    const { output, run, attempt, undo, amounts } = weeklyFolder();
    run(csv(row()));
    run(csv(row(), row({ cantidad: '2' })));
    const folder = join(output, '.tamiz', part);
    const path = join(
      folder,
      filesUnder(folder).findLast((name) => name.endsWith('2025-02.rows'))!,
    );
    writeFileSync(path, readFileSync(path).subarray(0, statSync(path).size >> 1));
    for (const failed of [attempt(csv(row())), tamiz(['show', '--output', output, '--source'])])
      expect(failed).toMatchObject({ status: 1, stderr: expect.stringContaining(`${path} is damaged`) });

    rmSync(path);
    expect(run(csv(row({ cantidad: '2' })), 'output.existing=add').changes).toMatchObject({ added: 0 });
    undo();
    undo();
    expect(await amounts()).toEqual([['20'], []]);
  },
);

describe.for(casesOf(PROFILES, (profile) => profile === 'lakehouse'))(
  'a folder of 325689f in %s',
  SAMPLED,
  (profile) => {
    test('has no exports to name, and neither showing, planning nor moving it changes a byte', async () => {
      const { root, output } = workspace();
      cpSync(WITH_WEEKS.released('folders', profile), output, { recursive: true });
      const before = everyFileOf(output);
      expect(new Set((await sourcesIn(output)).map((one) => one.source_export))).toEqual(new Set(['']));
      tamizJson(['run', WITH_WEEKS.released('w3', 'EXPORT.csv'), '--output', output, '--same-settings', '--dry-run']);
      tamizJson(['run', output, '--output', join(root, 'new')]);
      expect(everyFileOf(output)).toEqual(before);
    });
  },
);
