// The two promises, for what 325689f stored: standing settings, several notations, and sheets from a file or a folder.
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { tamiz, tamizJson } from '../support/cli';
import { PROFILES } from '../support/files';
import { workspace } from '../support/jobs';
import { WITH_WEEKS } from '../support/released';
import { contentsOf, storedIn } from '../support/stored';
import { firstOf, SAMPLED } from '../support/trials';

const { released, moveIn } = WITH_WEEKS;

function copyOf(profile: string) {
  const { root, output } = workspace();
  cpSync(released('folders', profile), output, { recursive: true });
  const on = (...args: string[]) => tamizJson([...args, '--output', output]);
  return { root, output, on };
}

describe.for(firstOf(PROFILES))('a folder of %s with four weeks', SAMPLED, (profile) => {
  test('shows all its rows, and is not changed by that', async () => {
    const { output, on } = copyOf(profile);
    const [before, { clean, rejected }] = [contentsOf(output), await storedIn(output)];
    expect(on('show')).toEqual({ count: clean.length, rows: expect.any(Array) });
    expect(on('show', '--rejected').count).toBe(rejected.length);
    expect(contentsOf(output)).toEqual(before);
  });

  test('gives its settings to the same file, which then changes nothing', async () => {
    const { output, on } = copyOf(profile);
    const before = await storedIn(output);
    const { changes, settings } = on('run', released('w3', 'EXPORT.csv'), '--same-settings');
    expect(changes).toEqual({ added: 0, removed: 0, unchanged: 3 });
    expect(settings).toMatchObject({ profile, duplicate_key: ['Entrega'], keep_columns: ['Cliente'] });
    expect(await storedIn(output)).toEqual(before);
  });

  test('is undone export by export, to the rows that the first two give today', async () => {
    const { root, output, on } = copyOf(profile);
    expect([on('undo').inputs, on('undo').inputs]).toEqual([['EXPORT.csv'], ['tarde.csv']]);
    const today = join(root, 'today');
    const options = ['--config', released('propio.yaml'), '--profile', profile, '--env', 'prod', '--output', today];
    for (const week of ['w1', 'w2']) tamizJson(['run', released(week, 'EXPORT.csv'), ...options]);
    expect(await storedIn(output)).toEqual(await storedIn(today));
    on('undo');
    on('undo');
    expect(await storedIn(output)).toEqual({ clean: [], rejected: [] });
  });
});

test('its recipe replays to the data that the window exported', async () => {
  const { root, output } = workspace();
  tamizJson(['run', '--config', moveIn(root, 'recipe.yaml'), '--output', output]);
  expect(await storedIn(output)).toEqual(await storedIn(released('folders', 'recipe')));
});

test.for([
  ['from-file.xlsx', 9],
  ['from-file-edited.xlsx', 11],
] as const)('the sheet %s comes back to its file', ([name, exported]) => {
  const args = ['--config', moveIn(workspace().root, 'recipe.yaml'), '--mended', released(name), '--dry-run'];
  const { rows, notices } = tamizJson(['run', ...args]);
  expect(rows).toMatchObject({ read: 16, exported });
  expect(notices.map(({ code }: { code: string }) => code)).not.toContain('mended_not_applied');
});

test.for(['from-folder.xlsx', 'from-folder-edited.xlsx', 'from-show.xlsx', 'from-show-edited.xlsx'])(
  'the sheet %s is read, and its amount from weeks of both decimal marks is not guessed',
  (name) => {
    expect(tamiz(['run', released(name), '--output', workspace().output, '--dry-run'])).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/“1\.234” (can be read in two ways|could hold a decimal mark)/),
    });
  },
);
