import { rulesOf } from '../../../shared/catalogue/all-rules';
import { rulesIn } from '../../../shared/catalogue/verdict';
import type { Notice } from '../../../shared/messages';
import type { RowCounts, RuleCount } from '../../../shared/results';
import { sql } from '../../../shared/sql/sql';
import { duplicatesDiffer, limitsInDoubt, rulesRejectingMost } from './advice';
import { correctionUses } from './checking/correct';
import { storedRowNotices } from './checking/stored-verdicts';
import type { Dataset } from './dataset';
import { listNotices } from './list-notices';

export interface Figures {
  rows: RowCounts;
  /** Over the whole input. `catches` also counts for a rule that is off; see `needsOutliers`. */
  rules: Record<string, RuleCount & { catches: number }>;
  /** Of the exported rows, how many each rule warns of. */
  warnings: Record<string, number>;
  /** How many cells each correction changed. */
  correctionUses: number[];
  notices: Notice[];
}

interface Group {
  caught: string;
  rejected: boolean;
  selected: boolean;
  n: number;
  rounded: number;
}

export async function figuresOf(dataset: Dataset): Promise<Figures> {
  const { database, settings } = dataset;
  const groups = await database.rows<Group>(
    sql`SELECT CAST(caught AS VARCHAR) AS caught, rejected, selected, sum(n) AS n, sum(rounded) AS rounded FROM ${dataset.judged(sql`counts`)} GROUP BY ALL`,
  );
  const rows: RowCounts = {
    read: dataset.rowCount,
    rejected: 0,
    filtered_out: 0,
    exported: 0,
    warned: 0,
  };
  const rules = Object.fromEntries(
    rulesOf(settings).map(({ id, severity }) => [id, { severity, primary: 0, total: 0, catches: 0 }]),
  );
  const warned = Object.fromEntries(Object.keys(rules).map((id) => [id, 0]));
  for (const { caught, rejected, selected, n } of groups) {
    const failedRules = rulesIn(settings, caught);
    const failed = failedRules.flatMap(({ id }) => rules[id] ?? []);
    // See `GONE_TWIN` for a row that is rejected although none of its rules rejects.
    const primary = failed.find(({ severity }) => severity === 'reject') ?? (rejected ? rules.duplicate : undefined);
    const listed = failed.filter((rule) => rule.severity !== 'off' || rule === primary);
    for (const rule of failed) rule.catches += n;
    for (const rule of listed) rule.total += n;
    if (primary) primary.primary += n;
    if (rejected) rows.rejected += n;
    else rows[selected ? 'exported' : 'filtered_out'] += n;
    if (rejected || !selected || !listed.length) continue;
    rows.warned += n;
    for (const { id, severity } of failedRules) if (severity === 'warn') warned[id] = n + (warned[id] ?? 0);
  }
  const warnings = Object.fromEntries(Object.entries(warned).filter(([, count]) => count));

  const uses = await correctionUses(database, settings);
  const unused = uses.flatMap((cells, index) => (cells ? [] : [index + 1]));
  const rounded = groups.reduce((sum, group) => sum + group.rounded, 0);
  const notices = [...dataset.notices, ...(await duplicatesDiffer(dataset)), ...(await listNotices(dataset))];
  notices.push(
    ...(await limitsInDoubt(dataset)),
    ...(await storedRowNotices(database, dataset.files, settings, dataset.computed(dataset.judged()))),
  );
  if (rounded) notices.push({ code: 'amounts_rounded', params: { count: rounded } });
  if (unused.length) {
    const params = { count: unused.length, numbers: unused.join(', ') };
    notices.push({ code: 'corrections_unused', params, unfit: 'corrections' });
  }
  // These two speak of a file as a whole.
  if (!dataset.repair) notices.push(...(await rulesRejectingMost(dataset, (id) => rules[id]?.total ?? 0)));
  if (!dataset.repair && rows.read && !rows.exported)
    notices.push({ code: rows.filtered_out ? 'filters_match_nothing' : 'all_rejected' });
  return { rows, rules, warnings, correctionUses: uses, notices };
}
