// A text as blocks of whole lines. Lines stay bytes until one of them needs a closer look.
import { isAscii } from 'node:buffer';
import { looksGarbled, type Decoder, type DecodingSigns } from '../../sources/encoding';
import { MAX_RECORD_BYTES } from '../../sources/limits';

export interface Block {
  /** UTF-8. */
  bytes: Buffer;
  data: DataView;
  /** The same bytes as one character each, for patterns to search. */
  view: string;
}

export const [LF, CR] = [10, 13];
// Text mode on Windows doubles the carriage return of a CRLF.
const LINE = /([^\r\n]*)(?:\r{0,2}\n|\r|$)/y;
/** Byte-order marks, page breaks, end-of-file marks and padding, which joined files also hold in the middle. */
// eslint-disable-next-line no-control-regex -- these marks are control characters
const EDGE_MARKS = /^[\0\f\x1a\ufeff]+|(?<![\0\f\x1a])[\0\f\x1a]+$/g;

/** The line that starts at `start`, its size in bytes, and where the next one starts. */
export function lineAt({ bytes, view }: Block, start: number): { text: string; size: number; next: number } {
  LINE.lastIndex = start;
  const size = LINE.exec(view)?.[1]?.length ?? 0;
  return { text: bytes.toString('utf8', start, start + size).replace(EDGE_MARKS, ''), size, next: LINE.lastIndex };
}

/** How many bytes are whole lines. Carriage returns at the end may belong to a line end that is still to come. */
function wholeLines(bytes: Buffer): number {
  const afterFeed = bytes.lastIndexOf(LF) + 1;
  return afterFeed + bytes.subarray(afterFeed, Math.max(afterFeed, bytes.length - 2)).lastIndexOf(CR) + 1;
}

export async function* readBlocks(
  chunks: AsyncIterable<Buffer>,
  decoder: Decoder,
  signs: DecodingSigns,
): AsyncGenerator<Block> {
  const blockOf = (bytes: Buffer): Block => {
    if (!isAscii(bytes)) signs.doubtful ||= looksGarbled(bytes.toString());
    return { bytes, data: new DataView(bytes.buffer, bytes.byteOffset, bytes.length), view: bytes.toString('latin1') };
  };
  let rest: Buffer = Buffer.alloc(0);
  for await (const chunk of chunks) {
    const bytes = Buffer.concat([rest, decoder.write(chunk)]);
    // A line that is too long goes on as it is, to be refused under its number.
    const length = wholeLines(bytes) || (bytes.length > 2 * MAX_RECORD_BYTES ? bytes.length : 0);
    rest = bytes.subarray(length);
    yield blockOf(bytes.subarray(0, length));
  }
  const last = Buffer.concat([rest, decoder.end()]);
  if (last.length) yield blockOf(Buffer.concat([last, Buffer.of(LF)]));
}
