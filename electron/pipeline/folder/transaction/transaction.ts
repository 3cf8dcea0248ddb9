// Changes an output folder all or nothing. The journal lists every step before the first is taken; while it
// exists the steps can be taken back, by this run or the next. Removing it is the commit.
import { renameSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import * as z from 'zod';
import { asMessage, TamizError } from '../../../../shared/errors';
import type { Notice } from '../../../../shared/messages';
import type { Database } from '../../database/database';
import { deltaCommitSchema, isPublished, publish, revert } from '../../delta/commit';
import { withRetry } from '../../system/retry';
import { explained } from '../../system/system-errors';
import {
  createFolder,
  removeFolder,
  exists,
  flushNames,
  innerPath,
  readState,
  removeEmptyFolders,
  JOURNAL,
  SOURCES,
  STAGING,
  STATE,
  writeDurably,
  writeState,
} from '../../system/files';
import { withLock } from './lock';

/** Stands in for the journal's removal where another program holds that file. It goes with the rest of staging. */
const FINISHED = `${STAGING}/finished`;

const journalSchema = z.object({
  /** `table` marks a Delta data file, which must stay once a version of that table names it. */
  moves: z.array(z.object({ from: innerPath, to: innerPath, table: innerPath.optional() })),
  commits: z.array(deltaCommitSchema),
});

export type Steps = z.infer<typeof journalSchema>;
export type Move = Steps['moves'][number];

export const isState = (path: string): boolean => path.startsWith(`${STATE}/`);

/** Its calls block: they are made one by one anyway, and handing each to an I/O thread takes longer than the call. */
async function move(root: string, from: string, to: string): Promise<void> {
  await withRetry(() => {
    createFolder(dirname(join(root, to)));
    renameSync(join(root, from), join(root, to));
  }).catch((error: unknown) => {
    throw explained(error, 'output_unwritable', join(root, isState(to) ? from : to));
  });
}

const pathsOf = ({ moves }: Steps): string[] =>
  moves.flatMap(({ from, to }) => [from, to]).filter((path) => !path.startsWith(STAGING));

function vacatedBy({ moves }: Steps): string[] {
  const filled = new Set(moves.map(({ to }) => to));
  return moves.map(({ from }) => from).filter((path) => !filled.has(path));
}

const removeJournal = (root: string): Promise<void> => withRetry(() => rm(join(root, JOURNAL)));

const finish = (root: string): Promise<void> => removeJournal(root).catch(() => writeDurably(join(root, FINISHED), ''));

async function close(root: string, steps: Steps, emptied: string[], end = removeJournal): Promise<void> {
  await flushNames(root, pathsOf(steps));
  await end(root);
  await flushNames(root, [JOURNAL, FINISHED]);
  await removeEmptyFolders(
    root,
    emptied.filter((path) => !isState(path) || path.startsWith(SOURCES)),
  );
}

/**
 * - `waiting`: the file is not at its destination, or an older one still is.
 * - `made`: it is at its destination, and its old place is free.
 * - `blocked`: it was set aside, and something else has since taken its place.
 */
async function stateOfMove(root: string, { from, to }: Move): Promise<'waiting' | 'made' | 'blocked'> {
  if (!(await exists(join(root, to)))) return 'waiting';
  if (!(await exists(join(root, from)))) return 'made';
  return isState(to) && !isState(from) ? 'blocked' : 'waiting';
}

async function rollBack(database: Database, root: string, steps: Steps): Promise<void> {
  const published = new Set<string | undefined>();
  for (const commit of steps.commits) {
    if (!(await isPublished(root, commit))) continue;
    published.add(commit.table);
    await revert(database, root, commit);
  }
  for (const step of steps.moves.filter(({ table }) => !published.has(table)).reverse()) {
    const state = await stateOfMove(root, step);
    if (state === 'blocked') throw new TamizError('recovery_blocked', { path: join(root, step.from) });
    if (state === 'made') await move(root, step.to, step.from);
  }
  await close(root, steps, [
    ...steps.moves.map(({ to }) => to),
    ...steps.commits.map(({ table }) => `${table}/_delta_log/commit`),
  ]);
}

/** Needs the folder's lock, and every staged file flushed. It is too short to cancel. */
export async function commit(database: Database, root: string, steps: Steps): Promise<void> {
  await writeState(join(root, STAGING, 'journal.json'), steps);
  await flushNames(
    root,
    [...steps.moves.map(({ from }) => from), ...steps.commits.map(({ staged }) => staged)].filter(isState),
  );
  await move(root, `${STAGING}/journal.json`, JOURNAL);
  try {
    await flushNames(root, [JOURNAL]);
    for (const { from, to } of steps.moves) await move(root, from, to);
    if (steps.commits.length) await flushNames(root, pathsOf(steps));
    for (const delta of steps.commits) await publish(root, delta);
    await close(root, steps, vacatedBy(steps), finish);
  } catch (error) {
    if (!(await hasJournal(root)) || (await exists(join(root, FINISHED)))) return;
    await rollBack(database.under({}), root, steps).catch(() => {
      throw new TamizError('rollback_pending', {
        path: root,
        cause: asMessage(explained(error, 'output_unwritable', root)),
      });
    });
    throw error;
  }
}

export const hasJournal = (root: string): Promise<boolean> => exists(join(root, JOURNAL));

/**
 * How far a change had come when its process died:
 * - `moving`: some files may be in place, and no Delta commit is.
 * - `publishing`: all files are in place, and only some commits.
 * - `closing`: all commits are in place too, and only the journal is left.
 *
 * Without commits, nothing tells the last move from the end, so the state is `moving` until the journal goes or `FINISHED` is there.
 */
type Reached = 'moving' | 'publishing' | 'closing';

async function howFar(root: string, { commits }: Steps): Promise<Reached> {
  if (await exists(join(root, FINISHED))) return 'closing';
  const published = await Promise.all(commits.map((delta) => isPublished(root, delta)));
  if (!published.includes(true)) return 'moving';
  return published.includes(false) ? 'publishing' : 'closing';
}

async function recoverSteps(database: Database, root: string, steps: Steps): Promise<Notice[]> {
  switch (await howFar(root, steps)) {
    case 'moving':
    case 'publishing':
      await rollBack(database, root, steps);
      return [{ code: 'export_rolled_back', params: { path: root } }];
    case 'closing':
      await close(root, steps, []);
      return [{ code: 'export_finished', params: { path: root } }];
  }
}

/** Runs `work` with the folder locked, any interrupted export recovered, and an empty staging folder. */
export async function withFolder<T>(
  database: Database,
  root: string,
  work: (notices: Notice[], interrupted: Steps | undefined) => Promise<T>,
): Promise<T> {
  const clearStaging = (): Promise<void> => removeFolder(join(root, STAGING));
  try {
    return await withLock(database, root, async () => {
      const interrupted = await readState(join(root, JOURNAL), journalSchema);
      const notices = interrupted ? await recoverSteps(database, root, interrupted) : [];
      await clearStaging();
      try {
        return await work(notices, interrupted);
      } finally {
        // What cannot be removed now is removed by the next run.
        if (!(await hasJournal(root))) await clearStaging().catch(() => undefined);
      }
    });
  } catch (error) {
    throw explained(error, 'output_unwritable', root);
  }
}

/** For those who only read: recovers an interrupted export, and otherwise touches nothing. */
export async function recover(database: Database, root: string): Promise<Notice[]> {
  return (await hasJournal(root)) ? withFolder(database, root, (notices) => Promise.resolve(notices)) : [];
}
