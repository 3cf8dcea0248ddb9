import { dirname, sep } from 'node:path';
import type { InputFile } from '../../../shared/results';

/** One table's worth of input: a file, or a member of the ZIP archive at `path`. */
export interface Source extends InputFile {
  member?: string;
  /** Its place in the archive, where two members may have one name. */
  memberAt?: number;
  /** Of the file at `path`, to tell whether it has changed. */
  stamp: string;
  /** It was found in a folder, an archive or by a glob, where a file with nothing to read is no error. */
  isOptional: boolean;
}

export const PARTITION_FOLDER = /^([^=]+)=(.*)$/;

function unescaped(text: string): string {
  const bytes = text.replace(/%([0-7][0-9A-F])/gi, (_, code: string) => String.fromCharCode(parseInt(code, 16)));
  return bytes === '__HIVE_DEFAULT_PARTITION__' ? '' : bytes;
}

/** The `key=value` folders right above a file. */
export function folderValuesOf({ path, member }: Source): [key: string, value: string][] {
  const folders = member ? member.split('/').slice(0, -1) : dirname(path).split(sep);
  const outermost = folders.findLastIndex((folder) => !PARTITION_FOLDER.test(folder));
  return folders.slice(outermost + 1).map((folder) => {
    const [, key = '', value = ''] = PARTITION_FOLDER.exec(folder) ?? [];
    return [unescaped(key), unescaped(value)];
  });
}
