// Withdrawing an export, case by case, through the built command. Its model has the random cases.
import { cpSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { tamiz, tamizJson } from '../support/cli';
import { PROFILES, tableIn } from '../support/files';
import { csv, row, sourcesIn } from '../support/jobs';
import { WITH_WEEKS } from '../support/released';
import { asSet, contentsOf, materialsIn, storedIn } from '../support/stored';
import { casesOf, SAMPLED } from '../support/trials';
import { codesOf, weeklyFolder } from '../support/weeks';
import { editSheet } from '../support/workbook';

const [UPDATE, ADD] = ['output.existing=update', 'output.existing=add'];
const of = (material: string, fecha_proceso = '20250203', unidad = 'CS') => row({ material, fecha_proceso, unidad });
const setsIn = (output: string) => readdirSync(join(output, '.tamiz', 'sources'));
const refusal = (output: string, number: number | string) => tamiz(['withdraw', String(number), '--output', output]);

describe.for(casesOf(PROFILES, (profile) => profile === 'warehouse'))('in %s', SAMPLED, (profile) => {
  const folder = (...more: string[]) => weeklyFolder('--profile', profile, ...more);

  test('a wrong file goes, and the rows that it replaced come back unless a later one replaced them too', async () => {
    const { run, withdraw, undo, output } = folder();
    run(csv(of('real'), of('held', '20250203', 'CJ'), of('undated', ''), of('old', '20250204')));
    run(csv(of('wrong'), of('wrong', '20250204'), of('wrong', '20250205'), of('wrong', 'x')));
    run(csv(of('newer', '20250204')));
    run(csv(of('late')), ADD);
    const [files, sources] = [contentsOf(output), await sourcesIn(output)];
    expect(withdraw(2, '--dry-run').changes).toMatchObject({ added: 1, removed: 2 });
    expect(contentsOf(output)).toEqual(files);

    expect(withdraw(2)).toMatchObject({ kind: 'withdrawal', withdraws: 2, changes: { added: 1, removed: 2 } });
    expect(await materialsIn(output)).toEqual({ clean: ['late', 'newer', 'real'], rejected: ['held', 'undated'] });
    expect(tamizJson(['history', '--output', output]).map(({ state }: { state: string }) => state)).toEqual([
      'undoable',
      'done',
      'done',
      'withdrawn',
      'done',
    ]);
    undo();
    expect(await sourcesIn(output)).toEqual(sources);
  });

  test("the manual's example holds", async () => {
    const { run, withdraw, output } = folder();
    const [, , ...rows] = tableIn('repairing.md', 'Export | Mode');
    const [stored, after] = rows.splice(-2).map((cells) => cells.slice(2).join(', ').split(', ').sort());
    for (const [, mode, ...days] of rows)
      run(
        csv(...days.flatMap((material, at) => (material ? of(material, `2025020${3 + at}`) : []))),
        `output.existing=${mode!.replaceAll('`', '')}`,
      );
    expect((await materialsIn(output)).clean).toEqual(stored);
    withdraw(2);
    expect((await materialsIn(output)).clean).toEqual(after);
  });

  test('a row that a later export left out because it was there stays, as that export’s', async () => {
    const { run, withdraw, output } = folder();
    run(csv(of('both'), of('wrong')));
    run(csv(of('both')), ADD);
    expect(withdraw(1).changes).toEqual({ added: 0, removed: 1, unchanged: 1 });
    expect(await sourcesIn(output)).toMatchObject([{ source_export: '2' }]);
  });

  test('rows come back under the standing settings, which stay, also after a recalculation', async () => {
    const { run, withdraw, recalculate, amounts } = folder();
    run(csv(of('real'), of('held', '20250203', 'CJ')));
    run(csv(of('wrong'), of('undated', '')));
    const dating = { column: 'fecha_proceso', to: '2025-06-02', row: of('undated', '').split(',') };
    recalculate('unit_factors.CS=6', 'unit_factors.CJ=12', `corrections=${JSON.stringify([dating])}`);
    const result = withdraw(2);
    expect(result.settings.unit_factors).toMatchObject({ CS: 6, CJ: 12 });
    expect(codesOf(result)).toEqual(expect.arrayContaining(['rows_back_changed', 'rows_now_clean']));
    expect(await amounts()).toEqual([['12', '6'], []]);
  });

  test("an earlier release's rows come back, and its own exports are refused", async () => {
    const { output, write } = folder();
    cpSync(WITH_WEEKS.released('folders', profile), output, { recursive: true });
    const before = await storedIn(output);
    const days = readFileSync(WITH_WEEKS.released('w1', 'EXPORT.csv'), 'utf8').match(/^(GT|SV),\d{8}/gm)!;
    const [header] = readFileSync(WITH_WEEKS.released('w3', 'EXPORT.csv'), 'utf8').split(/\r?\n/);
    const wrong = [header, ...[...new Set(days)].map((day) => `${day},1,1,ZPRE,WRONG,1,1,CS,x,y`), ''].join('\n');
    expect(
      tamizJson(['run', write('EXPORT.csv', wrong), '--output', output, '--same-settings']).changes.removed,
    ).toBeGreaterThan(5);
    expect(codesOf(tamizJson(['withdraw', '5', '--output', output]))).toContain('source_rows_rebuilt');
    const after = await storedIn(output);
    // A rebuilt row's twin has no line, and its amount that reads in two ways is a further reason.
    const comparable = (rows: typeof after.clean) =>
      asSet(rows.map((one) => ({ ...one, duplicate_of: '', all_reasons: '' })));
    expect([comparable(after.clean), comparable(after.rejected)]).toEqual([
      comparable(before.clean),
      comparable(before.rejected),
    ]);
    expect(refusal(output, 2)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('an earlier Tamiz made it'),
    });
  });
});

