import { isUtf8 } from 'node:buffer';
import { createReadStream } from 'node:fs';
import { posix } from 'node:path';
import { pipeline, Readable } from 'node:stream';
import { crc32, createInflateRaw } from 'node:zlib';
import yauzl from 'yauzl';
import { TamizError } from '../../../shared/errors';
import { expandsTooFar } from './limits';

const UTF8_FLAG = 0x800;
const [STORED, DEFLATED] = [0, 8];
const CHUNK_BYTES = 2 ** 16;
const READ_AHEAD_BYTES = 2 ** 22;
/** The ways of packing that the library cannot undo. Windows' Explorer uses the first for large files. */
const METHODS: Record<number, string> = {
  9: 'Deflate64',
  12: 'bzip2',
  14: 'LZMA',
  93: 'Zstandard',
  95: 'xz',
  98: 'PPMd',
};

/** As a path inside the archive. Many tools write UTF-8 without saying so, and no other encoding passes for it. */
function nameOf({ generalPurposeBitFlag: flags, fileNameRaw: bytes, extraFields }: yauzl.Entry): string {
  const name = yauzl.getFileNameLowLevel(isUtf8(bytes) ? flags | UTF8_FLAG : flags, bytes, extraFields, false);
  return posix.normalize(`/${name}`).slice(1);
}

function packedBytes(archive: string | Buffer, start: number, size: number): Readable {
  if (!size) return Readable.from([]);
  if (typeof archive !== 'string') return Readable.from([archive.subarray(start, start + size)]);
  return createReadStream(archive, {
    start,
    end: start + size - 1,
    highWaterMark: Math.min(size, READ_AHEAD_BYTES / 8),
  });
}

/** In large steps, so that another thread inflates while the caller works. The library's own steps are of 16 kB. */
function inflated(packed: Readable, size: number): Readable {
  const options = {
    chunkSize: Math.min(size + CHUNK_BYTES, READ_AHEAD_BYTES),
    readableHighWaterMark: 2 * READ_AHEAD_BYTES,
  };
  return pipeline(packed, createInflateRaw(options), () => undefined);
}

export interface Zip {
  /** Its files, in its own order. */
  members: { name: string; entry: yauzl.Entry }[];
  /** The last of each name. */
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
    if (bytes) yauzl.fromBuffer(bytes, { decodeStrings: false }, done);
    else yauzl.open(path, { autoClose: false, decodeStrings: false }, done);
  }).catch(damaged);
  const all: yauzl.Entry[] = [];
  try {
    await new Promise((resolve, reject) => {
      zip.on('entry', (entry: yauzl.Entry) => all.push(entry));
      zip.on('end', resolve).on('error', reject);
    });
    // Reading fails any part that outgrows its declared size, so the declared sizes can be trusted.
    const expanded = all.reduce((sum, entry) => sum + entry.uncompressedSize, 0);
    if (expandsTooFar(zip.fileSize, expanded)) throw new TamizError('archive_too_large', { path });
    if (all.some((entry) => entry.isEncrypted())) throw new TamizError('input_password', { path });
  } catch (error) {
    zip.close();
    damaged(error);
  }
  async function* chunksOf(entry: yauzl.Entry): AsyncGenerator<Buffer> {
    const method = METHODS[entry.compressionMethod];
    if (method) throw new TamizError('archive_method', { path, method });
    try {
      if (entry.compressionMethod !== STORED && entry.compressionMethod !== DEFLATED) damaged(undefined);
      const { fileDataStart } = await zip.readLocalFileHeaderPromise(entry, { minimal: true });
      const packed = packedBytes(bytes ?? path, fileDataStart, entry.compressedSize);
      const unpacked = entry.compressionMethod === STORED ? packed : inflated(packed, entry.uncompressedSize);
      let [size, checksum] = [0, 0];
      for await (const chunk of unpacked as AsyncIterable<Buffer>) {
        if ((size += chunk.length) > entry.uncompressedSize) damaged(undefined);
        checksum = crc32(chunk, checksum);
        for (let at = 0; at < chunk.length; at += CHUNK_BYTES) yield chunk.subarray(at, at + CHUNK_BYTES);
      }
      // One changed bit can change a price and nothing else. A tool that works out no checksum writes 0.
      if (size < entry.uncompressedSize || (entry.crc32 && checksum !== entry.crc32)) damaged(undefined);
    } catch (error) {
      damaged(error);
    }
  }
  const members = all.map((entry) => ({ name: nameOf(entry), entry })).filter(({ name }) => /[^/]$/.test(name));
  const entries = new Map(members.map(({ name, entry }) => [name, entry]));
  return { members, entries, chunksOf, close: () => zip.close() };
}

/** What an archive is, by the parts that such a document always has. */
export function kindOfZip({ entries }: Zip): 'xlsx' | 'spreadsheet' | 'document' | 'archive' {
  const has = (pattern: RegExp): boolean => [...entries.keys()].some((name) => pattern.test(name));
  if (has(/^xl\/[^/]*workbook[^/]*\.xml$/i)) return 'xlsx';
  if (has(/^(xl\/workbook\.bin|content\.xml)$/i)) return 'spreadsheet';
  return has(/^(word|ppt)\/\w+\.xml$/) ? 'document' : 'archive';
}
