// The inputs in a ZIP archive.
import { open } from 'node:fs/promises';
import { text } from 'node:stream/consumers';
import { TamizError } from '../../../shared/errors';
import type { Notice } from '../../../shared/messages';
import { ZIP_START } from './container';
import { filesIn, type FurtherFolders, type Listing } from './folder-files';
import { MAX_NESTING } from './limits';
import type { Source } from './source';
import { kindOfZip, openZip, type Zip } from './zip';

const README = /^(l[eé]eme|readme|licen[cs]|manif(est|iesto)|metadat|notas?\b|info\b)/i;
const BACKUP = /^(respaldos?|copias?|backups?|bak|old|anterior(es)?)(?![a-z])/i;

/** People zip a folder, or several. So subfolders are read where nothing else is, but for a tool's own and for backups. */
const wrappingFolders: FurtherFolders = (inputs, subfolders) => {
  if (inputs.some((name) => !README.test(name))) return [];
  const own = subfolders.filter((name) => !name.startsWith('_'));
  const current = own.filter((name) => !BACKUP.test(name));
  return current.length ? current : own;
};

/** `members` are those under one folder, with their names relative to it. */
function listingOf(zip: Zip, path: string, members: Zip['members']): Listing {
  const byName = new Map<string, Zip['members']>();
  for (const { name, entry } of members) {
    const [first = '', ...rest] = name.split('/');
    (byName.get(first) ?? byName.set(first, []).get(first))?.push({ name: rest.join('/'), entry });
  }
  return {
    path,
    names: () => Promise.resolve([...byName.keys()]),
    open(name) {
      const inner = byName.get(name) ?? [];
      return Promise.resolve(inner.some((one) => !one.name) ? 'file' : listingOf(zip, `${path}/${name}`, inner));
    },
    async textOf(name) {
      const entry = byName.get(name)?.[0]?.entry;
      return entry ? text(zip.chunksOf(entry)) : '';
    },
  };
}

async function startsLikeZip(path: string): Promise<boolean> {
  const file = await open(path);
  const { buffer } = await file.read(Buffer.alloc(ZIP_START.length)).finally(() => file.close());
  return buffer.toString('latin1') === ZIP_START;
}

async function inputsIn(zip: Zip, source: Source, notices: Notice[]): Promise<Source[]> {
  const { path } = source;
  if (zip.members.some(({ name }) => name.split('/').length > MAX_NESTING))
    throw new TamizError('archive_damaged', { path });
  const places = new Map<string, number[]>();
  for (const [at, { name }] of zip.members.entries()) places.set(name, [...(places.get(name) ?? []), at]);
  const taken = (await filesIn(listingOf(zip, path, zip.members), notices, wrappingFolders)).flatMap((name) =>
    (places.get(name) ?? []).map((memberAt, turn) => ({ memberAt, member: turn ? `${name} (${turn + 1})` : name })),
  );
  if (!taken.length && !source.isOptional) throw new TamizError('folder_empty', { path });
  if (taken.length) notices.push({ code: 'archive_read', params: { file: source.name, count: taken.length } });
  return taken.map(({ member, memberAt }) => ({
    ...{ ...source, member, memberAt },
    name: member.normalize('NFC'),
    size: zip.members[memberAt]?.entry.uncompressedSize ?? 0,
    isOptional: source.isOptional || taken.length > 1,
  }));
}

/** An archive of inputs stands for its members, and any other file for itself. */
export async function membersOf(source: Source, notices: Notice[]): Promise<Source[]> {
  if (!(await startsLikeZip(source.path))) return [source];
  const zip = await openZip(source.path);
  try {
    return kindOfZip(zip) === 'archive' ? await inputsIn(zip, source, notices) : [source];
  } finally {
    zip.close();
  }
}
