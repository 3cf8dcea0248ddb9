import { hasTotal } from '../../../shared/catalogue/output-columns';
import type { Profile } from '../../../shared/catalogue/profile';
import type { Message } from '../../../shared/messages';
import { asText } from '../../../shared/sql/functions';
import { sql, type Sql } from '../../../shared/sql/sql';
import type { Database } from '../database/database';
import type { Dataset } from '../dataset/dataset';
import { lineOf } from '../dataset/rows/loaded-file';

const MOST_ROWS = 30_000;
const FEWEST_MATERIALS = 3;

/**
 * Whether prices grow with the quantity: for nearly every material, price ÷ quantity varies far less than the price does.
 * `rows` have a `country`, `material`, `unit`, `price` and `quantity`.
 */
export async function pricesGrowWithQuantity(database: Database, rows: Sql): Promise<boolean> {
  const [{ telling = 0, steady = 0 } = {}] = await database.rows<{ telling: number; steady: number }>(sql`
    SELECT count(*) AS telling, count(*) FILTER (2 * of_each < of_price) AS steady FROM (
      SELECT mad(amount) AS of_price, mad(amount - size) AS of_each FROM (
        SELECT DISTINCT country, material, unit, ln(CAST(price AS DOUBLE)) AS amount, ln(CAST(quantity AS DOUBLE)) AS size
        FROM (FROM ${rows} LIMIT ${MOST_ROWS}) WHERE price > 0 AND quantity > 0 AND material IS NOT NULL
      ) GROUP BY country, material, unit HAVING mad(size) > 0.1)`);
  return telling >= FEWEST_MATERIALS && steady >= 0.8 * telling;
}

export const areLineAmounts = ({ database }: Dataset): Promise<boolean> =>
  database.once('price_meaning', '', () => pricesGrowWithQuantity(database, sql`rows`));

export const hasInflatedTotals = async (dataset: Dataset): Promise<boolean> =>
  dataset.settings.total_basis === 'unit' && areLineAmounts(dataset);

/** For a profile that exports the total: the warning that it is inflated, with the row where that shows most. */
export async function inflationWarning(dataset: Dataset, profile: Profile): Promise<Message | null> {
  if (!hasTotal(profile, dataset.settings) || !(await hasInflatedTotals(dataset))) return null;
  const clean = dataset.computed(sql`(FROM ${dataset.judged()} WHERE selected AND NOT rejected)`);
  const [worst] = await dataset.database.rows<{ line: number; price: string; total: string }>(sql`
    SELECT ${lineOf()} AS line, ${asText(sql`price`)} AS price, ${asText(sql`total`)} AS total
    FROM (FROM ${clean} WHERE units > 1 AND price > 0 ORDER BY total DESC, _id LIMIT 1)`);
  return worst ? { code: 'plan_inflated', params: worst } : null;
}
