// A row that is marked as a total is one only where it adds up the rows above it. The others stay, for the rules.
import { FIELDS } from '../../../../shared/parsing/fields';
import { allOf } from '../../../../shared/sql/compose';
import { asText } from '../../../../shared/sql/functions';
import { name, sql, type Sql } from '../../../../shared/sql/sql';
import type { Database } from '../../database/database';
import { TOTAL_MARK } from '../../../../shared/parsing/total-marks';
import { fileIndexOf, isFrom, lineOf } from '../rows/loaded-file';

const IS_PLAIN = sql`total_mark = 0`;

/** The marked row names no other delivery than the one `above` it. */
const IS_OF_ROW_ABOVE: Sql = allOf([
  ...FIELDS.filter(({ kind }) => kind !== 'amount').map(({ column }) => {
    const own = sql`regexp_replace(coalesce(${asText(sql`marked.${name(column)}`)}, ''), ${TOTAL_MARK}, '', 'i')`;
    return sql`${own} IN ('', coalesce(${asText(sql`above.${name(column)}`)}, ''))`;
  }),
  sql`(coalesce(list_count(marked.extra_key), 0) = 0 OR marked.extra_key = above.extra_key)`,
]);

/** Takes the proven subtotals out of the table, and returns where they stood. */
export async function removeSubtotals(
  database: Database,
  files: readonly { index: number }[],
): Promise<{ file: number; line: number }[]> {
  if (!files.length) return [];
  // The rows from some start down to a marked row add up to it where the running sums there differ by its amounts.
  const runs = (by: Sql): Sql => sql`
    SELECT _id, last_plain, running.seen - starts.seen AS height FROM running JOIN starts ON running.file = starts.file AND ${by}
    WHERE NOT ${IS_PLAIN} AND running.seen > starts.seen`;
  const [byPrice, byQuantity] = [
    sql`running.prices - price = starts.prices`,
    sql`running.units - quantity = starts.units`,
  ];
  await database.run(sql`
    CREATE TABLE subtotals AS
    WITH running AS MATERIALIZED (
      SELECT _id, ${fileIndexOf()} AS file, total_mark, price, quantity,
        sum(if(${IS_PLAIN}, coalesce(price, 0), 0)) OVER so_far AS prices,
        sum(if(${IS_PLAIN}, coalesce(quantity, 0), 0)) OVER so_far AS units,
        count(if(${IS_PLAIN}, 1, NULL)) OVER so_far AS seen, max(if(${IS_PLAIN}, _id, NULL)) OVER so_far AS last_plain
      FROM rows WHERE ${isFrom(files)} WINDOW so_far AS (PARTITION BY ${fileIndexOf()} ORDER BY _id ROWS UNBOUNDED PRECEDING)),
    starts AS MATERIALIZED (
      SELECT file, prices, units, min(seen) AS seen
      FROM (SELECT file, prices, units, seen FROM running UNION ALL SELECT DISTINCT file, 0, 0, 0 FROM running) GROUP BY ALL),
    runs AS (
      ${runs(sql`${byPrice} AND ${byQuantity}`)}
      UNION ${runs(sql`price IS NULL AND ${byQuantity}`)}
      UNION ${runs(sql`quantity IS NULL AND price <> 0 AND ${byPrice}`)})
    SELECT DISTINCT runs._id FROM runs JOIN rows AS marked USING (_id) JOIN rows AS above ON above._id = last_plain
    WHERE ${IS_OF_ROW_ABOVE} OR (height > 1 AND marked.price <> 0 AND marked.quantity <> 0);
    DELETE FROM rows WHERE _id IN (FROM subtotals)`);
  const removed = await database.rows<{ file: number; line: number }>(
    sql`SELECT ${fileIndexOf()} AS file, ${lineOf()} AS line FROM subtotals`,
  );
  await database.run(sql`DROP TABLE subtotals`);
  return removed;
}
