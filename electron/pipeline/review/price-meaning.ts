import { sql } from '../../../shared/sql/sql';
import type { Dataset } from '../dataset/dataset';

const MOST_ROWS = 30_000;
const FEWEST_MATERIALS = 3;

const answers = new WeakMap<Dataset['files'], boolean>();

/** Whether prices grow with the quantity: for nearly every material, price ÷ quantity varies far less than the price does. */
export async function areLineAmounts({ database, files }: Dataset): Promise<boolean> {
  const known = answers.get(files);
  if (known !== undefined) return known;
  const [{ telling = 0, steady = 0 } = {}] = await database.rows<{ telling: number; steady: number }>(sql`
    SELECT count(*) AS telling, count(*) FILTER (2 * of_each < of_price) AS steady FROM (
      SELECT mad(amount) AS of_price, mad(amount - size) AS of_each FROM (
        SELECT DISTINCT country, material, unit, ln(CAST(price AS DOUBLE)) AS amount, ln(CAST(quantity AS DOUBLE)) AS size
        FROM (FROM rows LIMIT ${MOST_ROWS}) WHERE price > 0 AND quantity > 0 AND material IS NOT NULL
      ) GROUP BY country, material, unit HAVING mad(size) > 0.1)`);
  const answer = telling >= FEWEST_MATERIALS && steady >= 0.8 * telling;
  answers.set(files, answer);
  return answer;
}
