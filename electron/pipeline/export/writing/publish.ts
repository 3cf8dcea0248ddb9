// Turns staged data into the steps of one transaction, with the metrics and the history record among them.
import { join } from 'node:path';
import type { ExportResult } from '../../../../shared/results';
import type { Dataset } from '../../dataset/dataset';
import { exists, fingerprint, STAGING, toJson, writeDurably, writeState } from '../../system/files';
import { pruneBackups, stageRecord, type RecordParts } from '../../folder/history/history';
import { freeSets } from '../../folder/source-rows/free-sets';
import { commit, type Move } from '../../folder/transaction/transaction';
import { report } from '../../system/task';
import { stageDeltaCommits, deltaTableOf } from './delta-changes';
import { SIDES } from '../../folder/layout/layout';
import { OWNER_FILE, ownerOf } from '../../folder/layout/ownership';
import type { Plan } from '../planning/plan';
import type { StagedFile } from './stage';
import { stagedInventory } from './staged-inventory';
import { stageSources } from './staged-sources';
import { successMarkers } from './success-markers';

export async function publishExport(
  dataset: Dataset,
  plan: Plan,
  data: StagedFile[],
  result: ExportResult,
  parts: Pick<RecordParts, 'corrections' | 'log'>,
): Promise<void> {
  const [{ database, settings }, { target }] = [dataset, plan];
  const { root, layouts, metricsPath } = target;
  const { metrics } = result;
  const isDelta = settings.output.format === 'delta';
  const commits = isDelta ? await stageDeltaCommits(database, target, plan, data) : [];

  // Delta's data files are never moved once in place, so only its log takes part in undo.
  const added = isDelta ? [] : data.map(({ staged, path, sha256 }) => ({ staged, path, sha256 }));
  const superseded = SIDES.flatMap((side) => plan.sides[side].partitions).flatMap((partition) => partition.superseded);
  const replaced = isDelta ? [] : superseded.map(({ path }) => path);
  const addFile = async (path: string, write: (staged: string) => Promise<void>): Promise<void> => {
    const staged = `${STAGING}/file-${added.length}`;
    await write(join(root, staged));
    added.push({ staged, path, sha256: (await fingerprint(join(root, staged))).sha256 });
    if (await exists(join(root, path))) replaced.push(path);
  };
  for (const file of await stageSources(plan, result.history.next, metrics.timestamp)) {
    added.push(file);
    if (await exists(join(root, file.path))) replaced.push(file.path);
  }
  await addFile(metricsPath, (staged) => writeDurably(staged, toJson(metrics)));
  if (settings.output.success_marker) {
    const { written, stale } = successMarkers(target, plan, data);
    for (const path of stale) if (await exists(join(root, path))) replaced.push(path);
    for (const path of written) await addFile(path, (staged) => writeDurably(staged, ''));
  }

  const tables = commits.map(({ table, added: adds, removed, metaData }) => ({
    table,
    added: adds,
    removed,
    metaData,
  }));
  const tableFiles = data.map(({ staged, path, side, partition }): Move => ({
    from: staged,
    to: path,
    table: deltaTableOf(layouts[side], partition),
  }));
  // The mark outlasts an undo, as Delta's emptied tables do. Without data it binds nobody.
  const ownerMoves: Move[] = [];
  if (!plan.isOwned) {
    await writeState(join(root, STAGING, 'owner'), ownerOf(settings));
    if (await exists(join(root, OWNER_FILE))) ownerMoves.push({ from: OWNER_FILE, to: `${STAGING}/old-owner` });
    ownerMoves.push({ from: `${STAGING}/owner`, to: OWNER_FILE });
  }
  const record = await stageRecord(root, result, {
    ...parts,
    changes: { added: added.map(({ path, sha256 }) => ({ path, sha256 })), replaced, tables },
    extension: plan.extension,
    inventory: await stagedInventory(plan, data),
    dates: plan.selected.flatMap(({ date }) => date ?? []),
  });
  const moves = [
    ...ownerMoves,
    ...record,
    ...(isDelta ? tableFiles : []),
    ...added.map(({ staged, path }) => ({ from: staged, to: path })),
  ];

  report(database.task, 'committing');
  await commit(database, root, { moves, commits });
  // The export stands whether or not old backups and source rows can be freed.
  await pruneBackups(root, settings.history.undo_depth).catch(() => undefined);
  await freeSets(database, root, settings.history).catch(() => undefined);
}
