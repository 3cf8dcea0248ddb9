// The files that a folder holds on the dates asked about, and what there is to say of them.
import { join } from 'node:path';
import { isSelected, type Selection } from '../../../shared/catalogue/choices';
import { TamizError } from '../../../shared/errors';
import type { Notice } from '../../../shared/messages';
import type { Database } from '../database/database';
import { namingTheFile, readerComplaint } from '../folder/data/damaged-file';
import { withOwnColumns, type Layout, type Side } from '../folder/layout/layout';
import { filesNotice, findStoredFiles, inSliceOrder, type Stored } from '../folder/data/stored-files';
import { countStored, type CountedFile } from '../folder/data/stored-groups';
import type { IndexedFile } from '../folder/data/stored-rows';
import { readInventory } from '../folder/history/inventory';
import { whileUnchanged } from '../folder/reading';
import { errorCode, explained } from '../system/system-errors';
import { report } from '../system/task';
import { identify, type FolderRequest, type Identity } from '../folder/identify';
import { otherDataNotices } from './other-data';

export interface Contents extends Identity, Pick<Stored, 'dates'> {
  database: Database;
  root: string;
  /** With every own column that its files have. */
  layout: Layout;
  /** By date and country. */
  files: IndexedFile[];
}

const fileNotices = ({ files, strays, missing }: Stored): Notice[] => [
  ...filesNotice(
    'files_changed',
    files.filter(({ isForeign }) => isForeign),
  ),
  ...filesNotice('files_missing', missing),
  ...filesNotice('files_not_read', strays),
];

/** `filters` are the request's unless given. */
export async function contentsOf(
  database: Database,
  { job, target }: Identity,
  side: Side,
  filters: Selection = job.settings.filters,
): Promise<Contents> {
  const { root, layouts } = target;
  const search = { inventory: await readInventory(root), isWanted: isSelected(filters) };
  const stored = await findStoredFiles(database, root, layouts[side], search);
  const held = stored.files.toReversed().flatMap(({ ownColumns }) => ownColumns);
  return {
    ...{ database, root, job, target, dates: stored.dates, notices: fileNotices(stored) },
    layout: withOwnColumns(layouts[side], [...new Set([...held, ...layouts[side].ownColumns])]),
    files: inSliceOrder(stored.files).map((file, index) => ({ ...file, index, rows: 0 })),
  };
}

/** Runs `read` on these files. Where it fails, the error names the file that `probe` fails on. */
export function namingDamage<T>(
  { root, files }: Contents,
  read: Promise<T>,
  probe: (some: IndexedFile[]) => Promise<unknown>,
): Promise<T> {
  return read.catch(async (error: unknown) =>
    Promise.reject(await namingTheFile(error, files, ({ path }) => join(root, path), probe)),
  );
}

/** With each file's rows by slice, from the inventory where that knows them. */
export function countedFiles(contents: Contents): Promise<CountedFile[]> {
  const { database, root, layout, files } = contents;
  const count = (some: IndexedFile[]): Promise<CountedFile[]> => countStored(database, root, layout, some);
  return namingDamage(contents, count(files), count);
}

function inReadersTerms(error: unknown, root: string): unknown {
  if (error instanceof TamizError)
    return error.code === 'columns_differ' ? new TamizError('file_foreign', error.params) : error;
  if (errorCode(error)) return explained(error, 'input_unreadable', (error as NodeJS.ErrnoException).path ?? root);
  return new TamizError('output_unreadable', { path: root, detail: readerComplaint(error) });
}

/** Every reading of a folder's data goes through here. */
export function readingFolder<T>(
  database: Database,
  request: FolderRequest,
  work: (identity: Identity) => Promise<T>,
): Promise<T> {
  const { root } = request;
  report(database.task, 'reading');
  return whileUnchanged(database, root, async (recovery) => {
    const identity = await identify(database, request);
    const notices = await otherDataNotices(identity, !!request.asked.environment);
    return work({ ...identity, notices: [...recovery, ...identity.notices, ...notices] });
  }).catch((error: unknown) => Promise.reject(inReadersTerms(error, root)));
}
