// What a repair does to its rows that its user may not expect.
import { firstFew, type Notice } from '../../../shared/messages';
import { asText } from '../../../shared/sql/functions';
import { name, sql, type Sql } from '../../../shared/sql/sql';
import { asOneValue } from '../database/pair-up';
import { changesSinceStored } from '../dataset/checking/stored-verdicts';
import type { Dataset } from '../dataset/dataset';
import { hasRole, REPAIR_ROWS } from '../dataset/rows/repair-rows';
import { DELIVERY } from '../export/merge/passes';

const NAMED_DAYS = 10;

/** Of a row in `rows`, or of a loaded one. */
export const DELIVERY_VALUE: Sql = asOneValue(['date', ...DELIVERY, 'extra_key'].map(name));

/** Rows that join a delivery which another export stored. Had they been there from the start, that export might have replaced them. */
async function besideStored(dataset: Dataset): Promise<Notice[]> {
  const judged = sql`SELECT date, origin_set, had_delivery, ${DELIVERY_VALUE} AS delivery, delivery IS DISTINCT FROM had_delivery AS has_joined
    FROM ${dataset.judged()} JOIN (SELECT row_id, origin_set, had_delivery FROM ${REPAIR_ROWS}) ON row_id = _id WHERE NOT rejected`;
  const staying = sql`SELECT date, origin_set, had_delivery, had_delivery, false FROM ${REPAIR_ROWS} WHERE ${hasRole('stays')} AND NOT was_rejected`;
  const days = await dataset.database.rows<{ day: string; n: number }>(sql`
    WITH joined AS MATERIALIZED (FROM (${judged}) WHERE has_joined)
    SELECT ${asText(sql`date`)} AS day, count(*) AS n FROM joined SEMI JOIN (${judged} UNION ALL ${staying}) AS other
      ON other.delivery = joined.delivery AND other.origin_set IS DISTINCT FROM joined.origin_set
        AND NOT coalesce(other.had_delivery = joined.had_delivery, false)
    GROUP BY 1 ORDER BY 1`);
  const [count, names] = [days.reduce((sum, { n }) => sum + n, 0), days.map(({ day }) => day)];
  return count ? [{ code: 'recalculated_beside_stored', params: { count, days: firstFew(names, NAMED_DAYS) } }] : [];
}

export async function repairNotices(dataset: Dataset): Promise<Notice[]> {
  const { database, settings, repair } = dataset;
  const { rejected, clean, differing, day } = await changesSinceStored(
    database,
    settings,
    dataset.computed(dataset.judged()),
  );
  const notices: Notice[] = [];
  if (settings.input.decimal || settings.input.date_order) notices.push({ code: 'folder_notation_kept' });
  if (rejected) notices.push({ code: 'rows_now_rejected', params: { count: rejected } });
  if (clean) notices.push({ code: 'rows_now_clean', params: { count: clean } });
  // Other values are what a recalculation is for.
  if (differing && repair?.kind === 'withdrawal')
    notices.push({ code: 'rows_back_changed', params: { count: differing, day } });
  return [...notices, ...(await besideStored(dataset))];
}
