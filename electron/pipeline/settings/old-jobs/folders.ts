// The old jobs name the folder that holds the partitions. Tamiz names the one above, which also holds its own state.
import { basename, dirname, isAbsolute, parse, relative, sep } from 'node:path';
import type { Notice } from '../../../../shared/messages';
import type { Tree } from '../../../../shared/settings/merge';

/** Anything else is left for the settings' own check to name. */
const isPath = (value: unknown): value is string => typeof value === 'string' && value !== '???' && value !== '';

const within = (root: string, folder: string): string => relative(root, folder).split(sep).join('/');
const isTop = (folder: string): boolean => folder === '.' || basename(folder) === '..' || folder === parse(folder).root;

export function processedFolder(folder: unknown): Tree {
  if (!isPath(folder)) return { paths: { output: folder } };
  return { paths: { output: dirname(folder) }, output: { processed_folder: basename(folder) } };
}

/** `data/processed/qa` is the profile's own `processed/{env}` under `data`; any other folder is taken as it stands. */
export function analyticsFolder(folder: unknown, valueOf: (key: string) => unknown): Tree {
  if (!isPath(folder)) return processedFolder(folder);
  const parent = dirname(folder);
  const isOfEnvironment = basename(folder) === valueOf('environment') && !isTop(parent);
  const root = isOfEnvironment || basename(parent) === 'processed' ? dirname(parent) : parent;
  return {
    paths: { output: root },
    output: { processed_folder: within(root, isOfEnvironment ? parent : folder), environment_folder: isOfEnvironment },
  };
}

/** The output folder is the nearest that holds both of audit's. */
export function auditFolders(_: unknown, valueOf: (key: string) => unknown, notices: Notice[]): Tree {
  const [clean, errors] = [valueOf('paths.output') ?? 'data/processed', valueOf('paths.errors')];
  if (!isPath(clean) || !isPath(errors)) return processedFolder(clean);
  const holdsErrors = (root: string): boolean => !/^(\.\.(\/|$)|$)/.test(within(root, errors));
  let root = dirname(clean);
  while (!holdsErrors(root) && !isTop(root)) root = dirname(root);
  const isApart = !holdsErrors(root) || isAbsolute(within(root, errors)) || root === parse(root).root;
  if (isApart) {
    notices.push({ code: 'errors_folder_apart', params: { path: errors } });
    return processedFolder(clean);
  }
  return {
    paths: { output: root },
    output: { processed_folder: within(root, clean), rejected_folder: within(root, errors) },
  };
}
