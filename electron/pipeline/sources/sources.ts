import type { Stats } from 'node:fs';
import { stat } from 'node:fs/promises';
import { basename, dirname, join, relative, resolve, sep } from 'node:path';
import { glob } from 'tinyglobby';
import { TamizError } from '../../../shared/errors';
import type { MessageId, Notice } from '../../../shared/messages';
import { identityOf } from '../system/files';
import { explained, unlessMissing } from '../system/system-errors';
import { membersOf } from './archive-members';
import { filesIn, folderListing, inOrder, SIDE_FILE } from './folder-files';
import { withDistinctNames } from './names';
import type { Source } from './source';

/** The search starts in the deepest folder that exists, so that a share's host or a bracket in a name is no pattern. */
async function matchesOf(input: string): Promise<string[]> {
  let folder = dirname(resolve(input));
  while (dirname(folder) !== folder && !(await stat(folder).catch(() => undefined))) folder = dirname(folder);
  // Parentheses are common in names and rare in patterns.
  const pattern = relative(folder, input).split(sep).join('/').replace(/[()]/g, '\\$&');
  const matches = await glob(pattern, { cwd: folder, expandDirectories: false, caseSensitiveMatch: false });
  return matches.map((match) => join(folder, match));
}

interface Found {
  path: string;
  name: string;
  isOptional: boolean;
}

async function expand(input: string, notices: Notice[]): Promise<Found[]> {
  const found = await unlessMissing(stat(input));
  if (found && !found.isDirectory()) return [{ path: input, name: basename(input), isOptional: false }];
  if (found) {
    const names = await filesIn(folderListing(input), notices);
    if (!names.length) throw new TamizError('folder_empty', { path: input });
    return names.map((name) => ({ path: join(input, name), name, isOptional: names.length > 1 }));
  }
  if (!/[*?[{]/.test(input)) throw new TamizError('input_missing', { path: resolve(input) });
  const matches = (await matchesOf(input)).filter((path) => !SIDE_FILE.test(basename(path)));
  if (!matches.length) throw new TamizError('glob_empty', { path: resolve(input) });
  return inOrder(matches).map((path) => ({ path, name: basename(path), isOptional: matches.length > 1 }));
}

const stampOf = ({ size, mtimeMs }: Stats): string => `${size} ${mtimeMs}`;

/** The files that the inputs name, each once. */
export async function findSources(inputs: readonly string[], notices: Notice[] = []): Promise<Source[]> {
  if (!inputs.length) throw new TamizError('input_required');
  const sources = new Map<string, Source[]>();
  for (const input of inputs) {
    try {
      for (const { path, name, isOptional } of await expand(input, notices)) {
        const found = await stat(path);
        if (!found.isFile()) throw new TamizError('input_not_a_file', { path });
        const source = {
          name: name.normalize('NFC'),
          path: resolve(path),
          size: found.size,
          stamp: stampOf(found),
          isOptional,
        };
        const identity = await identityOf(path);
        if (!sources.has(identity)) sources.set(identity, await membersOf(source, notices));
      }
    } catch (error) {
      throw explained(error, 'input_unreadable', input);
    }
  }
  return withDistinctNames([...sources.values()].flat());
}

export async function checkUnchanged({ path, stamp }: Source, code: MessageId = 'input_changed'): Promise<void> {
  const now = await unlessMissing(stat(path));
  if (!now || stampOf(now) !== stamp) throw new TamizError(code, { path });
}
