// A file that was exported with its days and months swapped, and now comes again in the right order. Its rows are then of
// other slices, so nothing replaces the stored ones. Equal cells do not prove that one order was wrong, so this only warns.
import { firstFew, type Notice } from '../../../../shared/messages';
import type { Notation } from '../../../../shared/parsing/cells';
import { asText } from '../../../../shared/sql/functions';
import { sql } from '../../../../shared/sql/sql';
import { entriesOn, namingDamagedEntries, openEntries } from '../../folder/source-rows/entries';
import type { RowIndex } from '../../folder/source-rows/row-index';
import { TYPED_CELLS } from '../../folder/source-rows/row-shape';
import { originOf, readAboutSet } from '../../folder/source-rows/source-sets';
import { IS_REMOVED, type Decisions } from './decisions';
import { selectedRowsOn, type Input } from './input-rows';

const NAMED_DAYS = 10;

const swapped = (date: string): string => date.replace(/-(\d\d)-(\d\d)$/, '-$2-$1');
const canBeSwapped = (date: string): boolean => Number(date.slice(8)) <= 12 && swapped(date) !== date;
const orderOf = ({ dateOrder, swappedDates = false }: Notation): string => `${dateOrder} ${swappedDates}`;

export async function swappedDateNotices(input: Input, index: RowIndex, decisions: Decisions): Promise<Notice[]> {
  const { database, files, checked } = input.dataset;
  const own = checked.days.flatMap(({ date }) => (date && canBeSwapped(date) ? [date] : []));
  if (!own.length || !index.months.length) return [];
  // A date such as 20250203 keeps no text, and has only one order.
  if (!(await database.count(sql`(FROM rows WHERE date_typed IS NOT NULL LIMIT 1)`))) return [];
  const dates = own.map(swapped);
  const all = await openEntries(database, index, dates);
  const entries = { ...all, files: [] as typeof all.files };
  for (const file of all.files) {
    const stored = (await readAboutSet(index.root, originOf(file.set)))?.files ?? [];
    if (new Set([...files, ...stored].map(({ notation }) => orderOf(notation))).size > 1) entries.files.push(file);
  }
  if (!entries.files.length) return [];

  const days = own.map((date) => ({ date }));
  const rows = sql`(SELECT date AS new_date, ${TYPED_CELLS} AS new_cells FROM ${selectedRowsOn(input, days)})`;
  const finding = database.rows<{ day: string; n: number; exports: number[] }>(sql`
    SELECT ${asText(sql`date`)} AS day, count(*) AS n, list(DISTINCT source_export) AS exports
    FROM (FROM ${entriesOn(entries, dates, false)} UNION ALL FROM ${entriesOn(entries, dates, true)})
    SEMI JOIN ${rows} ON cells = new_cells AND date <> new_date
    WHERE entry NOT IN (SELECT entry FROM ${decisions} WHERE ${IS_REMOVED} AND entry IS NOT NULL) GROUP BY 1 ORDER BY 1`);
  const found = await namingDamagedEntries(database, entries, finding);
  const count = found.reduce((sum, { n }) => sum + n, 0);
  const names = found.map(({ day }) => day);
  const exports = [...new Set(found.flatMap((day) => day.exports))].sort((a, b) => a - b);
  const params = { count, days: firstFew(names, NAMED_DAYS), exports: exports.join(', '), exportCount: exports.length };
  return count ? [{ code: 'stored_on_swapped_dates', params }] : [];
}
