import type { Readable } from 'node:stream';
import { promisify } from 'node:util';
import yauzl from 'yauzl';
import { TamizError } from '../../../shared/errors';
import { expandsTooFar } from './limits';

export interface Zip {
  /** Its files, by name. */
  entries: Map<string, yauzl.Entry>;
  chunksOf: (entry: yauzl.Entry) => AsyncGenerator<Buffer>;
  close: () => void;
}

/** Opens the archive at `path`, or one that is held in `bytes`. */
export async function openZip(path: string, bytes?: Buffer): Promise<Zip> {
  const damaged = (error: unknown): never => {
    throw error instanceof TamizError ? error : new TamizError('archive_damaged', { path });
  };
  const zip = await new Promise<yauzl.ZipFile>((resolve, reject) => {
    const done = (error: Error | null, opened: yauzl.ZipFile): void => (error ? reject(error) : resolve(opened));
    if (bytes) yauzl.fromBuffer(bytes, {}, done);
    else yauzl.open(path, { autoClose: false }, done);
  }).catch(damaged);
  const entries = new Map<string, yauzl.Entry>();
  try {
    await new Promise((resolve, reject) => {
      zip.on('entry', (entry: yauzl.Entry) => entry.fileName.endsWith('/') || entries.set(entry.fileName, entry));
      zip.on('end', resolve).on('error', reject);
    });
    // The library fails any part that outgrows its declared size, so the declared sizes can be trusted.
    const expanded = [...entries.values()].reduce((sum, entry) => sum + entry.uncompressedSize, 0);
    if (expandsTooFar(zip.fileSize, expanded)) throw new TamizError('archive_too_large', { path });
    if ([...entries.values()].some((entry) => entry.isEncrypted())) throw new TamizError('input_password', { path });
  } catch (error) {
    zip.close();
    damaged(error);
  }
  async function* chunksOf(entry: yauzl.Entry): AsyncGenerator<Buffer> {
    try {
      yield* (await promisify<yauzl.Entry, Readable>(zip.openReadStream.bind(zip))(entry)) as AsyncIterable<Buffer>;
    } catch (error) {
      damaged(error);
    }
  }
  return { entries, chunksOf, close: () => zip.close() };
}

/** What an archive is, by the parts that such a document always has. */
export function kindOfZip({ entries }: Zip): 'xlsx' | 'spreadsheet' | 'document' | 'archive' {
  const has = (pattern: RegExp): boolean => [...entries.keys()].some((name) => pattern.test(name));
  if (has(/^xl\/[^/]*workbook[^/]*\.xml$/i)) return 'xlsx';
  if (has(/^(xl\/workbook\.bin|content\.xml)$/i)) return 'spreadsheet';
  return has(/^(word|ppt)\/\w+\.xml$/) ? 'document' : 'archive';
}
