import { isBuiltIn, LIST_RULE } from '../../../shared/catalogue/all-rules';
import { listTable } from '../../../shared/catalogue/lists';
import { listColumn } from '../../../shared/catalogue/subjects';
import { rulesIn } from '../../../shared/catalogue/verdict';
import type { Cause } from '../../../shared/review';
import { asText } from '../../../shared/sql/functions';
import { sql } from '../../../shared/sql/sql';
import type { Dataset } from '../dataset/dataset';
import { offences } from './row-query';

const VALUES_PER_RULE = 8;
const NEAREST_ENTRIES = 3;
/** Rules whose rows are better told as one group than value by value. */
const UNGROUPED: readonly string[] = [
  'duplicate',
  'id_damaged',
  'marked_as_total',
  'quantity_negative',
  'quantity_zero',
  'price_negative',
  'price_zero',
  'price_outlier',
];

/** Letter case and leading zeros cost nothing. A third of the signs may differ. */
async function nearestEntries({ database, settings }: Dataset, { rule, field, value }: Cause): Promise<string[]> {
  const at = Object.keys(settings.lists).findIndex((id) => LIST_RULE + id === rule);
  if (at < 0 || !field || !value || value.length > 100) return [];
  const entries = await database.rows<{ entry: string }>(sql`
    SELECT entry FROM (SELECT DISTINCT ${asText(listColumn(at, 'key_0'))} AS entry FROM ${listTable(at)}),
      LATERAL (SELECT damerau_levenshtein(upper(ltrim(entry, '0')), upper(ltrim(${value}, '0'))) AS distance)
    WHERE distance <= ${Math.ceil(value.length / 3)} AND entry <> ${value} ORDER BY distance, entry LIMIT ${NEAREST_ENTRIES}`);
  return entries.map(({ entry }) => entry);
}

/** The selection's rejections by rule and value, most frequent first; then the warnings of lists and own rules. */
export async function causesOf(dataset: Dataset): Promise<Cause[]> {
  const { database, settings } = dataset;
  const [present] = await database.rows<{ mask: string | null }>(
    sql`SELECT ${asText(sql`bit_or(reasons)`)} AS mask FROM ${dataset.judged(sql`counts`)} WHERE selected`,
  );
  const rules = rulesIn(settings, present?.mask ?? '0').filter(
    ({ id, severity }) => severity === 'reject' || !isBuiltIn(id),
  );
  const causes: Cause[] = [];
  for (const { rule, field, applies, value } of offences(dataset)) {
    const severity = rules.find(({ id }) => id === rule)?.severity;
    if (!severity) continue;
    const [isOneGroup, isWarning] = [UNGROUPED.includes(rule), severity === 'warn'];
    const groups = await database.rows<Pick<Cause, 'value' | 'rows'>>(sql`
      SELECT ${isOneGroup ? null : value} AS value, count(*) AS rows FROM ${dataset.computed(dataset.judged())}
      WHERE selected AND rejected = ${!isWarning} AND ${applies} GROUP BY 1 ORDER BY rows DESC, value LIMIT ${VALUES_PER_RULE}`);
    causes.push(
      ...groups.map((group) => ({ rule, field: isOneGroup ? null : field, isWarning, nearest: [], ...group })),
    );
  }
  for (const cause of causes) cause.nearest = await nearestEntries(dataset, cause);
  return causes.sort((a, b) => Number(a.isWarning) - Number(b.isWarning) || b.rows - a.rows);
}
