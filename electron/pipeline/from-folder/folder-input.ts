// Whether an input is an output folder, and which settings a run on it starts from.
import { stat } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { TamizError } from '../../../shared/errors';
import type { Recipe, Settings } from '../../../shared/settings/schema';
import { movingPart } from '../../../shared/settings/standing';
import { Database } from '../database/database';
import { latestArguments } from '../folder/history/history';
import { readFolder, standingRecipe } from '../folder/history/standing';
import { identify, type FolderRequest, type Identity } from '../folder/identify';
import { jobOf } from '../settings/resolve';
import { filesIn, folderListing } from '../sources/folder-files';
import { exists, identityOf, STATE } from '../system/files';

export const wholeFolder = (root: string, asked: FolderRequest['asked'] = {}): FolderRequest => ({
  root: resolve(root),
  settings: jobOf({}).settings,
  asked,
});

/** With a database of its own. */
export async function identifyAlone(root: string): Promise<Identity> {
  const request = wholeFolder(root);
  const database = await Database.open(request.settings.engine);
  return identify(database, request).finally(() => database.close());
}

/** As against a folder of inputs. */
export async function isOutputFolder(path: string): Promise<boolean> {
  const has = (name: string): Promise<boolean> => exists(join(path, name)).catch(() => false);
  if (await has(STATE)) return true;
  return (
    (await has('processed')) &&
    identifyAlone(path).then(
      () => true,
      () => false,
    )
  );
}

/** A script may give one folder as both the input and the output. That folder then still stands for its files. */
async function holdsItsInputs(path: string, output: string): Promise<boolean> {
  if (!(await filesIn(folderListing(path), [])).length) return false;
  const folders = [output, ...(await latestArguments(path))];
  return (await Promise.all(folders.map(identityOf))).includes(await identityOf(path));
}

/** The output folder whose stored rows are the input, if that is so. */
export async function folderAmong({
  input,
  output,
}: Pick<Settings['paths'], 'input' | 'output'>): Promise<string | undefined> {
  for (const path of input) {
    const isFolder = (await stat(path).catch(() => undefined))?.isDirectory();
    if (!isFolder || !(await isOutputFolder(path)) || (await holdsItsInputs(path, output))) continue;
    if (input.length > 1) throw new TamizError('folder_input_not_alone', { path });
    return resolve(path);
  }
  return undefined;
}

/** Where the history is gone, the metrics file has them, or else the files' columns tell the profile. */
export async function settingsToMove(root: string): Promise<Recipe> {
  const { latest, standing } = await readFolder(root);
  return movingPart(latest ? standing : standingRecipe((await identifyAlone(root)).job.settings));
}
