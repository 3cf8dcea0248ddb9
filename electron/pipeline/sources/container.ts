import { closeSync, openSync, readSync } from 'node:fs';
import { pipeline } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { createGunzip } from 'node:zlib';
import { TamizError } from '../../../shared/errors';
import type { MessageId } from '../../../shared/messages';
import { errorCode } from '../system/system-errors';
import { expandsTooFar, MAX_ZIPPED_WORKBOOK_MB } from './limits';
import type { Source } from './source';
import { kindOfZip, openZip, type Zip } from './zip';

/** An `xlsx` workbook is streamed. Any other `spreadsheet`, or one written as `markup`, is held in memory. */
export type Container = 'text' | 'gzip' | 'xlsx' | 'spreadsheet' | 'markup';

const CHUNK_BYTES = 2 ** 18;

/* eslint-disable no-control-regex -- file signatures are control bytes */
const REFUSED: readonly [signature: RegExp, kind: string, advice: MessageId][] = [
  [/^\s*%PDF-/, 'PDF', 'advice_export'],
  [/^PAR1[\x00-\x1f]/, 'Parquet', 'advice_export'],
  [/^SQLite format 3/, 'SQLite', 'advice_export'],
  [/^\x89PNG|^\xff\xd8\xff|^GIF8[79]a/, 'PNG/JPEG/GIF', 'advice_export'],
  [/^\{\\rtf/, 'RTF', 'advice_export'],
  [/^7z\xbc\xaf/, '7z', 'advice_extract'],
  [/^Rar!\x1a/, 'RAR', 'advice_extract'],
  [/^BZh[1-9]1AY/, 'bzip2', 'advice_extract'],
  [/^\xfd7zXZ/, 'xz', 'advice_extract'],
  [/^\x28\xb5\x2f\xfd/, 'Zstandard', 'advice_extract'],
  [/^[^]{257}ustar[\x00 ]/, 'tar', 'advice_extract'],
  [/^PK\x03\x04|^\x1f\x8b/, 'ZIP/gzip', 'advice_extract'],
];
const BINARY_WORKBOOK = /^\xd0\xcf\x11\xe0|^\x09[\x00\x02\x04\x08][\x04-\x10]\x00[\x00-\x08]/;
/* eslint-enable no-control-regex */
export const ZIP_START = 'PK\x03\x04';

const MARKUP =
  /^\s*(<(!doctype|html|head|body|table|meta|style|script|link|title|div|span|p|br|hr|h[1-6]|b|font|center|form|(\w+:)?Workbook)[\s/>]|<!--|<\?xml|MIME-Version:|From: <Saved|Content-Type: multipart)/i;
/** A page may also start with bare text, though not with a line of cells, where a note might hold some HTML. */
const TEXT_THEN_TABLE = /^(?:[^,;|\t<]*[,;|\t]){0,7}[^,;|\t<]*(?:<[^]*?)?<table[\s>][^]*<t[dh][\s>]/i;

function refuse(signatures: typeof REFUSED, start: string, { path }: Source): void {
  const known = signatures.find(([signature]) => signature.test(start));
  if (known) throw new TamizError('input_wrong_kind', { path, kind: known[1], advice: { code: known[2] } });
}

/** It is text, and so can be told only once decoded. */
export const refuseJson = (start: string, source: Source): void =>
  refuse([[/^\s*(\[\s*)?\{\s*"/, 'JSON', 'advice_export']], start, source);

async function* memberChunks({ path, memberAt = -1 }: Source): AsyncGenerator<Buffer> {
  const zip = await openZip(path);
  try {
    const entry = zip.members[memberAt]?.entry;
    if (!entry) throw new TamizError('input_changed', { path });
    let held: Buffer[] = [];
    let size = 0;
    for await (const chunk of zip.chunksOf(entry)) {
      held.push(chunk);
      if ((size += chunk.length) < CHUNK_BYTES) continue;
      yield Buffer.concat(held);
      [held, size] = [[], 0];
    }
    if (size) yield Buffer.concat(held);
  } finally {
    zip.close();
  }
}

/** Its calls block, since handing each to an I/O thread takes longer than making it. */
async function* fileChunks(path: string): AsyncGenerator<Buffer> {
  const file = openSync(path, 'r');
  try {
    for (;;) {
      const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
      const read = readSync(file, chunk);
      if (!read) return;
      yield chunk.subarray(0, read);
      await nextTurn();
    }
  } finally {
    closeSync(file);
  }
}

/** The file's bytes, unpacked if it is gzip. `onRead` is told how far into the file they are, from 0 to 1. */
export async function* readBytes(
  source: Source,
  container: Container,
  onRead?: (fraction: number) => void,
): AsyncGenerator<Buffer> {
  let [packed, expanded] = [0, 0];
  async function* counted(): AsyncGenerator<Buffer> {
    for await (const chunk of source.member ? memberChunks(source) : fileChunks(source.path)) {
      packed += chunk.length;
      yield chunk;
    }
  }
  const file = counted();
  const chunks =
    container === 'gzip' ? pipeline(file, createGunzip({ chunkSize: CHUNK_BYTES }), () => undefined) : file;
  try {
    for await (const chunk of chunks as AsyncIterable<Buffer>) {
      expanded += chunk.length;
      if (expandsTooFar(packed, expanded)) throw new TamizError('archive_too_large', { path: source.path });
      onRead?.(packed / source.size);
      yield chunk;
    }
  } catch (error) {
    throw errorCode(error)?.startsWith('Z_') ? new TamizError('archive_damaged', { path: source.path }) : error;
  } finally {
    await file.return(undefined);
  }
}

/** For what cannot be streamed. */
export async function wholeBytes(source: Source, limitMb: number): Promise<Buffer> {
  if (source.size > limitMb * 2 ** 20)
    throw new TamizError('spreadsheet_too_large', { path: source.path, limit: limitMb });
  const chunks: Buffer[] = [];
  for await (const chunk of readBytes(source, 'text')) chunks.push(chunk);
  return Buffer.concat(chunks);
}

export const openAsZip = async (source: Source): Promise<Zip> =>
  openZip(source.path, source.member ? await wholeBytes(source, MAX_ZIPPED_WORKBOOK_MB) : undefined);

async function containerOfZip(source: Source): Promise<Container> {
  const zip = await openAsZip(source);
  const kind = kindOfZip(zip);
  zip.close();
  if (kind === 'xlsx' || kind === 'spreadsheet') return kind;
  const [name, advice]: [string, MessageId] =
    kind === 'document' ? ['Word (.docx)', 'advice_export'] : ['ZIP', 'advice_extract'];
  throw new TamizError('input_wrong_kind', { path: source.path, kind: name, advice: { code: advice } });
}

async function firstChunk(source: Source, container: Container): Promise<Buffer> {
  for await (const chunk of readBytes(source, container)) return chunk;
  throw new TamizError('input_empty', { path: source.path });
}

/** Judges the kind of file by its first bytes, and returns those of its content. */
export async function identify(source: Source): Promise<{ container: Container; start: Buffer }> {
  const outer = await firstChunk(source, 'text');
  const opening = outer.toString('latin1', 0, 1024);
  if (opening.startsWith(ZIP_START)) return { container: await containerOfZip(source), start: outer };
  if (BINARY_WORKBOOK.test(opening)) return { container: 'spreadsheet', start: outer };
  // Without its byte-order mark and its zeros, UTF-16 shows its tags too.
  const text = outer.toString('latin1', 0, 4096).replace(/^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)|\0/g, '');
  if (MARKUP.test(text) || TEXT_THEN_TABLE.test(text)) return { container: 'markup', start: outer };
  const container = outer[0] === 0x1f && outer[1] === 0x8b ? 'gzip' : 'text';
  const start = container === 'gzip' ? await firstChunk(source, container) : outer;
  refuse(REFUSED, start.toString('latin1', 0, 512), source);
  // Unpacking alone is many times faster than parsing, so a suspect archive is refused before any row is read.
  if (container === 'gzip' && (await startsLikeABomb(source)))
    for await (const chunk of readBytes(source, container)) void chunk;
  return { container, start };
}

async function startsLikeABomb(source: Source): Promise<boolean> {
  const sample = 2 ** 26;
  let expanded = 0;
  let packed = 0;
  for await (const chunk of readBytes(source, 'gzip', (fraction) => (packed = fraction * source.size))) {
    expanded += chunk.length;
    if (expanded > sample) return true;
    if (packed > 2 * CHUNK_BYTES + sample / 200) break;
  }
  return false;
}
