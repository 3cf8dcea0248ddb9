import { breaksCheck, CHECKS } from '../../../../shared/catalogue/checks';
import type { RunContext } from '../../../../shared/catalogue/columns';
import { TamizError } from '../../../../shared/errors';
import type { Profile } from '../../../../shared/catalogue/profile';
import { ruleText } from '../../../../shared/review';
import { sql } from '../../../../shared/sql/sql';
import type { Dataset } from '../../dataset/dataset';
import type { Figures } from '../../dataset/figures';
import { lineOf } from '../../dataset/rows/loaded-file';

/** The checks that need no staged file, so that a failure leaves no trace at all. */
export async function runChecks(
  dataset: Dataset,
  profile: Profile,
  context: RunContext,
  { rows, rules }: Figures,
): Promise<void> {
  const { read, rejected, filtered_out: filtered, exported } = rows;
  if (read !== rejected + filtered + exported)
    throw new TamizError('check_sum', { read, rejected, filtered, exported });
  // The few rows that a withdrawal brings back are no measure of a file's quality.
  const limits = dataset.repair?.kind === 'withdrawal' ? undefined : dataset.settings.quality;
  const limit = limits?.max_rejected_ratio ?? null;
  if (limit !== null && rejected / read > limit)
    throw new TamizError('check_ratio', { rejected, read, ratio: rejected / read, limit: String(limit) });
  for (const [rule, most] of Object.entries(limits?.max_ratio ?? {})) {
    const failed = rules[rule]?.catches ?? 0;
    if (most !== null && failed / read > most)
      throw new TamizError('check_rule_ratio', {
        rule,
        name: ruleText(rule, dataset.settings),
        failed,
        read,
        ratio: failed / read,
        limit: String(most),
      });
  }
  const clean = dataset.computed(sql`(FROM ${dataset.judged()} WHERE selected AND NOT rejected)`);
  for (const check of profile.checks) {
    const [broken] = await dataset.database.rows<{ count: number; file: string; line: number }>(sql`
      SELECT count(*) AS count, arg_min(${context.sourceFile}, _id) AS file, ${lineOf(sql`min(_id)`)} AS line
      FROM ${clean} WHERE ${breaksCheck(check, context)}`);
    if (broken?.count) throw new TamizError('check_rows', { ...broken, check: `${check} (${CHECKS[check].about})` });
  }
}
