// The origin of every row in the files that an export has staged.
import { sql } from '../../../../shared/sql/sql';
import type { Dataset } from '../../dataset/dataset';
import type { Origin, OriginRecord } from '../../folder/history/origins';
import type { Side } from '../../folder/layout/layout';
import { originRecord, withRuns, type Run } from '../../folder/data/origins';
import type { Plan } from '../planning/plan';
import { inputOrigins } from '../comparing/sent-again';
import { carriedRows, type StagedFile } from './stage';
import { keptCount, type CountedFile } from '../../folder/data/stored-groups';

async function carriedRuns({ database }: Dataset, plan: Plan, side: Side, file: CountedFile): Promise<Run[]> {
  const runs = await plan.origins.runsIn([file]);
  if (runs.length === 1) return runs.map(({ origin }) => ({ origin, rows: keptCount(file) }));
  const counts = await database.rows<{ _run: number; n: number }>(
    sql`SELECT _run, count(*) AS n FROM ${withRuns(carriedRows(plan, side, file), runs)} GROUP BY _run`,
  );
  return runs.map(({ origin }, at) => ({ origin, rows: counts.find(({ _run }) => _run === at)?.n ?? 0 }));
}

export async function stagedOrigins(dataset: Dataset, plan: Plan, data: readonly StagedFile[]): Promise<OriginRecord> {
  const kept = dataset.settings.keep_columns;
  const own: Record<Side, Origin> = {
    clean: { kept, inputs: [] },
    rejected: { kept, inputs: await inputOrigins(dataset) },
  };
  const files = [];
  for (const { side, path, sha256, planned } of data) {
    // All that matters of a clean row's origin is which of those columns it had.
    if (side === 'clean' && !plan.target.layouts.clean.ownColumns.length) continue;
    const runs: Run[] = [];
    for (const file of planned.superseded.filter(keptCount))
      runs.push(...(await carriedRuns(dataset, plan, side, file)));
    files.push({ path, sha256, runs: [...runs, { origin: own[side], rows: planned.newRows }] });
  }
  return originRecord(files, plan.extension);
}
