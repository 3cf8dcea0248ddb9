// Days that never came, or came thin. No rule on rows can see those.
import { isInsideFilters } from '../../../shared/catalogue/verdict';
import type { Notice } from '../../../shared/messages';
import type { Gap, PlanEntry } from '../../../shared/results';
import { asText, dateLiteral, tableOf } from '../../../shared/sql/functions';
import { sql } from '../../../shared/sql/sql';
import type { Dataset } from '../dataset/dataset';

const WEEKS = 8;
const FEWEST_WEEKS = 6;

/** Each country's days between the input's first and last, against the same weekday in the weeks before. */
export async function gapsOf({ database, settings, checked }: Dataset, plan: readonly PlanEntry[]): Promise<Gap[]> {
  const slices = plan.flatMap(({ date, country, after }) =>
    after.clean ? [{ date, country, rows: after.clean }] : [],
  );
  const dates = checked.days.flatMap(({ date }) => date ?? []).sort();
  const [first, last] = [dates[0], dates.at(-1)];
  if (!first || !last || slices.length < FEWEST_WEEKS) return [];
  return database.rows<Gap>(sql`
    WITH slices AS (FROM ${tableOf(slices, { date: 'DATE', country: 'STRING', rows: 'BIGINT' })}),
    expected AS (
      SELECT date + 7 * CAST(weeks AS INTEGER) AS date, country, median(rows) AS usual
      FROM slices, generate_series(1, ${WEEKS}) AS later(weeks) GROUP BY ALL HAVING count(*) >= ${FEWEST_WEEKS})
    SELECT ${asText(sql`date`)} AS date, country, coalesce(slices.rows, 0) AS rows, usual
    FROM expected LEFT JOIN slices USING (date, country)
    WHERE date BETWEEN ${dateLiteral(first)} AND ${dateLiteral(last)} AND 2 * coalesce(slices.rows, 0) < usual
      AND ${isInsideFilters(settings, sql`date`, sql`country`)}
    ORDER BY 1, 2`);
}

export function gapNotices(gaps: readonly Gap[]): Notice[] {
  const told = (code: Notice['code'], own: Gap[]): Notice[] => {
    const days = own.map(({ date, country }) => `${country} ${date}`).join(', ');
    return own.length ? [{ code, params: { count: own.length, days } }] : [];
  };
  return [
    ...told(
      'slice_missing',
      gaps.filter(({ rows }) => !rows),
    ),
    ...told(
      'slice_low',
      gaps.filter(({ rows }) => rows),
    ),
  ];
}
