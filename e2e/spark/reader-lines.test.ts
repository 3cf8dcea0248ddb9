import { test } from 'vitest';
import { folderToRead, READER_CASES } from '../support/reader-lines';
import { useSpark } from './spark';

const spark = useSpark();

test.for(READER_CASES)("the manual's line reads the clean rows of $name", async (one) => {
  const { clean, expectStored } = await folderToRead(one);
  for (const line of one.spark) expectStored(await spark.manualLine(line, clean), line);
});
