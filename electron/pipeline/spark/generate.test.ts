import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { input, makeFolder, removeFolder } from '../../../e2e/support/files';
import type { Recipe } from '../../../shared/settings/schema';
import { jobOf } from '../settings/resolve';
import { writeSparkJob } from './generate';
import { joinModules, pythonText, pythonValue } from './python';

const folder = makeFolder();
afterAll(() => removeFolder(folder));

const jobText = async (recipe: Recipe) => readFileSync(await writeSparkJob(jobOf(recipe), join(folder, 'job')), 'utf8');

test('the job imports only PySpark and the standard library, and runs no Python on rows', async () => {
  const text = await jobText({});
  expect(text).toMatch(/^from pyspark\.sql import /m);
  expect(text).not.toMatch(/^from \.|udf|toPandas|\.rdd\b|mapPartitions/im);
});

test('the job takes the headings that Tamiz recognises in the input at hand', async () => {
  expect(await jobText({ paths: { input: [input('excel-spanish.csv')] } })).toContain('"headings": ["País", "pais"]');
});

test('a job can be written for an input that only the cluster has', async () => {
  expect(await jobText({ paths: { input: ['/absent/deliveries'] } })).toContain('"inputs": ["/absent/deliveries"]');
});

test.each([{ encoding: 'utf-16le' }, { header_line: 3 }, { sheet: 'Datos' }])('input %j is refused', (options) =>
  expect(jobText({ input: options })).rejects.toMatchObject({ code: 'spark_unsupported' }),
);

test('values and text stay data in Python', () => {
  expect(pythonValue({ 'a"': [null, true, 1.5, '\\\n'] })).toBe(String.raw`{"a\"": [None, True, 1.5, "\\\n"]}`);
  expect(pythonText('a\\b')).toBe('r"""\na\\b\n"""');
  expect(pythonText('"""')).toBe(String.raw`"\"\"\""`);
});

test('joined modules share their imports', () => {
  const modules = [
    'import re\nfrom x import b\n\nA = 1\n',
    'import re\nfrom x import a\nfrom .first import A\n\nB = A\n',
  ];
  expect(joinModules(modules).imports).toBe('import re\nfrom x import a, b');
});
