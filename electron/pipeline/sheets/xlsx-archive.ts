import { TamizError } from '../../../shared/errors';
import { MAX_RECORD_BYTES } from '../sources/limits';
import type { Zip } from '../sources/zip';
import { MalformedXml, XmlScanner, type XmlHandlers } from './xml-scanner';

/** Returns what turns a part's chunks into UTF-8. */
function decoderFor([first, second]: Buffer): (chunk: Buffer) => Buffer {
  const isLittleEndian = first === 0xff || second === 0;
  if (!isLittleEndian && first !== 0xfe && first !== 0) return (chunk) => chunk;
  const decoder = new TextDecoder(isLittleEndian ? 'utf-16le' : 'utf-16be');
  return (chunk) => Buffer.from(decoder.decode(chunk, { stream: true }));
}

/** One part in pieces of UTF-8, each with how much of it is read. A missing part is empty. */
export async function* piecesOf(zip: Zip, part: string): AsyncGenerator<[Buffer, number]> {
  const entry = [...zip.entries].find(([name]) => name.toLowerCase() === part.toLowerCase())?.[1];
  if (!entry) return;
  let decode: ReturnType<typeof decoderFor> | undefined;
  let read = 0;
  for await (const chunk of zip.chunksOf(entry))
    yield [(decode ??= decoderFor(chunk))(chunk), (read += chunk.length) / entry.uncompressedSize];
}

/** Streams one XML part through the handlers, yielding how much of it is read. */
export async function* parsePart(zip: Zip, part: string, handlers: XmlHandlers, path: string): AsyncGenerator<number> {
  const scanner = new XmlScanner(handlers);
  let isEmpty = true;
  try {
    for await (const [piece, fraction] of piecesOf(zip, part)) {
      scanner.write(piece);
      if (scanner.pending > 2 * MAX_RECORD_BYTES) throw new TamizError('cell_too_large', { path });
      isEmpty = false;
      yield fraction;
    }
    if (!isEmpty) scanner.end();
  } catch (error) {
    throw error instanceof MalformedXml ? new TamizError('archive_damaged', { path }) : error;
  }
}
