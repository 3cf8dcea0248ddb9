import { isAscii, isUtf8 } from 'node:buffer';
import { TamizError } from '../../../shared/errors';
import { fromWindows } from '../../../shared/parsing/codes';

export const UTF8 = 'utf-8';
const WINDOWS_1252 = 'windows-1252';

const BYTE_ORDER_MARKS: readonly [string, string][] = [
  ['fffe0000', 'utf-32le'],
  ['0000feff', 'utf-32be'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
  ['efbbbf', UTF8],
];

// Over bytes read as Latin-1: one well-formed UTF-8 sequence, or else one high byte.
const SEQUENCE =
  /[\xc2-\xdf][\x80-\xbf]|(?:\xe0[\xa0-\xbf]|\xed[\x80-\x9f]|[\xe1-\xec\xee\xef][\x80-\xbf])[\x80-\xbf]|(?:\xf0[\x90-\xbf]|[\xf1-\xf3][\x80-\xbf]|\xf4[\x80-\x8f])[\x80-\xbf]{2}|[\x80-\xff]/g;

/** What DOS, Mac and non-Latin code pages look like when read as Windows-1252. */
const FOREIGN = /[\x81\x8d\x8f\x90\x9d]|[A-Za-z][ƒ‚„†‡ˆ‰ŠŒŽœ¢¤¥]|[ƒ‚†‡ˆ‰¢¤¥][A-Za-z]|[A-Za-z][¡£³¹][A-Za-z]|[¡-ÿ]{4}/;
/** UTF-8 that was once read as Windows-1252 and saved again, or lost characters. */
const GARBLED = /Ã[\x80-\xbf‘“‰š]|\ufffd/;

export function detectEncoding(start: Buffer): string {
  const opening = start.toString('hex', 0, 4);
  const marked = BYTE_ORDER_MARKS.find(([mark]) => opening.startsWith(mark));
  if (marked) return marked[1];
  const sample = start.subarray(0, 4096);
  const mostlyZero = (offset: number): boolean =>
    sample.filter((byte, at) => at % 4 === offset && byte === 0).length > sample.length / 6;
  const zeros = [0, 1, 2, 3].map((offset) => Number(mostlyZero(offset))).join('');
  const wide = { '0101': 'utf-16le', '1010': 'utf-16be', '0111': 'utf-32le', '1110': 'utf-32be' }[zeros];
  return (
    wide ?? (!isAscii(start) && isMostlyLegacy(start.toString('latin1', 0, wholeLength(start))) ? WINDOWS_1252 : UTF8)
  );
}

function isMostlyLegacy(bytes: string): boolean {
  const sequences = bytes.match(SEQUENCE) ?? [];
  return (
    sequences.filter((sequence) => sequence.length === 1).length * 2 > sequences.length - Number(sequences.length > 0)
  );
}

/** The length without a UTF-8 sequence that the chunk's end may have cut. */
function wholeLength(bytes: Buffer): number {
  for (let back = 1; back <= 3; back++) {
    const byte = bytes[bytes.length - back] ?? 0;
    if (byte >= 0xc0) return bytes.length - back;
    if (byte < 0x80) break;
  }
  return bytes.length;
}

export const looksGarbled = (text: string): boolean => GARBLED.test(text);

/** Gives UTF-8. */
export interface Decoder {
  write: (bytes: Buffer) => Buffer;
  end: () => Buffer;
}

export interface DecodingSigns {
  /** A UTF-8 file held bytes of Windows-1252. */
  mixed: boolean;
  doubtful: boolean;
}

/** Reads UTF-8 and Windows-1252 in any mixture, as joined or patched files hold them. */
function mixedDecoder(isLegacy: boolean, signs: DecodingSigns): Decoder {
  let held: Buffer = Buffer.alloc(0);
  const decode = (bytes: Buffer): Buffer => {
    if (isLegacy ? isAscii(bytes) : isUtf8(bytes)) return bytes;
    const latin1 = bytes.toString('latin1');
    const legacy = isLegacy || isMostlyLegacy(latin1);
    const text = latin1.replace(SEQUENCE, (sequence) =>
      // Among legacy text, É or ñ before a sign only happens to be valid UTF-8.
      sequence.length === 1 || (legacy && !/^[\xc2\xc3\xe2\xef]/.test(sequence))
        ? fromWindows(sequence)
        : Buffer.from(sequence, 'latin1').toString(),
    );
    signs.mixed ||= !isLegacy;
    signs.doubtful ||= FOREIGN.test(text);
    return Buffer.from(text);
  };
  return {
    write(chunk) {
      const bytes = held.length ? Buffer.concat([held, chunk]) : chunk;
      held = bytes.subarray(wholeLength(bytes));
      return decode(bytes.subarray(0, bytes.length - held.length));
    },
    end: () => decode(held),
  };
}

export function decodeMixed(bytes: Buffer): string {
  const decoder = mixedDecoder(false, { mixed: false, doubtful: false });
  return Buffer.concat([decoder.write(bytes), decoder.end()]).toString();
}

export async function createDecoder(encoding: string, isChosen: boolean, signs: DecodingSigns): Promise<Decoder> {
  if (/^utf-?8(-sig)?$/i.test(encoding)) return mixedDecoder(false, signs);
  if (encoding === WINDOWS_1252 && !isChosen) return mixedDecoder(true, signs);
  const { default: iconv } = await import('iconv-lite');
  const name = encoding.replace(/^mac[-_]?roman$/i, 'macintosh');
  if (!iconv.encodingExists(name)) throw new TamizError('encoding_unknown', { encoding });
  const decoder = iconv.getDecoder(name);
  return { write: (bytes) => Buffer.from(decoder.write(bytes)), end: () => Buffer.from(decoder.end() ?? '') };
}
