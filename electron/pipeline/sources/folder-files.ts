// Which files of a folder are inputs. An archive is read by the same rules as the folder that it unpacks to.
import { readdir, readFile, stat } from 'node:fs/promises';
import { join } from 'node:path';
import * as z from 'zod';
import type { Notice } from '../../../shared/messages';
import { PARTITION_FOLDER } from './source';

export const DATA_NAME = /^[^.]*$|\.(csv|tsv|tab|psv|txt|dat|gz|zip|xlsx|xlsm|xlsb|xls|ods|html?|mht(ml)?|xml)$/i;
/** Hidden files, Excel's lock files, and the markers of Spark, Databricks and macOS. */
export const SIDE_FILE = /^(\.|~\$|_SUCCESS$|_(started|committed)_\w+$|_(common_)?metadata$|__MACOSX$)/;

const commitSchema = z.object({ removed: z.array(z.string()) }).catch({ removed: [] });

export interface Listing {
  /** How a notice names it. */
  path: string;
  names: () => Promise<string[]>;
  /** A listing for a folder. Undefined for what is neither. */
  open: (name: string) => Promise<Listing | 'file' | undefined>;
  textOf: (name: string) => Promise<string>;
}

// Locale-free, so that "the earlier row" is the same on every machine.
export const inOrder = (paths: string[]): string[] => paths.sort();

export const folderListing = (path: string): Listing => ({
  path,
  names: () => readdir(path),
  textOf: (name) => readFile(join(path, name), 'utf8'),
  async open(name) {
    const found = await stat(join(path, name)).catch((error: unknown) =>
      DATA_NAME.test(name) ? Promise.reject(error) : undefined,
    );
    if (found?.isDirectory()) return folderListing(join(path, name));
    return found?.isFile() ? 'file' : undefined;
  },
});

/** Databricks leaves replaced files in place for a while, and lists them in a marker. */
async function replacedFiles(folder: Listing, names: string[]): Promise<string[]> {
  const texts = await Promise.all(names.filter((name) => name.startsWith('_committed_')).map(folder.textOf));
  return texts.flatMap((text) => (/^\{.*\}\s*$/s.test(text) ? commitSchema.parse(JSON.parse(text)).removed : []));
}

/** Which further subfolders are read, given the inputs and the subfolders that a folder has. */
export type FurtherFolders = (inputs: readonly string[], subfolders: readonly string[]) => string[];

/** A folder's own files, and those under its `key=value` folders, relative to it. */
export async function filesIn(
  folder: Listing,
  notices: Notice[],
  further: FurtherFolders = () => [],
): Promise<string[]> {
  const names = inOrder(await folder.names());
  const replaced = await replacedFiles(folder, names);
  const taken: string[] = [];
  const left = new Map<string, Listing | 'file' | undefined>();
  const takeFrom = async (name: string, inner: Listing): Promise<void> => {
    for (const file of await filesIn(inner, notices, further)) taken.push(`${name}/${file}`);
  };
  for (const name of names.filter((one) => !SIDE_FILE.test(one))) {
    const found = await folder.open(name);
    if (typeof found === 'object' && PARTITION_FOLDER.test(name)) await takeFrom(name, found);
    else if (found === 'file' && DATA_NAME.test(name) && !replaced.includes(name)) taken.push(name);
    else left.set(name, found);
  }
  for (const name of further(
    taken,
    [...left.keys()].filter((one) => typeof left.get(one) === 'object'),
  )) {
    await takeFrom(name, left.get(name) as Listing);
    left.delete(name);
  }
  if (left.size)
    notices.push({ code: 'files_ignored', params: { folder: folder.path, names: [...left.keys()].join(', ') } });
  const hasMarkers = names.some((name) => /^_(started|committed)_/.test(name));
  if (hasMarkers && !notices.some(({ code }) => code === 'markers_ignored'))
    notices.push({ code: 'markers_ignored', params: { folder: folder.path } });
  return taken;
}
