import { HEADERS } from '../../../shared/parsing/fields';
import { TamizError } from '../../../shared/errors';
import type { Notice } from '../../../shared/messages';
import { CR, lineAt, readBlocks, type Block } from './lines/blocks';
import { readBytes, refuseJson } from '../sources/container';
import { createDecoder, detectEncoding, type DecodingSigns } from '../sources/encoding';
import { Assumed } from './lines/assumed';
import { FEWEST_HEADINGS, findHeader, headerOf, type Candidate } from './header/find-header';
import { isProse } from './lines/line-kinds';
import { MAX_RECORD_BYTES } from '../sources/limits';
import type { FileRecord } from './lines/file-record';
import type { Source } from '../sources/source';
import { dialectOf, type TextDialect } from './lines/text-dialect';
import { DELIMITERS, fieldSplitter } from './lines/split-fields';
import { HEADER_SEARCH_LINES, type ReadOptions } from './header/read-options';
import { ordinaryRuns, rowsBelow, type Sorter, type Table, type TableListener } from './table';

/** A heading may be wrapped over lines inside its quotes. */
const TALLEST_HEADER = 20;
/** Enough to tell the usual width of a row, and to guess the notation. */
const HEAD_ROWS = 100;

function cellsAt(lines: string[], index: number, delimiter: string): string[] {
  const split = fieldSplitter(delimiter);
  for (let height = 1; height <= TALLEST_HEADER; height++) {
    const cells = split(lines.slice(index, index + height).join('\n'));
    if (cells === 'broken') break;
    if (cells !== 'open') return cells.length === 1 ? (cells[0] ?? '').split(delimiter) : cells;
  }
  return [];
}

/** Each line as each separator would cut it. */
function* readings(
  lines: string[],
  options: ReadOptions,
): Generator<{ line: number; delimiter: string; cells: string[] }> {
  const declared = /^"?sep=(.)"?[,;\s]*$/i.exec(lines[0] ?? '')?.[1];
  const delimiters = options.delimiter ? [options.delimiter] : [...new Set([declared ?? ',', ...DELIMITERS])];
  for (const index of options.header_line ? [options.header_line - 1] : lines.keys())
    for (const delimiter of delimiters.filter((mark, at) => at === 0 || lines[index]?.includes(mark)))
      yield { line: index + 1, delimiter, cells: cellsAt(lines, index, delimiter) };
}

function checkedLine(block: Block, start: number, path: string, line: number): { text: string; next: number } {
  const found = lineAt(block, start);
  if (found.size > MAX_RECORD_BYTES) throw new TamizError('record_too_large', { path, line });
  return found;
}

async function firstLines(blocks: AsyncIterable<Block>, count: number, path: string): Promise<string[]> {
  const lines: string[] = [];
  let size = 0;
  for await (const block of blocks) {
    for (let at = 0; at < block.view.length && lines.length < count;) {
      const { text, next } = checkedLine(block, at, path, lines.length + 1);
      lines.push(text);
      at = next;
    }
    size += block.view.length;
    if (lines.length === count || size > 4 * MAX_RECORD_BYTES) break;
  }
  return lines;
}

type OpenBlocks = (signs: DecodingSigns, onRead?: (fraction: number) => void) => Promise<AsyncGenerator<Block>>;

interface Top {
  lines: string[];
  header: Candidate & { delimiter: string };
}

/** The file's first lines, and the header among them. Fails for a file that is no table of text. */
async function readTop(source: Source, open: OpenBlocks, options: ReadOptions): Promise<Top> {
  const { path } = source;
  const first = async (count: number): Promise<string[]> =>
    firstLines(await open({ mixed: false, doubtful: false }), count, path);
  // Most files start with their header, and are spared the longer search.
  const few = await first(HEAD_ROWS + 1);
  const isAtTop =
    !options.header_line && findHeader(readings(few.slice(0, 1), options), options)?.score === HEADERS.length;
  const lines = isAtTop ? few : await first((options.header_line ?? 0) + HEADER_SEARCH_LINES);
  const header = lines.some((line) => line.trim()) && findHeader(readings(lines, options), options);
  if (!header) throw new TamizError('input_empty', { path });
  const opening = lines.slice(0, 20).join('\n').slice(0, 2000);
  refuseJson(opening, source);
  if (!header.score && /\p{Cc}/u.test(opening.replace(/\s/g, ''))) throw new TamizError('input_binary', { path });
  return { lines, header };
}

