import { isUtf8 } from 'node:buffer';
import { open } from 'node:fs/promises';
import type { Settings } from '../../../shared/settings/schema';
import { explained } from '../system-errors';
import { createDecoder, looksGarbled, UTF8 } from './encoding';
import { MAX_RECORD_BYTES, READ_BYTES } from './limits';
import type { Table } from './table';

const [LF, CR] = [10, 13];

/** A header that ends in anything but LF or CRLF could hide a row, and one in doubt deserves a notice. */
const isSoundHeader = (line: Buffer): boolean =>
  isUtf8(line) && !looksGarbled(line.toString()) && !line.subarray(0, -2).includes(CR);

/**
 * The text below a header on line 1, as UTF-8, without blank lines at the end. It comes in blocks of whole lines,
 * each in the next room of `MAX_BLOCK_BYTES`, and as null where the file needs repair.
 */
export async function* rowBlocks(
  { source, encoding }: Table,
  options: Settings['input'],
  nextRoom: () => Buffer,
  onRead: (fraction: number) => void,
): AsyncGenerator<Buffer | null, void, void> {
  let buffer = nextRoom();
  const signs = { mixed: false, doubtful: false };
  const decoder = encoding && encoding !== UTF8 ? await createDecoder(encoding, !!options.encoding, signs) : null;
  const unreadable = (error: unknown): never => {
    throw explained(error, 'input_unreadable', source.path);
  };
  const file = await open(source.path).catch(unreadable);
  try {
    for (let [held, done] = [0, 0]; ;) {
      // A decoder may keep the end of what it is given, so it gets bytes of its own.
      const bytes = decoder ? Buffer.allocUnsafe(READ_BYTES) : buffer.subarray(held);
      const { bytesRead } = await file.read(bytes, 0, READ_BYTES).catch(unreadable);
      const text = bytesRead ? decoder?.write(bytes.subarray(0, bytesRead)) : decoder?.end();
      const filled = held + (text === undefined ? bytesRead : buffer.write(text, held));
      const start = done ? 0 : buffer.subarray(0, filled).indexOf(LF) + 1;
      if (!done && !(start && isSoundHeader(buffer.subarray(0, start)))) return yield null;
      let textEnd = filled;
      while (textEnd > start && (buffer[textEnd - 1] === LF || buffer[textEnd - 1] === CR)) textEnd--;
      // The last line with text is held back, so that blank lines count only once more text follows.
      const end = bytesRead ? buffer.subarray(0, textEnd).lastIndexOf(LF) + 1 : buffer.writeUInt8(LF, textEnd);
      if (signs.mixed || signs.doubtful || filled - end > MAX_RECORD_BYTES) return yield null;
      yield buffer.subarray(start, end);
      if (!bytesRead) return;
      const rest = buffer.subarray(end, filled);
      buffer = nextRoom();
      held = rest.copy(buffer);
      onRead((done += bytesRead) / source.size);
    }
  } finally {
    await file.close();
  }
}
