// The interop suite parses and runs the queries. This is about the command.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { tamiz, tamizJson } from '../support/cli';
import { csv, exportTo, row, workspace } from '../support/jobs';
import { contentsOf } from '../support/stored';

async function folderOf(recipe = {}) {
  const { output, write } = workspace();
  const input = write('in.csv', csv(row()));
  await exportTo(output, input, recipe);
  return { output, input, command: ['show', '--output', output, '--power-query'] };
}

test('standard output has the query alone, and standard error the steps for both products', async () => {
  const { output, command } = await folderOf();
  const before = contentsOf(output);
  const { status, stdout, stderr } = tamiz(command);
  expect([status, stdout]).toEqual([0, tamizJson(command).query]);
  expect(stdout).toContain(`Folder = "${output}"`);
  expect(stdout).toMatch(/Encoding = 65001[^]*"en-US"\)\nin\n +Typed\n$/);
  expect(stderr).toMatch(/Power BI Desktop:\n {2}1\. .*Blank query[^]*Excel:\n {2}1\. .*Blank Query/);
  expect(contentsOf(output)).toEqual(before);
});

test.for([
  ['warehouse', 'Excel cannot read Parquet files'],
  ['lakehouse', 'Excel cannot read Delta tables'],
])('for %s it says that %s', async ([profile, words]) => {
  const { guides } = tamizJson((await folderOf({ profile })).command);
  expect(guides).toMatchObject([
    { product: 'Power BI Desktop', steps: { length: 4 } },
    { product: 'Excel', steps: [], note: expect.stringContaining(words!) },
  ]);
});

test('it reads one environment, and tells of other data and of a changed file', async () => {
  const { output, input, command } = await folderOf();
  await exportTo(output, input, { environment: 'prod' });
  writeFileSync(join(output, 'processed/prod/fecha_proceso=20250203/data (2).csv'), '');
  const { query, notices } = tamizJson(command);
  expect(query).toContain(join('processed', 'prod'));
  expect(notices.map(({ code }: { code: string }) => code)).toEqual(['other_data', 'files_not_read']);
  expect(tamizJson([...command, '--env', 'develop']).query).toContain(join('processed', 'develop'));
});

test('what the query would not honour is refused, and so is a folder without data', async () => {
  const { command } = await folderOf();
  for (const more of [['--country', 'GT'], ['filters.end_date=20250101'], ['--rejected'], ['--by', 'month']])
    expect(tamiz([...command, ...more]), more.join()).toMatchObject({ status: 2, stdout: '' });
  expect(tamiz([...command, '--env', 'prod'])).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('no clean rows'),
  });
  expect(tamiz(['show', '--output', workspace().root, '--power-query'])).toMatchObject({ status: 1, stdout: '' });
});
