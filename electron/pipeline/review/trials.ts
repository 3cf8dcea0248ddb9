// What a list or a rule would catch, before it goes into the recipe.
import { listTest, ownTests, type RowTest } from '../../../shared/catalogue/all-rules';
import { fitsEntry, listTable } from '../../../shared/catalogue/lists';
import type { Trial } from '../../../shared/review';
import type { Settings } from '../../../shared/settings/schema';
import { anyOf, cases } from '../../../shared/sql/compose';
import { sql, type Sql } from '../../../shared/sql/sql';
import type { Dataset } from '../dataset/dataset';
import { loadList } from '../dataset/lists/lists';
import { lineOf } from '../dataset/rows/loaded-file';
import { findUsualPrices, outliers } from '../dataset/checking/outliers';
import { checkPatterns } from '../dataset/checking/patterns';

const EXAMPLES = 4;

async function tried({ database }: Dataset, rows: Sql, tests: readonly RowTest[]): Promise<Trial> {
  const failing = sql`(FROM ${rows} WHERE raw_record IS NULL AND ${anyOf(tests.map(({ fails }) => fails))})`;
  const ofFirst = (part: (test: RowTest) => Sql | string | null): Sql =>
    cases(tests.map((test) => [test.fails, part(test)]));
  const examples = await database.rows<Trial['examples'][number]>(sql`
    SELECT ${lineOf()} AS line, ${ofFirst(({ column }) => column)} AS "column", ${ofFirst(({ value }) => value)} AS value
    FROM ${failing} ORDER BY _id LIMIT ${EXAMPLES}`);
  return { rows: await database.count(failing), examples };
}

/** `settings` are the dataset's with that rule. */
export async function tryRule(dataset: Dataset, settings: Settings, id: string): Promise<Trial> {
  await checkPatterns(dataset.database, settings);
  const rule = settings.own_rules[id];
  return tried(dataset, dataset.computed(sql`rows`), rule ? ownTests(rule, settings) : []);
}

/** `settings` are the dataset's with that list. It is loaded after those in use, so that none is disturbed. */
export async function tryList(dataset: Dataset, settings: Settings, id: string): Promise<Trial> {
  const [list, at] = [settings.lists[id], dataset.lists.length];
  if (!list) return { rows: 0, examples: [] };
  await loadList(dataset.database, id, list, at, settings);
  const rows = sql`(FROM rows LEFT JOIN ${listTable(at)} ON ${fitsEntry(list, at, settings)})`;
  return tried(dataset, rows, [listTest(list, at, settings)]);
}

export async function countOutliers({ database, files, settings }: Dataset): Promise<number> {
  await findUsualPrices(database, files, settings);
  return database.count(outliers(settings));
}
