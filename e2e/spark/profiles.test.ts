// Spark reads the Parquet folders and Delta tables of both engines here, so this also shows that it can read Tamiz's.
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { PROFILES, REFERENCE, SAMPLE } from '../support/files';
import { expectSameExport } from './engines';
import { useSpark } from './spark';

const spark = useSpark();

describe('both engines give the same rows, rejections and metrics', () => {
  test.skipIf(!REFERENCE).each(PROFILES)('%s on the real file', async (profile) => {
    const { rows } = await expectSameExport(spark, [join(REFERENCE, 'deliveries.csv')], ['--profile', profile]);
    expect(rows.read).toBe(379);
  });

  test.each(PROFILES)('%s on the sample', async (profile) => {
    const { rows } = await expectSameExport(spark, [SAMPLE], ['--profile', profile]);
    expect(rows.exported).toBeGreaterThan(1000);
    expect(rows.rejected).toBeGreaterThan(100);
  });
});
