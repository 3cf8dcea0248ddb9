import { join } from 'node:path';
import { expect, test } from 'vitest';
import { tamizJson } from '../support/cli';
import { input, REFERENCE } from '../support/files';
import { layOldJobs, MAIN_FILES } from '../support/old-jobs';
import { comparable, dataFiles, expectSameContents, onSpark, writeJob } from './engines';
import { useSpark } from './spark';

const spark = useSpark();

test.each(MAIN_FILES)('both engines give the same for %s', async (name) => {
  const root = spark.newPath();
  layOldJobs(root, REFERENCE ? join(REFERENCE, 'deliveries.csv') : input('clean.csv'));
  const recipe = [join(root, 'raw', 'in.csv'), '--config', join(root, name)];
  const [byDuckdb, bySpark] = [join(root, 'data'), join(root, 'spark')];
  const expected = tamizJson(['run', ...recipe], { cwd: root });
  const metrics = await onSpark(spark, writeJob(spark, recipe), ['--output', bySpark]);

  await expectSameContents(spark, bySpark, byDuckdb);
  const { rows, rules, notices } = comparable(expected, byDuckdb);
  expect(metrics).toMatchObject({ rows, rules, notices });
  const markersIn = (output: string) => dataFiles(output).filter((path) => path.endsWith('_SUCCESS'));
  expect(markersIn(bySpark)).toEqual(markersIn(byDuckdb));
});
