// The user's output folders. The preferences hold only where they are; what each holds, its own history says.
import { dirname, join } from 'node:path';
import { app } from 'electron';
import type { Handlers, ListedFolder } from '../../shared/contract';
import type { Destination, Preferences } from '../../shared/preferences';
import type { Folder } from '../../shared/results';
import type { Desk } from './desk';
import { sampleExports } from './sample';

const MOST_FOLDERS = 12;
const DEFAULT_KIND = 'analytics';

type FolderChannel = 'findFolder' | 'listFolders' | 'rememberFolder' | 'forgetFolder' | 'pastSettings';

/** An earlier release went on in the folder of the profile that it remembered. */
function destinationsIn({ destinations, outputs, recipe }: Preferences): Destination[] {
  const isLast = ({ kind }: Destination): number => Number(kind === (recipe.profile ?? DEFAULT_KIND));
  const released = Object.entries(outputs).map(([kind, path]): Destination => ({ path, kind, inputs: [] }));
  return destinations ?? released.sort((a, b) => isLast(b) - isLast(a));
}

export function folderHandlers({ preferences, worker, chosen }: Desk): Handlers<FolderChannel> {
  const known = (): Destination[] => destinationsIn(preferences.values);
  const allBut = (path: string): Destination[] => known().filter((other) => other.path !== path);
  const forget = (path: string): void => preferences.update({ destinations: allBut(path) });

  /** A folder whose exports are all undone was most likely the wrong one. */
  async function read(path: string, recover: boolean): Promise<Folder> {
    const folder = await worker.ask('readFolder', { path, recover });
    chosen.add(path);
    if (folder.state === 'undone' && known().some((one) => one.path === path && one.kind)) forget(path);
    return folder;
  }

  async function open(path: string): Promise<Folder> {
    const folder = await read(path, true);
    // Of the paths in a record, standing settings hold only those of lists.
    chosen.addFrom(folder.standing);
    const isLost = folder.state === 'missing' && known().some((one) => one.path === path);
    return isLost ? { ...folder, problem: { code: 'folder_missing', params: { path } } } : folder;
  }

  /** The folder that these very paths last went to comes first, unless the user has just added another. */
  function likeliestFirst(inputs: readonly string[]): Destination[] {
    const isLikely = (one: Destination): number => Number(one.inputs.join('\0') === inputs.join('\0'));
    return known()[0]?.inputs.length ? known().toSorted((a, b) => isLikely(b) - isLikely(a)) : known();
  }

  return {
    async findFolder({ recipe: { paths = {} }, kind, isSample }) {
      if (isSample) return open(join(sampleExports(), kind ?? DEFAULT_KIND));
      if (paths.output && dirname(paths.output) !== sampleExports()) return open(paths.output);
      for (const destination of likeliestFirst(paths.input ?? [])) {
        if (kind && destination.kind && destination.kind !== kind) continue;
        const folder = await open(destination.path);
        const isForgotten = !known().some(({ path }) => path === folder.path);
        if (!isForgotten && (!kind || (folder.kind ?? destination.kind) === kind)) return folder;
      }
      return open(join(app.getPath('documents'), 'Tamiz', kind ?? DEFAULT_KIND));
    },
    async listFolders() {
      const folders = await Promise.all(
        known().map(async ({ path, inputs }): Promise<ListedFolder> => {
          const { state, latest, kind, problem } = await read(path, false);
          chosen.add(...inputs);
          return { path, state, latest, kind, problem, inputs };
        }),
      );
      return folders.filter(({ path }) => known().some((one) => one.path === path));
    },
    rememberFolder({ recipe: { paths: { input, output: path } = {} }, kind }) {
      if (!path) return null;
      const inputs = input ?? known().find((one) => one.path === path)?.inputs ?? [];
      preferences.update({ destinations: [{ path, kind, inputs }, ...allBut(path)].slice(0, MOST_FOLDERS) });
      return null;
    },
    forgetFolder({ path }) {
      forget(path);
      return null;
    },
    async pastSettings({ path, id }) {
      const standing = await worker.ask('readPastSettings', { path, id });
      chosen.addFrom(standing);
      return standing;
    },
  };
}
