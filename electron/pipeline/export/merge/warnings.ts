// What a merge leaves in the folder that its user may not mean: rows that may count twice, or that stay as they were.
import type { Notice } from '../../../../shared/messages';
import { sql, type Sql } from '../../../../shared/sql/sql';
import { hasReason, IS_CONTESTED, IS_SKIPPED, type DecisionReason, type Decisions } from './decisions';
import { ofSameDelivery } from './deliveries';
import type { Gathered } from './gather';
import type { Input } from './input-rows';
import type { Matcher } from './matcher';
import { BUT_FOR_ONE_CODE } from './passes';
import { viewNotices } from './saved-views';

/** A merge whose stored rows have their decisions. */
export interface Decided {
  input: Input;
  matcher: Matcher;
  gathered: Gathered;
  decisions: Decisions;
}

const pairedIn = (decisions: Decisions): Sql =>
  sql`SELECT input_id FROM ${decisions} WHERE stored_id IS NOT NULL AND input_id IS NOT NULL`;

/** Notes the written clean rows that are of the delivery of a stored row which the input lacks. */
export async function noteRowsBeside({ input, matcher, gathered, decisions }: Decided): Promise<void> {
  const { open, hasCorrected } = gathered;
  const lacked = sql`SELECT stored_id FROM ${decisions} WHERE ${IS_CONTESTED} AND input_id IS NULL`;
  const placed = sql`SELECT input_id FROM ${decisions} WHERE ${IS_SKIPPED}`;
  const tables = {
    stored: sql`(FROM ${open.stored} WHERE id IN (${lacked}))`,
    input: sql`(FROM ${open.input} WHERE NOT rejected AND id NOT IN (${placed}))`,
  };
  await input.dataset.database.run(sql`INSERT INTO ${decisions} BY NAME
    SELECT id AS input_id, 'add' AS action, ${'beside' satisfies DecisionReason} AS reason
    FROM ${await ofSameDelivery(matcher, tables, 'input', hasCorrected ? pairedIn(decisions) : null)}`);
}

/** Only for a notice, since a likeness proves nothing. */
export async function noteRowsLikeRebuilt({ input, matcher, gathered: { open }, decisions }: Decided): Promise<void> {
  const unpaired = sql`SELECT stored_id FROM ${decisions} WHERE action = 'keep' AND input_id IS NULL`;
  const tables = {
    stored: sql`(FROM ${open.stored} WHERE is_rebuilt AND NOT rejected AND id IN (${unpaired}))`,
    input: sql`(FROM ${open.input} WHERE NOT rejected AND id NOT IN (${pairedIn(decisions)}))`,
  };
  const { database } = input.dataset;
  if (!(await database.count(tables.stored))) return;
  await database.run(sql`INSERT INTO ${decisions} BY NAME SELECT input_id, 'add' AS action, ${'like_rebuilt' satisfies DecisionReason} AS reason
    FROM ${await matcher.match(tables, BUT_FOR_ONE_CODE, 'alike')}`);
}

export async function noticesOf({ input, decisions }: Decided): Promise<Notice[]> {
  const { database, settings } = input.dataset;
  const counted: [Notice['code'], Sql][] = [
    ['added_beside_stored', sql`${settings.output.existing === 'add'} AND action = 'add' AND ${hasReason('beside')}`],
    [
      'moved_beside_resent',
      sql`${settings.output.existing === 'replace'} AND action = 'keep' AND ${hasReason('beside')}`,
    ],
    ['removed_without_key', sql`lacks_key AND NOT is_rewritten AND ${hasReason('delivery_updated')}`],
    ['kept_other_values', hasReason('other_values')],
    ['kept_now_rejected', hasReason('pair_rejected')],
    ['like_rebuilt_rows', hasReason('like_rebuilt')],
    ['stored_without_key', sql`lacks_key AND ${IS_SKIPPED} AND ${hasReason('equal', 'other_values')}`],
  ];
  const notices: Notice[] = [];
  for (const [code, condition] of counted) {
    const count = await database.count(sql`${decisions} WHERE ${condition}`);
    if (count) notices.push({ code, params: { count } });
  }
  return [...notices, ...(await viewNotices(input, decisions))];
}