describe('where something else has changed a slice since', () => {
  function edited(edit: (text: string) => string) {
    const own = weeklyFolder();
    own.run(csv(of('real')));
    own.run(csv(of('wrong1'), of('wrong2')));
    const path = join(own.output, 'processed', 'develop', 'fecha_proceso=20250203', 'data.csv');
    writeFileSync(path, edit(readFileSync(path, 'utf8')));
    return own;
  }

  test('nothing comes back beside rows that took the place of all the export’s', async () => {
    const { withdraw, output } = edited((text) => text.replaceAll('wrong', 'right'));
    expect(codesOf(withdraw(2))).toContain('withdrawal_overtaken');
    expect((await materialsIn(output)).clean).toEqual(['right1', 'right2']);
  });

  test('an edited row stays, and is named', async () => {
    const { withdraw, output } = edited((text) => text.replace('wrong1', 'edited'));
    expect(codesOf(withdraw(2))).toContain('withdrawal_beside_others');
    expect((await materialsIn(output)).clean).toEqual(['edited', 'real']);
  });

  test('a row that someone deleted does not come back with the withdrawal of another export', async () => {
    const { run, withdraw, output } = edited((text) => text.replace(/^.*wrong1.*\n/m, ''));
    run(csv(of('late')), ADD);
    withdraw(1);
    expect((await materialsIn(output)).clean).toEqual(['late', 'wrong2']);
  });
});

test('it says why an export cannot be withdrawn, and writes nothing', () => {
  const { run, withdraw, recalculate, undo, output } = weeklyFolder('history.withdraw_depth=3');
  for (const material of ['a', 'b', 'c', 'd', 'e']) run(csv(of(material)));
  undo();
  recalculate();
  withdraw(4);
  const files = contentsOf(output);
  const why = (number: number | string) => refusal(output, number).stderr;
  expect(why(1)).toContain('only the latest 3');
  expect(why(4)).toContain('withdrawn already');
  for (const number of [5, 6, 99]) expect(why(number)).toContain(`has no export ${number}`);
  expect(refusal(output, 'last').status).toBe(2);
  rmSync(join(output, '.tamiz', 'sources', setsIn(output)[1]!, '2025-02.rows'));
  expect(why(3)).toContain('2025-02.rows is missing');
  expect(contentsOf(output)).toEqual(files);
});

test('a later export of a saved sheet is named, since it would be merged as a whole delivery', () => {
  const { run, root, output } = weeklyFolder();
  const sheet = join(root, 'sheet.xlsx');
  run(csv(of('a'), of('a', '20250203', 'CJ')), '--review', sheet);
  run(csv(of('wrong')), ADD);
  editSheet(sheet, (rows) => rows.map((one) => ({ ...one, unidad: 'ST' })));
  tamizJson(['run', sheet, '--output', output, UPDATE]);
  expect(refusal(output, 2)).toMatchObject({ status: 1, stderr: expect.stringContaining('Withdraw export 3 first') });
});

test('source rows are freed once no stored row, undo or withdrawal can need them', async () => {
  const { run, withdraw, output } = weeklyFolder('history.withdraw_depth=2', 'history.undo_depth=1');
  run(csv(of('stays', '20250106')));
  for (const material of ['a', 'b', 'c', 'd', 'e']) run(csv(of(material)));
  expect(setsIn(output).map((set) => parseInt(set))).toEqual([1, 4, 5, 6]);
  withdraw(6);
  withdraw(5);
  expect(await materialsIn(output)).toEqual({ clean: ['c', 'stays'], rejected: [] });
  expect((await sourcesIn(output)).map((one) => one.source_export)).toEqual(['1', '4']);
});
