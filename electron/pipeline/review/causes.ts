import { rulesIn } from '../../../shared/catalogue/verdict';
import type { Cause } from '../../../shared/review';
import { sql } from '../../../shared/sql/sql';
import type { Dataset } from '../dataset/dataset';
import { offences } from './row-query';
import { KINDS } from './views';

const VALUES_PER_RULE = 8;
/** Rules whose rows are better told as one group than value by value. */
const UNGROUPED: readonly string[] = [
  'duplicate',
  'id_damaged',
  'quantity_negative',
  'quantity_zero',
  'price_negative',
  'price_zero',
];

/** The selection's rejections by rule and value, most frequent first. */
export async function causesOf(dataset: Dataset): Promise<Cause[]> {
  const { database, settings } = dataset;
  const [present] = await database.rows<{ mask: number | null }>(
    sql`SELECT bit_or(reasons) AS mask FROM ${dataset.judged(sql`counts`)} WHERE ${KINDS.rejected}`,
  );
  const rules = rulesIn(present?.mask ?? 0).filter((rule) => settings.rules[rule] === 'reject');
  const causes: Cause[] = [];
  for (const { rule, field, applies, value } of offences(dataset).filter((offence) => rules.includes(offence.rule))) {
    const isOneGroup = UNGROUPED.includes(rule);
    const groups = await database.rows<Pick<Cause, 'value' | 'rows'>>(sql`
      SELECT ${isOneGroup ? null : value} AS value, count(*) AS rows FROM ${dataset.judged()} WHERE ${KINDS.rejected} AND ${applies}
      GROUP BY 1 ORDER BY rows DESC, value LIMIT ${VALUES_PER_RULE}`);
    causes.push(...groups.map((group) => ({ rule, field: isOneGroup ? null : field, ...group })));
  }
  return causes.sort((a, b) => b.rows - a.rows);
}
