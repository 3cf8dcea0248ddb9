import { basename, join } from 'node:path';
import type { RuleId } from '../../../../shared/catalogue/rules';
import { english, type Notice } from '../../../../shared/messages';
import {
  METRICS_VERSION,
  totalChanges,
  totalRejectedRemoved,
  type ListFile,
  type Metrics,
} from '../../../../shared/results';
import type { Settings } from '../../../../shared/settings/schema';
import type { Figures } from '../../dataset/figures';
import type { LoadedFile } from '../../dataset/rows/loaded-file';
import type { Repair } from '../../dataset/rows/repair-rows';
import { asRecorded } from '../../settings/resolve';
import { VERSION } from '../../system/installation';
import type { Plan } from '../planning/plan';
import { baseFolder } from '../../folder/layout/target';

/** The old jobs' names for the primary counts of three rules. */
export const QUALITY_METRICS = {
  registros_null_material: 'material_missing',
  registros_tipo_invalido: 'delivery_type_invalid',
  registros_duplicados: 'duplicate',
} satisfies Record<string, RuleId>;

export interface RunFacts {
  settings: Settings;
  repair: Repair | undefined;
  inputs: readonly LoadedFile[];
  lists: ListFile[];
  figures: Figures;
  plan: Plan;
  notices: readonly Notice[];
  timestamp: string;
  seconds: number;
  dryRun: boolean;
}

/** The notices have the numbers of all. */
const MOST_SKIPPED = 1000;

const compact = (iso: string): string => iso.replaceAll('-', '');

/** An output folder is one input, whatever files its rows came from. */
function namedInputs(files: readonly LoadedFile[]): Metrics['inputs'] {
  const folder = files.find(({ stored }) => stored)?.path;
  return folder
    ? [{ name: basename(folder), path: folder, size: 0 }]
    : files.map(({ name, path, size }) => ({ name, path, size }));
}

export function metricsOf({
  settings,
  repair,
  inputs,
  lists,
  figures,
  plan,
  notices,
  timestamp,
  seconds,
  dryRun,
}: RunFacts): Metrics {
  const { rows, rules, correctionUses } = figures;
  const { start_date: start, end_date: end, country } = repair?.filters ?? settings.filters;
  const unused = correctionUses.filter((cells) => !cells).length;
  const skipped = inputs
    .flatMap(({ name: file, ledger }) => ledger.skipped.slice(0, MOST_SKIPPED).map((line) => ({ file, ...line })))
    .slice(0, MOST_SKIPPED);
  return {
    status: 'SUCCESS',
    ...(repair?.kind && { kind: repair.kind }),
    ...(repair?.withdraws && { withdraws: repair.withdraws }),
    environment: settings.environment,
    profile: settings.profile,
    execution_time_seconds: Number(seconds.toFixed(3)),
    timestamp,
    filters_applied: {
      start_date: start && compact(start),
      end_date: end && compact(end),
      country: country?.length === 1 ? country.join() : country,
    },
    quality_metrics: {
      registros_iniciales: rows.read,
      registros_null_material: rules[QUALITY_METRICS.registros_null_material]?.primary ?? 0,
      registros_tipo_invalido: rules[QUALITY_METRICS.registros_tipo_invalido]?.primary ?? 0,
      registros_duplicados: rules[QUALITY_METRICS.registros_duplicados]?.primary ?? 0,
      registros_finales: rows.read - rows.rejected,
    },
    rows,
    rules: Object.fromEntries(
      Object.entries(rules).map(([id, { severity, primary, total }]) => [id, { severity, primary, total }]),
    ),
    corrections: {
      applied: correctionUses.length - unused,
      unused,
      cells: correctionUses.reduce((sum, cells) => sum + cells, 0),
    },
    changes: totalChanges(plan.entries),
    rejected_removed: totalRejectedRemoved(plan.entries),
    gaps: plan.gaps,
    output_info: {
      output_path: join(settings.paths.output, baseFolder(plan.target.layouts.clean)),
      partitions_created: plan.sides.clean.partitions.filter(({ newRows }) => newRows).length,
      dates: plan.cleanDates.map(compact),
    },
    notices: notices.map(({ code, params, lines }) => ({
      code,
      message: english(code, params),
      ...(lines && { lines }),
    })),
    inputs: repair ? [] : namedInputs(inputs),
    ...(skipped.length > 0 && { skipped_lines: skipped }),
    ...(lists.length > 0 && { lists }),
    dry_run: dryRun,
    ...(dryRun && { plan: plan.entries }),
    version: VERSION,
    metrics_version: METRICS_VERSION,
    settings: asRecorded(settings),
  };
}
