// SAP calls every export the same, so an input may need some of its path in its name.
import { sep } from 'node:path';
import type { Source } from './source';

/** Folders, the file, and within an archive its member. */
export const pathPartsOf = ({ path, member }: Source): string[] =>
  [...path.split(sep), ...(member?.split('/') ?? [])].map((part) => part.normalize('NFC'));

/** Windows and Excel take no notice of letter case in a name. */
export const pathEndsIn = (source: Source, name: string): boolean =>
  `/${pathPartsOf(source).join('/')}`.toLowerCase().endsWith(`/${name.toLowerCase()}`);

/** Gives each of several inputs of one name as much of its path as tells it from the others. */
export function withDistinctNames(sources: readonly Source[]): Source[] {
  const byName = new Map<string, Source[]>();
  const keyOf = ({ name }: Source): string => name.toLowerCase();
  for (const source of sources) byName.set(keyOf(source), [...(byName.get(keyOf(source)) ?? []), source]);
  return sources.map((source) => {
    const others = byName.get(keyOf(source))?.filter((other) => other !== source) ?? [];
    const parts = pathPartsOf(source);
    let { name } = source;
    for (let kept = name.split('/').length + 1; kept <= parts.length; kept++)
      if (others.some((other) => pathEndsIn(other, name))) name = parts.slice(-kept).join('/');
    return { ...source, name };
  });
}
