import { TamizError } from '../../../shared/errors';
import type { Decoder } from './encoding';
import { isOverlong } from './limits';

// Text mode on Windows doubles the carriage return of a CRLF.
const LINE_END = /\r{0,2}\n|\r/;
/* eslint-disable no-control-regex -- these marks are control characters */
const HAS_MARKS = /[\0\f\x1a\ufeff]/;
/** Byte-order marks, page breaks, end-of-file marks and padding, which joined files also hold in the middle. */
const EDGE_MARKS = /^[\0\f\x1a\ufeff]+|(?<![\0\f\x1a])[\0\f\x1a]+$/g;
/* eslint-enable no-control-regex */

/** The physical lines of a text, in batches. */
export async function* readLines(
  chunks: AsyncIterable<Buffer>,
  decoder: Decoder,
  path: string,
): AsyncGenerator<string[]> {
  let rest = '';
  let count = 0;
  const split = (text: string, isLast: boolean): string[] => {
    // Carriage returns at the end may belong to a line end that the next chunk completes.
    const held = isLast ? '' : (/\r{1,2}$/.exec(text.slice(-2))?.[0] ?? '');
    const lines = text.slice(0, text.length - held.length).split(text.includes('\r') ? LINE_END : '\n');
    const overlong = lines.findIndex(isOverlong);
    if (overlong >= 0) throw new TamizError('record_too_large', { path, line: count + overlong + 1 });
    if (!isLast || lines.at(-1) === '') rest = (lines.pop() ?? '') + held;
    count += lines.length;
    return HAS_MARKS.test(text) ? lines.map((line) => line.replace(EDGE_MARKS, '')) : lines;
  };
  for await (const chunk of chunks) yield split(rest + decoder.write(chunk), false);
  yield split(rest + (decoder.end() ?? ''), true);
}
