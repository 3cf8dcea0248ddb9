// An output folder holds one profile in one format, since readers cannot open a mixture.
import type { Dirent } from 'node:fs';
import { readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import * as z from 'zod';
import { TamizError } from '../../../../shared/errors';
import type { Format, Settings } from '../../../../shared/settings/schema';
import { LOG } from '../../delta/snapshot';
import { namesIn, readState, STATE } from '../../system/files';
import { unlessMissing } from '../../system/system-errors';
import { formatOfFile } from './data-files';
import { isLevel, SIDES, valueInFolder, type Layout } from './layout';
import { baseFolder, type Target } from './target';

export const OWNER_FILE = `${STATE}/folder.json`;
export const DEEPEST = 5;

const ownerSchema = z.object({
  profile: z.string(),
  format: z.string(),
  table_per_date: z.boolean(),
  partition_column: z.string().nullable(),
});
export type Owner = z.infer<typeof ownerSchema>;

export const ownerOf = ({ profile, output: { format, table_per_date, partition_column } }: Settings): Owner => ({
  profile,
  format,
  table_per_date,
  partition_column,
});

export const readOwner = (root: string): Promise<Owner | undefined> => readState(join(root, OWNER_FILE), ownerSchema);

interface Found {
  folder: string[];
  format: Format;
}

/** A listing on Windows gives every folder in OneDrive as a link, so a link is asked what it leads to. */
async function isFolder(parent: string, entry: Dirent): Promise<boolean> {
  if (entry.isDirectory() || entry.isFile()) return entry.isDirectory();
  return !!(await stat(join(parent, entry.name)).catch(() => undefined))?.isDirectory();
}

async function findData(root: string, folder: string[]): Promise<Found[]> {
  const entries = (await unlessMissing(readdir(join(root, ...folder), { withFileTypes: true }))) ?? [];
  if (entries.some(({ name }) => name === LOG))
    return (await namesIn(join(root, ...folder, LOG))).length ? [{ folder, format: 'delta' }] : [];
  const found = [...new Set(entries.map(({ name }) => formatOfFile(name)))].flatMap((format): Found[] =>
    format ? [{ folder, format }] : [],
  );
  for (const entry of entries) {
    if (!/^[._]/.test(entry.name) && folder.length < DEEPEST && (await isFolder(join(root, ...folder), entry)))
      found.push(...(await findData(root, [...folder, entry.name])));
  }
  return found;
}

/** A folder named like a partition. Data anywhere else is the user's own, and none of Tamiz's business. */
export const PARTITION_NAME = /^(.+=.*|\d{4}-?\d\d-?\d\d|undated)$/;

function belongsTo(layout: Layout, { folder, format }: Found): boolean {
  const segments = layout.segments.slice(0, layout.tableDepth);
  const fits = segments.every((segment, at) =>
    isLevel(segment) ? valueInFolder(segment, folder[at] ?? '') !== undefined : segment === folder[at],
  );
  return fits && format === layout.format && folder.length === segments.length;
}

/** Returns whether the folder is already marked as this profile's. */
export async function checkOwnership({ root, layouts }: Target, settings: Settings): Promise<boolean> {
  const wanted = ownerOf(settings);
  const owner = await readOwner(root);
  if (JSON.stringify(owner) === JSON.stringify(wanted)) return true;

  const bases = SIDES.map((side) => baseFolder(layouts[side]));
  const tops = new Set([...bases.map((base) => base.split('/')[0] ?? ''), 'processed', 'rejected']);
  const data: Found[] = [];
  for (const top of tops) data.push(...(await findData(root, [top])));
  const suggestion = `${root}-${wanted.profile}${owner && owner.profile !== wanted.profile ? '' : `-${wanted.format}`}`;
  // A mark without data is left from files that the user has deleted.
  if (owner && data.length) {
    const isLayout = owner.profile === wanted.profile && owner.format === wanted.format;
    throw new TamizError(isLayout ? 'folder_other_layout' : 'folder_other_profile', {
      path: root,
      profile: owner.profile,
      format: owner.format,
      suggestion,
    });
  }
  const isInTheWay = ({ folder, format }: Found): boolean =>
    bases.some((base) => `${folder.join('/')}/`.startsWith(`${base}/`) || base.startsWith(`${folder.join('/')}/`)) &&
    (format === 'delta' || folder.some((name) => PARTITION_NAME.test(name)));
  const foreign = data.find((found) => isInTheWay(found) && !SIDES.some((side) => belongsTo(layouts[side], found)));
  if (foreign)
    throw new TamizError('folder_other_data', {
      path: join(root, ...foreign.folder),
      format: foreign.format,
      suggestion,
    });
  return false;
}
