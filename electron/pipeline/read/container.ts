import { closeSync, openSync, readSync } from 'node:fs';
import { pipeline } from 'node:stream';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { createGunzip } from 'node:zlib';
import { TamizError } from '../../../shared/errors';
import type { MessageId } from '../../../shared/messages';
import { errorCode } from '../system/system-errors';
import { expandsTooFar } from './limits';
import type { Source } from './sources';

export type Container = 'text' | 'gzip' | 'xlsx';

const CHUNK_BYTES = 2 ** 18;

/* eslint-disable no-control-regex -- file signatures are control bytes */
const REFUSED: readonly [signature: RegExp, kind: string, advice: MessageId][] = [
  [/^\xd0\xcf\x11\xe0|^\x09[\x00\x02\x04\x08][\x04-\x10]\x00[\x00-\x08]/, 'Excel 97-2003 (.xls)', 'advice_old_excel'],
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
/* eslint-enable no-control-regex */

const MARKUP: readonly [signature: RegExp, kind: string, advice: MessageId][] = [
  [/^\s*(<!doctype html|<html|<table|<meta|MIME-Version:)/i, 'HTML', 'advice_save_as'],
  [/^\s*<\?xml/, 'XML', 'advice_save_as'],
  [/^\s*(\[\s*)?\{\s*"/, 'JSON', 'advice_export'],
];

function refuse(signatures: typeof REFUSED, start: string, { path }: Source): void {
  const known = signatures.find(([signature]) => signature.test(start));
  if (known) throw new TamizError('input_wrong_kind', { path, kind: known[1], advice: { code: known[2] } });
}

/** Formats that are text, and so can be told only once decoded. */
export const refuseMarkup = (start: string, source: Source): void => refuse(MARKUP, start, source);

/** Its calls block, since handing each to an I/O thread takes longer than making it. */
async function* fileChunks(path: string, onChunk: (size: number) => void): AsyncGenerator<Buffer> {
  const file = openSync(path, 'r');
  try {
    for (;;) {
      const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
      const read = readSync(file, chunk);
      if (!read) return;
      onChunk(read);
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
  const file = fileChunks(source.path, (size) => (packed += size));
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

async function firstChunk(source: Source, container: Container): Promise<Buffer> {
  for await (const chunk of readBytes(source, container)) return chunk;
  throw new TamizError('input_empty', { path: source.path });
}

/** Judges the kind of file by its first bytes, and returns those of its content. */
export async function identify(source: Source): Promise<{ container: Container; start: Buffer }> {
  const outer = await firstChunk(source, 'text');
  if (outer.toString('latin1', 0, 4) === 'PK\x03\x04') return { container: 'xlsx', start: outer };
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
