// `tamiz recalculate` and `tamiz withdraw`.
import { TamizError } from '../../shared/errors';
import { changesMessage, totalChanges, type ExportResult } from '../../shared/results';
import { recalculate as recalculateFolder, withdraw as withdrawExport } from '../pipeline/repair/repair';
import { jobOf, type SettingsSources } from '../pipeline/settings/resolve';
import { noticeLines } from './notices-text';
import { sourcesFrom, type Flags } from './options';
import { planText } from './summary-text';
import { print, printJson, t, terminalTask } from './terminal';

export interface RepairFlags extends Flags {
  dryRun?: boolean;
}

/** A bare folder would be passed over, and the command would act on the default folder. */
function sourcesOf(args: string[], flags: RepairFlags): SettingsSources {
  const { sources, inputs } = sourcesFrom(args, flags);
  if (inputs[0]) throw new TamizError('argument_stray', { argument: inputs[0] });
  return sources;
}

function printResult({ metrics, plan, notices }: ExportResult, { json }: RepairFlags): void {
  for (const line of noticeLines(notices)) print(line, process.stderr);
  if (json) return printJson(metrics);
  const { kind = 'recalculation', withdraws = 0, rows, settings } = metrics;
  const changing = plan.filter(({ action }) => action !== 'kept');
  const rejected = (when: 'before' | 'after'): number => changing.reduce((sum, entry) => sum + entry[when].rejected, 0);
  const { code, params } = changesMessage(totalChanges(plan), { ...rows, exported: 0 });
  if (changing.length) print(`${planText(plan)}\n`);
  print(t(code, params));
  if (changing.length) print(t('rejected_before_after', { before: rejected('before'), after: rejected('after') }));
  const done = t(`done_${kind}`, { count: rows.read, number: withdraws, path: settings.paths.output });
  print(metrics.dry_run ? t('dry_run_done') : done);
}

export async function recalculate(args: string[], flags: RepairFlags): Promise<void> {
  const task = terminalTask(jobOf({}).settings);
  printResult(await recalculateFolder(sourcesOf(args, flags), !!flags.dryRun, task), flags);
}

export async function withdraw(number: number, flags: RepairFlags): Promise<void> {
  const task = terminalTask(jobOf({}).settings);
  printResult(await withdrawExport(sourcesOf([], flags), number, !!flags.dryRun, task), flags);
}
