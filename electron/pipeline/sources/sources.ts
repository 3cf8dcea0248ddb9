import type { Stats } from 'node:fs';
import { open, readdir, readFile, stat } from 'node:fs/promises';
import { basename, dirname, join, relative, resolve, sep } from 'node:path';
import { glob } from 'tinyglobby';
import * as z from 'zod';
import { TamizError } from '../../../shared/errors';
import type { MessageId, Notice } from '../../../shared/messages';
import { identityOf } from '../system/files';
import { explained, unlessMissing } from '../system/system-errors';
import { ZIP_START } from './container';
import { withDistinctNames } from './names';
import { PARTITION_FOLDER, type Source } from './source';
import { kindOfZip, openZip } from './zip';

export const DATA_NAME = /^[^.]*$|\.(csv|tsv|tab|psv|txt|dat|gz|zip|xlsx|xlsm|xlsb|xls|ods|html?|mht(ml)?|xml)$/i;
/** Hidden files, Excel's lock files, and the markers of Spark, Databricks and macOS. */
export const SIDE_FILE = /^(\.|~\$|_SUCCESS$|_(started|committed)_\w+$|_(common_)?metadata$|__MACOSX$)/;

const commitSchema = z.object({ removed: z.array(z.string()) }).catch({ removed: [] });

// Locale-free, so that "the earlier row" is the same on every machine.
const inOrder = (paths: string[]): string[] => paths.sort();

function noteIgnored(folder: string, names: string[], notices: Notice[]): void {
  if (names.length) notices.push({ code: 'files_ignored', params: { folder, names: names.join(', ') } });
}

/** Databricks leaves replaced files in place for a while, and lists them in a marker. */
async function replacedFiles(folder: string, names: string[]): Promise<string[]> {
  const markers = names.filter((name) => name.startsWith('_committed_'));
  const texts = await Promise.all(markers.map((name) => readFile(join(folder, name), 'utf8')));
  return texts.flatMap((text) => (/^\{.*\}\s*$/s.test(text) ? commitSchema.parse(JSON.parse(text)).removed : []));
}

/** A folder's own files, and those under its `key=value` folders, relative to it. */
async function filesInFolder(folder: string, notices: Notice[]): Promise<string[]> {
  const names = inOrder(await readdir(folder));
  const replaced = await replacedFiles(folder, names);
  const taken: string[] = [];
  const left: string[] = [];
  for (const name of names.filter((one) => !SIDE_FILE.test(one))) {
    const found = await stat(join(folder, name)).catch((error: unknown) =>
      DATA_NAME.test(name) ? Promise.reject(error) : undefined,
    );
    if (found?.isDirectory() && PARTITION_FOLDER.test(name))
      taken.push(...(await filesInFolder(join(folder, name), notices)).map((inner) => `${name}/${inner}`));
    else (found?.isFile() && DATA_NAME.test(name) && !replaced.includes(name) ? taken : left).push(name);
  }
  noteIgnored(folder, left, notices);
  const markers = names.filter((name) => /^_(started|committed)_/.test(name));
  if (markers.length && !notices.some(({ code }) => code === 'markers_ignored'))
    notices.push({ code: 'markers_ignored', params: { folder } });
  return taken;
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

interface Found {
  path: string;
  name: string;
  isOptional: boolean;
}

async function expand(input: string, notices: Notice[]): Promise<Found[]> {
  const found = await unlessMissing(stat(input));
  if (found && !found.isDirectory()) return [{ path: input, name: basename(input), isOptional: false }];
  if (found) {
    const names = await filesInFolder(input, notices);
    if (!names.length) throw new TamizError('folder_empty', { path: input });
    return names.map((name) => ({ path: join(input, name), name, isOptional: names.length > 1 }));
  }
  if (!/[*?[{]/.test(input)) throw new TamizError('input_missing', { path: resolve(input) });
  const matches = (await matchesOf(input)).filter((path) => !SIDE_FILE.test(basename(path)));
  if (!matches.length) throw new TamizError('glob_empty', { path: resolve(input) });
  return inOrder(matches).map((path) => ({ path, name: basename(path), isOptional: matches.length > 1 }));
}

async function startsLikeZip(path: string): Promise<boolean> {
  const file = await open(path);
  const { buffer } = await file.read(Buffer.alloc(ZIP_START.length)).finally(() => file.close());
  return buffer.toString('latin1') === ZIP_START;
}

/** An archive of inputs stands for its members, and any other file for itself. */
async function membersOf(source: Source, notices: Notice[]): Promise<Source[]> {
  if (!(await startsLikeZip(source.path))) return [source];
  const zip = await openZip(source.path);
  zip.close();
  if (kindOfZip(zip) !== 'archive') return [source];
  const names = inOrder([...zip.entries.keys()]).filter(
    (name) => !name.split('/').some((part) => SIDE_FILE.test(part)),
  );
  const taken = names.filter((name) => DATA_NAME.test(basename(name)));
  noteIgnored(
    source.path,
    names.filter((name) => !taken.includes(name)),
    notices,
  );
  if (!taken.length && !source.isOptional) throw new TamizError('folder_empty', { path: source.path });
  if (taken.length) notices.push({ code: 'archive_read', params: { file: source.name, count: taken.length } });
  return taken.map((member) => ({
    ...source,
    member,
    name: member.normalize('NFC'),
    size: zip.entries.get(member)?.uncompressedSize ?? 0,
    isOptional: source.isOptional || taken.length > 1,
  }));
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
