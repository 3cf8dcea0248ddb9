import { resolve } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { rulesOf } from '../../../shared/catalogue/all-rules';
import type { RejectedContext } from '../../../shared/catalogue/output-columns';
import { TamizError } from '../../../shared/errors';
import { english, type Message, type Notice } from '../../../shared/messages';
import { CHECK_ERRORS } from '../../../shared/messages/output-errors';
import { planTotals, type ExportResult, type HistoryMark } from '../../../shared/results';
import { timestampNow, type Dataset } from '../dataset/dataset';
import { figuresOf, type Figures } from '../dataset/figures';
import { knownLine, twinLocation } from '../dataset/rows/loaded-file';
import type { BySlice } from '../folder/data/stored-groups';
import { checkPathLength } from '../folder/transaction/path-length';
import { recover, withFolder } from '../folder/transaction/transaction';
import type { Job } from '../settings/resolve';
import { report } from '../system/task';
import { againstHistory, mixedTotals, outdatedNotices, type AgainstHistory } from './planning/against-history';
import { runChecks } from './planning/checks';
import { metricsOf } from './writing/metrics';
import { planExport, readingOutput, type Plan } from './planning/plan';
import { checkRemovals } from './planning/plan-entries';
import { publishExport } from './writing/publish';
import { stageData } from './writing/stage';
import { targetOf } from '../folder/layout/target';

export interface ExportOptions {
  dryRun: boolean;
  /** When the run began, from `performance.now()`. */
  startedAt: number;
  /** That of the plan which the user confirmed. */
  planned?: HistoryMark | undefined;
  /** The stored rows that a recalculation under these settings would change. */
  outdated?: BySlice;
}

const contextOf = (dataset: Dataset, { rules }: Figures, timestamp: string): RejectedContext => ({
  ...dataset.context(timestamp),
  sourceLine: knownLine(dataset.files),
  twinLocation: twinLocation(dataset.files),
  rules: rulesOf(dataset.settings).filter(({ id }) => rules[id]?.total),
});

/** Check, plan, stage, commit. A dry run stops after the plan. */
async function runExport(
  dataset: Dataset,
  job: Job,
  { dryRun, startedAt, planned, outdated }: ExportOptions,
): Promise<ExportResult> {
  const { database, settings, files: inputs, lists, repair } = dataset;
  const timestamp = timestampNow();
  const figures = await figuresOf(dataset);
  const context = contextOf(dataset, figures, timestamp);
  const target = targetOf(job, context);
  await runChecks(dataset, job.profile, context, figures);

  const ofInput = figures.notices.filter(({ unfit }) => !unfit || !job.isStanding(unfit));
  const resultOf = (plan: Plan, history: AgainstHistory, recovery: Notice[]): ExportResult => {
    const notices = [
      ...recovery,
      ...job.notices,
      ...ofInput,
      ...history.notices,
      ...outdatedNotices(outdated, plan),
      ...mixedTotals(history, plan.entries),
      ...plan.notices,
    ];
    const seconds = (performance.now() - startedAt) / 1000;
    return {
      plan: plan.entries,
      warnings: figures.warnings,
      sameDeliveries: plan.merge.contested,
      differences: history.differences,
      keepable: plan.keepable,
      history: history.mark,
      notices,
      metrics: metricsOf({
        settings: { ...settings, filters: job.settings.filters },
        repair,
        inputs,
        lists: lists.map(({ file }) => file),
        figures,
        plan,
        notices,
        timestamp,
        seconds,
        dryRun,
      }),
    };
  };
  const checkedPlan = async (): Promise<Plan> => {
    const plan = await planExport(dataset, job, context);
    checkRemovals(plan.entries, settings, repair?.kind);
    return plan;
  };
  report(database.task, 'planning');
  if (dryRun) {
    await checkPathLength(database, target.root);
    const recovery = await recover(database, target.root);
    // First, so that an export which lands meanwhile makes the plan outdated.
    const history = await readingOutput(target, againstHistory(dataset, job, target.root));
    return resultOf(await checkedPlan(), history, recovery);
  }

  const lines: string[] = [];
  const record = (message: Message): number =>
    lines.push(`${new Date().toISOString()} ${english(message.code, message.params)}`);
  const log = (message: Message): void => {
    record(message);
    database.task.onLog?.('debug', message);
  };
  for (const { name: file, repaired, notation } of repair ? [] : inputs)
    log({ code: 'log_file', params: { file, repaired, decimal: notation.decimal, dateOrder: notation.dateOrder } });
  log({ code: 'log_checked', params: { ...figures.rows } });
  return withFolder(database, target.root, async (recovery) => {
    const history = await againstHistory(dataset, job, target.root);
    if (planned && !isDeepStrictEqual(planned, history.mark))
      throw new TamizError('plan_outdated', { path: target.root });
    const plan = await checkedPlan();
    log({ code: 'plan_summary', params: planTotals(plan.entries) });
    const data = await stageData(dataset, plan);
    log({ code: 'log_staged', params: { count: data.length } });
    const result = resultOf(plan, history, recovery);
    result.notices.forEach(record);
    await publishExport(dataset, plan, data, result, { corrections: history.corrections, log: lines });
    return result;
  });
}

export async function exportDataset(dataset: Dataset, job: Job, options: ExportOptions): Promise<ExportResult> {
  try {
    return await runExport(dataset, job, options);
  } catch (error) {
    const { onLog } = dataset.database.task;
    // Other settings than the folder's are a likely cause of a failed check.
    if (onLog && error instanceof TamizError && error.code in CHECK_ERRORS) {
      const { notices } = await againstHistory(dataset, job, resolve(job.settings.paths.output));
      for (const notice of [...job.notices, ...notices]) onLog('warn', notice);
    }
    throw error;
  }
}

/** The plan before any check, for looking at. */
export async function previewPlan(dataset: Dataset, job: Job): Promise<Plan> {
  await recover(dataset.database, resolve(job.settings.paths.output));
  return planExport(dataset, job, contextOf(dataset, await figuresOf(dataset), timestampNow()));
}
