// A rebuilt row has only what its data file held. This says when that is too little to judge it again.
import { needsOutliers } from '../../../shared/catalogue/price-outliers';
import { firstFew, type Notice } from '../../../shared/messages';
import type { Settings } from '../../../shared/settings/schema';
import { anyOf } from '../../../shared/sql/compose';
import { asText } from '../../../shared/sql/functions';
import { sql, type Sql } from '../../../shared/sql/sql';
import type { Database } from '../database/database';
import { hasReason, UNREADABLE } from '../folder/source-rows/rebuild';

const NAMED_DAYS = 10;

/** Whether a row's result can depend on its quantity or its unit, and not only on its units. */
function usesQuantity({ unit_price_basis: basis, unit_factors: factors, lists, own_rules: rules }: Settings): boolean {
  const named = [
    ...Object.values(lists).flatMap(({ match }) => Object.keys(match)),
    ...Object.values(rules).flatMap((rule) => Object.keys({ ...rule.when, ...rule.require })),
  ];
  const hasOtherFactor = Number(factors.ST) !== 1 || Object.values(lists).some((list) => list.unit_factors?.ST);
  return basis === 'quantity' || hasOtherFactor || named.some((column) => column === 'cantidad' || column === 'unidad');
}

/**
 * A rebuilt row that cannot be judged again. It lacks a value that the settings use, or it has an amount that was
 * readable in its file and reads in two ways without it.
 */
export function isOutOfReach(settings: Settings): Sql {
  const hasOnlyUnits = sql`list_has_all(['quantity', 'unit', 'units'], lacks)`;
  const isUnread = UNREADABLE.map(([{ column }, rule]) => {
    const value = column === 'price' ? sql`coalesce(price_short, price_long)` : sql`quantity`;
    return sql`(${value} IS NULL AND NOT ${hasReason(rule)})`;
  });
  const lacksValue = usesQuantity(settings) ? sql`lacks <> ['units']` : sql`NOT ${hasOnlyUnits}`;
  return sql`coalesce(is_rebuilt AND (${lacksValue} OR (rejected AND raw_record IS NULL AND ${anyOf(isUnread)})), false)`;
}

/** For the rebuilt rows among these that a change of the settings may not reach. */
export async function rebuiltNotices(database: Database, rows: Sql, settings: Settings): Promise<Notice[]> {
  const isInDoubt = sql`is_rebuilt AND (${needsOutliers(settings)} OR list_contains(lacks, 'unit') OR ${isOutOfReach(settings)})`;
  const days = await database.rows<{ day: string | null; n: number }>(
    sql`SELECT ${asText(sql`date`)} AS day, count(*) AS n FROM ${rows} WHERE ${isInDoubt} GROUP BY 1 ORDER BY 1`,
  );
  const [count, names] = [days.reduce((sum, { n }) => sum + n, 0), days.flatMap(({ day }) => day ?? [])];
  return count ? [{ code: 'source_rows_rebuilt', params: { count, days: firstFew(names, NAMED_DAYS) || '—' } }] : [];
}
