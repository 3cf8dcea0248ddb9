import { expect, onTestFinished, test } from 'vitest';
import { sql } from '../../../shared/sql/sql';
import { jobOf } from '../settings/resolve';
import { Database } from './database';
import { asOneValue, pairUp } from './pair-up';

test.for([10, 3_500_000])('rows pair alike, in one share or in several: said to be %i rows', async (size) => {
  const database = await Database.open(jobOf({}).settings.engine);
  onTestFinished(() => database.close());
  const side = (count: number) => ({
    rows: sql`(SELECT range AS id FROM range(${count}))`,
    key: asOneValue([sql`nullif(id % 7, 0)`]),
  });
  const pairs = await database.rows(sql`FROM ${pairUp(side(30), side(20), size)} ORDER BY left_id`);
  expect(pairs).toEqual(Array.from({ length: 20 }, (_, id) => ({ left_id: id, right_id: id })));
});
