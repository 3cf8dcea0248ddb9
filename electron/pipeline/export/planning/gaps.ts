// Days that never came, or came thin. No rule on rows can see those.
import { NO_FILTERS } from '../../../../shared/catalogue/choices';
import { isInsideFilters } from '../../../../shared/catalogue/verdict';
import { firstFew, type Notice } from '../../../../shared/messages';
import { daysAmong, gapsAmong, type Gap, type Gaps, type PlanEntry } from '../../../../shared/results';
import type { Calendar } from '../../../../shared/review';
import { asText, dateLiteral, tableOf } from '../../../../shared/sql/functions';
import type { Settings } from '../../../../shared/settings/schema';
import { sql, type Sql } from '../../../../shared/sql/sql';
import type { Database } from '../../database/database';
import type { Dataset } from '../../dataset/dataset';

const WEEKS = 8;
const FEWEST_WEEKS = 6;
const NAMED_DAYS = 8;

/** Each country's days from `start` to `last` that have enough history, beside the same weekday in the weeks before. */
async function judgedDays(
  database: Database,
  settings: Settings,
  plan: readonly PlanEntry[],
  start: Sql,
  last: string,
): Promise<Gap[]> {
  const slices = plan.flatMap(({ date, country, after }) =>
    after.clean ? [{ date, country, rows: after.clean }] : [],
  );
  if (slices.length < FEWEST_WEEKS) return [];
  return database.rows<Gap>(sql`
    WITH slices AS (FROM ${tableOf(slices, { date: 'DATE', country: 'STRING', rows: 'BIGINT' })}),
    expected AS (
      SELECT date + 7 * CAST(weeks AS INTEGER) AS date, country, median(rows) AS usual
      FROM slices, generate_series(1, ${WEEKS}) AS later(weeks) GROUP BY ALL HAVING count(*) >= ${FEWEST_WEEKS})
    SELECT ${asText(sql`date`)} AS date, country, coalesce(slices.rows, 0) AS rows, usual
    FROM expected LEFT JOIN slices USING (date, country)
    WHERE date BETWEEN ${start} AND ${dateLiteral(last)} AND ${isInsideFilters(settings, sql`date`, sql`country`)}
    ORDER BY 1, 2`);
}

/** Up to the input's last date: from its first, or from the end of the stored data, since a whole week may never have come. */
export async function gapsOf({ database, settings, checked }: Dataset, plan: readonly PlanEntry[]): Promise<Gaps> {
  const dates = checked.days.flatMap(({ date }) => date ?? []).sort();
  const [first, last] = [dates[0], dates.at(-1)];
  if (!first || !last) return gapsAmong([]);
  const storedEnd = plan.findLast(({ date, before }) => date && before.clean)?.date;
  const start = storedEnd && storedEnd < first ? sql`${dateLiteral(storedEnd)} + 1` : dateLiteral(first);
  return gapsAmong(await judgedDays(database, settings, plan, start, last));
}

/** For a calendar: over all its days and countries, and up to the last of an input's `own` gaps. */
export async function calendarOf(
  database: Database,
  settings: Settings,
  plan: PlanEntry[],
  own = gapsAmong([]),
): Promise<Calendar> {
  const held = plan.filter(({ after }) => after.clean);
  const days = [...held, ...own.missing].flatMap(({ date }) => date ?? []).sort();
  const [first, last] = [days[0], days.at(-1)];
  if (!first || !last) return { slices: plan, judged: [] };
  const unfiltered = { ...settings, filters: { ...NO_FILTERS, selections: null } };
  return { slices: plan, judged: await judgedDays(database, unfiltered, plan, dateLiteral(first), last) };
}

export function gapNotices({ missing, low }: Gaps): Notice[] {
  const told = (code: Notice['code'], own: Gap[]): Notice[] => {
    const names = own.map(({ date, country }) => `${country} ${date}`);
    const days = firstFew(names, NAMED_DAYS);
    return own.length ? [{ code, params: { count: daysAmong(own), days } }] : [];
  };
  return [...told('slice_missing', missing), ...told('slice_low', low)];
}
