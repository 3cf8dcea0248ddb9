// Rows on their way to DuckDB, which reads them as CSV. Those of one day are written together, as one bucket, so that
// work on a date later skips the rest of the table. Each line starts with its bucket, its file and its line number.
import { open } from 'node:fs/promises';
import { HEADERS } from '../../../../shared/parsing/fields';
import type { LineTaker } from '../../read/table';
import { explained } from '../../system/system-errors';
import type { Part } from '../rows/row-table';

const PAGE_BYTES = 2 ** 15;
/** A small first batch gets DuckDB going. Later ones grow, which keeps more of a bucket together. */
const [FIRST_BYTES, MOST_BYTES] = [2 ** 24, 2 ** 26];
/** A prime, so that the days of several years fall on different buckets. */
export const BUCKETS = 2039;
const DIGITS_OF_A_DAY = 8;
const LONGEST_PREFIX = 32;
const [LF, QUOTE, ZERO] = [10, 34, 48];

interface Page {
  bytes: DataView;
  used: number;
}

interface OpenPart extends Part {
  buckets: Page[][];
}

/** A hash of the start of the line's date cell. Rows of two days may share it, which costs only time. */
function bucketOf(bytes: DataView, start: number, end: number, delimiter: number, cellsBefore: number): number {
  let at = start;
  for (let cells = 0, isQuoted = false; cells < cellsBefore && at < end; at++) {
    const byte = bytes.getUint8(at);
    if (byte === QUOTE) isQuoted = !isQuoted;
    else if (byte === delimiter && !isQuoted) cells++;
  }
  let hash = 0;
  for (let digits = 0; at < end && digits < DIGITS_OF_A_DAY && bytes.getUint8(at) !== delimiter; at++) {
    const digit = bytes.getUint8(at) - ZERO;
    if (digit < 0 || digit > 9) continue;
    hash = (hash * 10 + digit) | 0;
    digits++;
  }
  return hash % BUCKETS;
}

function writeNumber(page: Page, value: number, delimiter: number): void {
  let end = page.used + 1;
  for (let rest = value; rest >= 10; rest = (rest / 10) | 0) end++;
  page.bytes.setUint8(end, delimiter);
  for (let at = end - 1, rest = value; at >= page.used; at--, rest = (rest / 10) | 0)
    page.bytes.setUint8(at, ZERO + (rest % 10));
  page.used = end + 1;
}

/** For a line this is several times quicker than a call to `Buffer.copy`. */
function writeLine(page: Page, bytes: DataView, start: number, end: number): void {
  const { bytes: target } = page;
  let from = start;
  let to = page.used;
  for (; from + 4 <= end; from += 4, to += 4) target.setInt32(to, bytes.getInt32(from, true), true);
  for (; from < end; from++, to++) target.setUint8(to, bytes.getUint8(from));
  target.setUint8(to, LF);
  page.used = to + 1;
}

export class Batch {
  private readonly parts = new Map<string, OpenPart>();
  private readonly sparePages: Page[] = [];
  private size = 0;
  private limit = FIRST_BYTES;
  /** How many lines were ever added. */
  lines = 0;

  get isFull(): boolean {
    return this.size >= this.limit;
  }

  takerFor(part: Part, file: number): LineTaker {
    const key = JSON.stringify(part);
    const { buckets } = this.parts.get(key) ?? { buckets: new Array<Page[]>(BUCKETS) };
    this.parts.set(key, { ...part, buckets });
    const delimiter = part.form.delimiter.charCodeAt(0);
    const dateAt = part.form.positions[HEADERS.indexOf('fecha_proceso')] ?? 0;
    return (line, bytes, start, end) => {
      const bucket = bucketOf(bytes, start, end, delimiter, dateAt);
      const page = this.roomIn((buckets[bucket] ??= []), end - start + LONGEST_PREFIX);
      writeNumber(page, bucket, delimiter);
      writeNumber(page, file, delimiter);
      writeNumber(page, line, delimiter);
      writeLine(page, bytes, start, end);
      this.lines++;
    };
  }

  /** Empties the batch into a file for each part, named after `stem`. */
  async writeTo(stem: string): Promise<(Part & { path: string })[]> {
    const written: (Part & { path: string })[] = [];
    for (const { buckets, ...part } of this.parts.values()) {
      const pages = buckets.flatMap((own) => own.splice(0));
      if (!pages.length) continue;
      const path = `${stem}-${written.length}`;
      await writePages(path, pages);
      written.push({ ...part, path });
      this.sparePages.push(...pages.filter(({ bytes }) => bytes.byteLength === PAGE_BYTES));
    }
    [this.size, this.limit] = [0, Math.min(2 * this.limit, MOST_BYTES)];
    return written;
  }

  private roomIn(pages: Page[], size: number): Page {
    const last = pages[pages.length - 1];
    if (last && last.used + size <= last.bytes.byteLength) return last;
    const spare = size <= PAGE_BYTES ? this.sparePages.pop() : undefined;
    const page = {
      bytes: spare?.bytes ?? new DataView(Buffer.allocUnsafeSlow(Math.max(size, PAGE_BYTES)).buffer),
      used: 0,
    };
    this.size += page.bytes.byteLength;
    pages.push(page);
    return page;
  }
}

async function writePages(path: string, pages: readonly Page[]): Promise<void> {
  try {
    const file = await open(path, 'w');
    const pieces = pages.map(({ bytes, used }) => new Uint8Array(bytes.buffer, 0, used));
    const { bytesWritten } = await file.writev(pieces).finally(() => file.close());
    // A disk that fills up takes what it has room for, and says no more.
    if (bytesWritten < pages.reduce((sum, { used }) => sum + used, 0)) throw new Error('No space left on device');
  } catch (error) {
    throw explained(error, 'temp_unwritable', path);
  }
}