/** The first records, and whether they show that the file escapes with backslashes. */
function readHead(
  { lines, header }: Top,
  dialect: TextDialect,
  options: ReadOptions,
): { head: FileRecord[]; escapes: boolean } {
  const head: FileRecord[] = [];
  const assumed = new Assumed(options.assume);
  const joiner = dialect.joinerFor({
    fits: (row) => row.length === header.cells.length,
    assumed,
    push: (record) => head.push(record),
  });
  for (const line of lines.slice(0, header.line + HEAD_ROWS)) joiner.push(dialect.unpadded(line));
  joiner.finish();
  return { head, escapes: assumed.has('backslashes') };
}

interface TextFile {
  path: string;
  open: OpenBlocks;
  dialect: TextDialect;
  headerLine: number;
  escapes: boolean;
}

/** Ordinary lines go to the listener as bytes. Any other is joined into a record for the sorter. */
async function readLines(file: TextFile, sorter: Sorter, { takersOf, onRead }: TableListener): Promise<DecodingSigns> {
  const { path, dialect, headerLine } = file;
  const signs = { mixed: false, doubtful: false };
  const records = dialect.joinerFor(sorter, file.escapes);
  const runAt = ordinaryRuns(sorter, (layout) => takersOf(layout, { delimiter: dialect.delimiter }));

  /** Both return where the next line starts; this one only if there are ordinary lines at `start`. */
  function passOrdinary({ data, view }: Block, start: number): number | undefined {
    const run = dialect.isPadded || records.isOpen || records.nextLine <= headerLine ? undefined : runAt(view, start);
    if (!run) return undefined;
    for (let at = start; at < run.end;) {
      const end = view.indexOf('\n', at);
      run.take(records.nextLine++, data, at, data.getUint8(end - 1) === CR ? end - 1 : end);
      at = end + 1;
    }
    return run.end;
  }
  function passOdd(block: Block, start: number): number {
    const { text, next } = checkedLine(block, start, path, records.nextLine);
    records.push(dialect.unpadded(text));
    return next;
  }

  let fraction = 0;
  for await (const block of await file.open(signs, (read) => (fraction = read))) {
    for (let at = 0; at < block.view.length;) at = passOrdinary(block, at) ?? passOdd(block, at);
    await onRead(fraction);
  }
  records.finish();
  sorter.ledger.total = records.nextLine - 1;
  return signs;
}

export async function openTextTable(
  source: Source,
  container: 'text' | 'gzip',
  start: Buffer,
  options: ReadOptions,
): Promise<Table> {
  const { path, name: file } = source;
  const encoding = options.encoding ?? detectEncoding(start);
  const open: OpenBlocks = async (signs, onRead) =>
    readBlocks(readBytes(source, container, onRead), await createDecoder(encoding, !!options.encoding, signs), signs);
  const top = await readTop(source, open, options);
  const { lines, header } = top;
  const { line: headerLine, delimiter, cells, score } = header;
  const dialect = dialectOf(path, delimiter, lines[headerLine - 1] ?? '');
  const { head, escapes } = readHead(top, dialect, options);
  return {
    source,
    encoding,
    delimiter,
    isWorkbook: false,
    sheets: [],
    sheet: null,
    headerLine,
    header: headerOf({ ...header, cells: cells.map(dialect.unpadded) }, options.columns, rowsBelow(head, headerLine)),
    isProse: score < FEWEST_HEADINGS && lines.length < HEADER_SEARCH_LINES && lines.every(isProse),
    head,
    async readAll(sorter, listener) {
      const signs = await readLines({ path, open, dialect, headerLine, escapes }, sorter, listener);
      const notices: Notice[] = [];
      if (signs.mixed) notices.push({ code: 'encoding_mixed', params: { file } });
      if (signs.doubtful) notices.push({ code: 'encoding_doubtful', params: { file, encoding } });
      return notices;
    },
  };
}
