// Every data file that DuckDB opens goes through here, since it takes a path otherwise than Node does:
//
// - A path to read is a glob. A name with a bracket is then looked up in its folder's listing, where letter case
//   counts, even on a disk that ignores it.
// - Windows refuses a path of over 259 characters unless it starts with `\\?\`. Node adds that itself, and DuckDB does not.
import { existsSync, readdirSync } from 'node:fs';
import { basename, dirname, join, resolve, toNamespacedPath } from 'node:path';
import { join as joinSql, sql, type Sql } from '../../../shared/sql/sql';

/** Below Windows' limit, since DuckDB makes files of its own in a folder that it is given. */
const LONGEST_PLAIN_PATH = 200;
const LONG_PATH_MARK = /^\\\\\?\\/;
const WILDCARD = /[*?[]/g;

const hasWildcard = (text: string): boolean => text.search(WILDCARD) >= 0;
const folded = (name: string): string => name.normalize('NFC').toLowerCase();

/** The last name of `path`, as its folder's listing spells it. */
function listedName(path: string): string {
  const typed = basename(path);
  // Where the disk minds letter case, a name that is spelled otherwise is another file.
  if (!existsSync(path)) return typed;
  try {
    const names = readdirSync(dirname(path));
    return names.includes(typed) ? typed : (names.find((name) => folded(name) === folded(typed)) ?? typed);
  } catch {
    // DuckDB then fails on that folder too, and its error is the one to tell.
    return typed;
  }
}

function withListedNames(path: string): string {
  if (!hasWildcard(path) || dirname(path) === path) return path;
  return join(withListedNames(dirname(path)), hasWildcard(basename(path)) ? listedName(path) : basename(path));
}

/** For a file to write. It is also how DuckDB names a file that it has read. */
export function databasePath(path: string): string {
  const whole = withListedNames(resolve(path));
  return whole.length > LONGEST_PLAIN_PATH ? toNamespacedPath(whole) : whole;
}

/** For a file to read: the glob that matches it alone. */
export function literalPath(path: string): string {
  const whole = databasePath(path);
  const mark = LONG_PATH_MARK.exec(whole)?.[0] ?? '';
  return mark + whole.slice(mark.length).replace(WILDCARD, '[$&]');
}

export const pathList = (paths: readonly string[]): Sql => sql`[${joinSql(paths.map(literalPath))}]`;

/** Turns DuckDB's name for one of these files back into the caller's. */
export function pathFinder(paths: readonly string[]): (name: string) => string {
  const byName = new Map(paths.map((path) => [databasePath(path), path]));
  return (name) => {
    const path = byName.get(name);
    if (path === undefined) throw new Error(`DuckDB has read ${name}, which is none of the files that it was given`);
    return path;
  };
}
