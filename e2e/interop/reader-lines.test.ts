// The Spark suite runs the page's lines for Spark.
import { expect, test } from 'vitest';
import { folderToRead, IMPORTS, READER_CASES } from '../support/reader-lines';
import { python } from './other-tools';

test('the page has four readers for six layouts in three formats', () => {
  expect(READER_CASES.map(({ python: lines, spark }) => [lines.length, spark.length])).toEqual(Array(18).fill([3, 1]));
});

test.for(READER_CASES)("the manual's lines read the clean rows of $name", async (one) => {
  const { clean, expectStored } = await folderToRead(one);
  for (const line of one.python) expectStored((await python('manual_line', IMPORTS, line, clean)).rows, line);
});
