import { readdir, realpath, stat } from 'node:fs/promises';
import { basename, dirname, join, relative, resolve, sep } from 'node:path';
import { glob } from 'tinyglobby';
import { TamizError } from '../../../shared/errors';
import type { Notice } from '../../../shared/messages';
import type { InputFile } from '../../../shared/results';
import { explained, unlessMissing } from '../system/system-errors';

export const DATA_NAME = /^[^.]*$|\.(csv|tsv|tab|psv|txt|dat|gz|xlsx|xlsm|xls)$/i;
/** Hidden files, Excel's lock files and Spark's markers. */
export const SIDE_FILE = /^(\.|~\$|_SUCCESS$)/;

export interface Source extends InputFile {
  modified: number;
}

// Locale-free, so that "the earlier row" is the same on every machine.
const inOrder = (paths: string[]): string[] => paths.sort();

async function filesInFolder(folder: string, notices: Notice[]): Promise<string[]> {
  const names = inOrder(await readdir(folder)).filter((name) => !SIDE_FILE.test(name));
  const taken: string[] = [];
  const left: string[] = [];
  for (const name of names)
    (DATA_NAME.test(name) && (await stat(join(folder, name))).isFile() ? taken : left).push(name);
  if (left.length) notices.push({ code: 'files_ignored', params: { folder, names: left.join(', ') } });
  if (!taken.length) throw new TamizError('folder_empty', { path: folder });
  return taken.map((name) => join(folder, name));
}

/** The search starts in the deepest folder that exists, so that a share's host or a bracket in a name is no pattern. */
async function matchesOf(input: string): Promise<string[]> {
  let folder = dirname(resolve(input));
  while (dirname(folder) !== folder && !(await stat(folder).catch(() => undefined))) folder = dirname(folder);
  // Parentheses are common in names and rare in patterns.
  const pattern = relative(folder, input).split(sep).join('/').replace(/[()]/g, '\\$&');
  const matches = await glob(pattern, { cwd: folder, expandDirectories: false, caseSensitiveMatch: false });
  return matches.map((match) => join(folder, match));
}

async function expand(input: string, notices: Notice[]): Promise<string[]> {
  const found = await unlessMissing(stat(input));
  if (found) return found.isDirectory() ? filesInFolder(input, notices) : [input];
  if (!/[*?[{]/.test(input)) throw new TamizError('input_missing', { path: input });
  const matches = (await matchesOf(input)).filter((path) => !SIDE_FILE.test(basename(path)));
  if (!matches.length) throw new TamizError('glob_empty', { path: input });
  return inOrder(matches);
}

/** The files that the inputs name, each once. */
export async function findSources(inputs: readonly string[], notices: Notice[] = []): Promise<Source[]> {
  if (!inputs.length) throw new TamizError('input_required');
  const sources = new Map<string, Source>();
  for (const input of inputs) {
    try {
      for (const path of await expand(input, notices)) {
        const found = await stat(path);
        if (!found.isFile()) throw new TamizError('input_not_a_file', { path });
        const source = {
          name: basename(path).normalize('NFC'),
          path: resolve(path),
          size: found.size,
          modified: found.mtimeMs,
        };
        const identity = await realpath(path);
        if (!sources.has(identity)) sources.set(identity, source);
      }
    } catch (error) {
      throw explained(error, 'input_unreadable', input);
    }
  }
  return [...sources.values()];
}

export async function checkUnchanged({ path, size, modified }: Source): Promise<void> {
  const now = await unlessMissing(stat(path));
  if (now?.size !== size || now.mtimeMs !== modified) throw new TamizError('input_changed', { path });
}
