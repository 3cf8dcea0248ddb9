// Writes a zip archive as a stream, for workbooks that are too large to hold in memory.
//
// fflate 0.8.4 is not used here. It gives a streamed entry other flags in its local header than in the central
// directory. Lenient readers accept that, but calamine, 7-Zip and .NET's package reader do not.
import { once } from 'node:events';
import { PassThrough } from 'node:stream';
import { ZipFile } from 'yazl';

/** The next piece of one entry's text. The pieces of an entry come together. */
export interface ZipPiece {
  name: string;
  text: string;
}

/** A sheet's XML repeats itself so much that a higher level would mostly cost time. */
const ENTRY_OPTIONS = { compressionLevel: 3, forceDosTimestamp: true };

async function addEntries(zip: ZipFile, pieces: AsyncIterable<ZipPiece>, signal: AbortSignal): Promise<void> {
  let entry: { name: string; content: PassThrough } | undefined;
  for await (const { name, text } of pieces) {
    signal.throwIfAborted();
    if (name !== entry?.name) {
      entry?.content.end();
      entry = { name, content: new PassThrough() };
      zip.addReadStream(entry.content, name, ENTRY_OPTIONS);
    }
    if (!entry.content.write(text)) await once(entry.content, 'drain', { signal });
  }
  entry?.content.end();
  zip.end();
}

export async function* zipBytes(pieces: AsyncIterable<ZipPiece>): AsyncGenerator<Uint8Array> {
  const zip = new ZipFile();
  const output = zip.outputStream as PassThrough;
  const stop = new AbortController();
  const adding = addEntries(zip, pieces, stop.signal).catch((error: Error) => output.destroy(error));
  try {
    yield* output;
  } finally {
    // Where the reader stops early, the caller goes on to close the database that the pieces come from.
    stop.abort();
    await adding;
  }
}
