// Which rows are of one delivery. As with pairs, they may agree after their corrections or before them.
//
// A correction of a code does not change what the ERP calls a delivery. Held against corrected cells alone, a delivery that
// comes again with another quantity would be stored beside its old row.
import { allOf, selectList, when } from '../../../../shared/sql/compose';
import { name, sql, type Sql } from '../../../../shared/sql/sql';
import type { Matcher, MatchSide, MatchTables } from './matcher';
import { DELIVERY, deliveryKey } from './passes';

/** Rows that lacked a code, and that were given two different ones, are not of one delivery. */
const NAMES_ITS_DELIVERY = allOf(['date', ...DELIVERY].map((value) => sql`${name(value)} IS NOT NULL`));

function beforeCorrections(rows: Sql): Sql {
  const asTyped = ['date', ...DELIVERY].map((value): [string, Sql] => [
    value,
    when(sql`original IS NULL`, name(value), sql`original.${name(value)}`),
  ]);
  return sql`(FROM (SELECT * REPLACE (${selectList(Object.fromEntries(asTyped))}) FROM ${rows}) WHERE ${NAMES_ITS_DELIVERY})`;
}

/**
 * A query for the `id` of each row of one table that is of a delivery of the other.
 *
 * `paired` is a query for the ids of the input's rows that have a pair. Such a row replaces that pair, and says nothing of
 * the delivery that a correction has taken it out of. It is null where no row is corrected.
 */
export async function ofSameDelivery(
  matcher: Matcher,
  tables: MatchTables,
  wanted: MatchSide,
  paired: Sql | null,
): Promise<Sql> {
  const after = await matcher.agreeing(tables, wanted, deliveryKey);
  if (!paired) return after;
  const asTyped = {
    stored: beforeCorrections(tables.stored),
    input: beforeCorrections(sql`(FROM ${tables.input} WHERE id NOT IN (${paired}))`),
  };
  return sql`(${after} UNION ${await matcher.agreeing(asTyped, wanted, deliveryKey)})`;
}
