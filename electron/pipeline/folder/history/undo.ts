import { join } from 'node:path';
import { TamizError } from '../../../../shared/errors';
import type { Notice } from '../../../../shared/messages';
import type { HistoryEntry } from '../../../../shared/results';
import type { Database } from '../../database/database';
import { stageInverse } from '../../delta/commit';
import { unlessMissing } from '../../system/system-errors';
import { exists, fingerprint, mapFiles, STAGING, STATE, writeState } from '../../system/files';
import {
  backupPath,
  latestActiveId,
  readChanges,
  readHistory,
  recordFolder,
  undoneMark,
  type Changes,
} from './history';
import { commit, isState, withFolder, type Steps } from '../transaction/transaction';

const STAGED_MARK = `${STAGING}/undone.json`;

/** The index and the source rows can be rebuilt from the data, so the loss of one of their files stops no undo. */
async function checkUntouched(root: string, id: string, { added, replaced }: Changes): Promise<void> {
  const refuse = (path: string): never => {
    throw new TamizError('undo_changed', { path: join(root, path) });
  };
  await mapFiles(added, async ({ path, sha256 }) => {
    if (!isState(path) && (await unlessMissing(fingerprint(join(root, path))))?.sha256 !== sha256) refuse(path);
  });
  const ours = new Set(added.map(({ path }) => path));
  for (const [index, path] of replaced.entries()) {
    if (isState(path)) continue;
    if (!ours.has(path) && (await exists(join(root, path)))) refuse(path);
    if (!(await exists(join(root, backupPath(id, index))))) refuse(backupPath(id, index));
  }
}

export interface Undone {
  entry: HistoryEntry;
  notices: Notice[];
}

/** Takes back the latest export that is still in force. With `wanted`, only if that is its id. */
export async function undoExport(database: Database, root: string, wanted?: string): Promise<Undone> {
  if (!(await exists(join(root, STATE)))) throw new TamizError('undo_nothing', { path: root });
  return withFolder(database, root, async (notices, interrupted) => {
    const wasUndo = !!interrupted?.moves.some(({ from }) => from === STAGED_MARK);
    // That recovery was the undo that the user meant; going on would take back a second export.
    if (notices.some(({ code }) => code === (wasUndo ? 'export_finished' : 'export_rolled_back')))
      throw new TamizError('undo_interrupted', { path: root });
    const standing = await latestActiveId(root);
    if (wanted && wanted !== standing) throw new TamizError('undo_overtaken', { path: root });
    if (!standing) throw new TamizError('undo_nothing', { path: root });
    const entry = (await readHistory(root)).find(({ id }) => id === standing);
    if (!entry) throw new TamizError('state_damaged', { path: join(root, recordFolder(standing), 'entry.json') });
    const changes = await readChanges(root, entry.id);
    if (!changes) throw new TamizError('undo_expired', { path: root });
    await checkUntouched(root, entry.id, changes);

    await writeState(join(root, STAGED_MARK), { timestamp: new Date().toISOString() });
    const moves = [
      ...changes.added.map(({ path }, index) => ({ from: path, to: `${STAGING}/undone-${index}` })),
      ...changes.replaced.map((path, index) => ({ from: backupPath(entry.id, index), to: path })),
      { from: STAGED_MARK, to: undoneMark(entry.id) },
    ];
    const isThere = await mapFiles(moves, ({ from }) => exists(join(root, from)));
    const steps: Steps = { moves: moves.filter((_, at) => isThere[at]), commits: [] };
    for (const change of changes.tables) steps.commits.push(await stageInverse(database, root, change));
    await commit(database, root, steps);
    return { entry: { ...entry, state: 'undone' }, notices };
  });
}
