// Reading a workbook's own format is the slow part, and no import setting but a page's encoding changes what it gives.
import { promisify } from 'node:util';
import { constants, deflateRaw, inflateRaw } from 'node:zlib';
import type { Source } from '../sources/source';
import type { Merge, Sheet } from './book';
import { linesOf, type LineBlock, type SheetLines } from './sheet-lines';

/** Of their files, which take more room than their packed lines. Further workbooks are read again. */
const MOST_KEPT_BYTES = 2 ** 27;
const [pack, unpack] = [promisify(deflateRaw), promisify(inflateRaw)];

interface PackedLines {
  width: number;
  merges: Merge[];
  blocks: LineBlock[];
}

async function* unpacked({ blocks }: PackedLines): AsyncGenerator<LineBlock> {
  for (const block of blocks) yield { ...block, bytes: await unpack(block.bytes, { chunkSize: 2 ** 18 }) };
}

/** The window's workbooks, from one reading of its input to the next. */
export class KeptWorkbooks {
  private readonly books = new Map<string, Promise<Sheet[]>>();
  /** Every sheet of those, with its lines once it has been read to its end. */
  private readonly lines = new Map<Sheet, PackedLines | undefined>();
  private bytes = 0;

  /** The first is kept whatever its size. */
  open(source: Source, encoding: string | null, read: () => Promise<Sheet[]>): Promise<Sheet[]> {
    const key = JSON.stringify([source.path, source.memberAt, source.stamp, encoding]);
    const known = this.books.get(key);
    if (known || (this.bytes && this.bytes + source.size > MOST_KEPT_BYTES)) return known ?? read();
    const book = read();
    this.books.set(key, book);
    this.bytes += source.size;
    book.then(
      (sheets) => sheets.forEach((sheet) => this.lines.set(sheet, undefined)),
      () => {
        // A file that was locked may open the next time.
        this.books.delete(key);
        this.bytes -= source.size;
      },
    );
    return book;
  }

  async linesOf(sheet: Sheet, width: number): Promise<SheetLines> {
    const kept = this.lines.get(sheet);
    if (kept?.width === width) return { merges: kept.merges, blocks: unpacked(kept) };
    const lines = await linesOf(sheet, width);
    return this.lines.has(sheet) ? { ...lines, blocks: this.keeping(sheet, width, lines) } : lines;
  }

  private async *keeping(sheet: Sheet, width: number, { merges, blocks }: SheetLines): AsyncGenerator<LineBlock> {
    const packing: Promise<LineBlock>[] = [];
    for await (const block of blocks) {
      packing.push(pack(block.bytes, { level: constants.Z_BEST_SPEED }).then((bytes) => ({ ...block, bytes })));
      yield block;
    }
    this.lines.set(sheet, { width, merges, blocks: await Promise.all(packing) });
  }
}
