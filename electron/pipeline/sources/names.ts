// SAP calls every export the same, so an input may need some of its path in its name.
import { sep } from 'node:path';
import type { Source } from './source';

/** Folders, the file, and within an archive its member. */
export const pathPartsOf = ({ path, member }: Source): string[] =>
  [...path.split(sep), ...(member?.split('/') ?? [])].map((part) => part.normalize('NFC'));

/** Windows and Excel take no notice of letter case in a name. */
export const pathEndsIn = (source: Source, name: string): boolean =>
  `/${pathPartsOf(source).join('/')}`.toLowerCase().endsWith(`/${name.toLowerCase()}`);

/** Its name, and then that with one folder more each time. */
function namesOf(source: Source): string[] {
  const parts = pathPartsOf(source);
  const longer = parts.slice(0, -source.name.split('/').length).map((_, at) => parts.slice(at).join('/'));
  return [source.name, ...longer.reverse()];
}

/** Gives each of several inputs of one name as much of its path as tells it from the others. */
export function withDistinctNames(sources: readonly Source[]): Source[] {
  const keyOf = (source: Source, name: string): string => `${source.name}\0${name}`.toLowerCase();
  const uses = new Map<string, number>();
  for (const key of sources.flatMap((source) => namesOf(source).map((name) => keyOf(source, name))))
    uses.set(key, (uses.get(key) ?? 0) + 1);
  return sources.map((source) => {
    const names = namesOf(source);
    return {
      ...source,
      name: names.find((name) => uses.get(keyOf(source, name)) === 1) ?? names.at(-1) ?? source.name,
    };
  });
}
