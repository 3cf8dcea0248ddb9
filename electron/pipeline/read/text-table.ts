import { HEADERS } from '../../../shared/parsing/fields';
import { TamizError } from '../../../shared/errors';
import type { Notice } from '../../../shared/messages';
import { CR, lineAt, readBlocks, type Block } from './blocks';
import { readBytes, refuseJson } from '../sources/container';
import { createDecoder, detectEncoding, type DecodingSigns } from '../sources/encoding';
import { Assumed } from './assumed';
import { FEWEST_HEADINGS, findHeader, headerOf } from './find-header';
import { isProse } from './line-kinds';
import { backslashSplitter, columnSplitter } from './rescue';
import { MAX_RECORD_BYTES } from '../sources/limits';
import { RecordJoiner } from './record-joiner';
import type { FileRecord } from './row-sorter';
import type { Source } from '../sources/source';
import { DELIMITERS, fieldSplitter } from './split-fields';
import { HEADER_SEARCH_LINES, rowsBelow, type ReadOptions, type Table } from './table';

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

function withoutTrailing(text: string, mark: string): string {
  let end = text.length;
  while (text[end - 1] === mark) end--;
  return text.slice(0, end);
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

export async function openTextTable(
  source: Source,
  container: 'text' | 'gzip',
  start: Buffer,
  options: ReadOptions,
): Promise<Table> {
  const { path, name: file } = source;
  const encoding = options.encoding ?? detectEncoding(start);
  const open = async (signs: DecodingSigns, onRead?: (fraction: number) => void): Promise<AsyncGenerator<Block>> =>
    readBlocks(readBytes(source, container, onRead), await createDecoder(encoding, !!options.encoding, signs), signs);

  const top = async (count: number): Promise<string[]> =>
    firstLines(await open({ mixed: false, doubtful: false }), count, path);
  // Most files start with their header, and are spared the longer search.
  const few = await top(HEAD_ROWS + 1);
  const isAtTop =
    !options.header_line && findHeader(readings(few.slice(0, 1), options), options)?.score === HEADERS.length;
  const lines = isAtTop ? few : await top((options.header_line ?? 0) + HEADER_SEARCH_LINES);
  const found = lines.some((line) => line.trim()) && findHeader(readings(lines, options), options);
  if (!found) throw new TamizError('input_empty', { path });
  const opening = lines.slice(0, 20).join('\n').slice(0, 2000);
  refuseJson(opening, source);

  const { line: headerLine, delimiter, cells, score } = found;
  // Excel, set to another separator, pads every line with that one.
  const padding = DELIMITERS.find(
    (mark) => mark !== delimiter && mark !== '\t' && lines[headerLine - 1]?.endsWith(mark),
  );
  const unpadded = (text: string): string => (padding ? withoutTrailing(text, padding) : text);
  if (!score && /\p{Cc}/u.test(opening.replace(/\s/g, ''))) throw new TamizError('input_binary', { path });
  const [byBackslashes, byColumns] = [backslashSplitter(delimiter), columnSplitter(lines[headerLine - 1] ?? '')];
  const joinerFor = (
    fits: (row: readonly string[]) => boolean,
    assumed: Assumed,
    onRecord: (record: FileRecord) => void,
    escapes = false,
  ): RecordJoiner => {
    const rescue = (text: string, line: number, isRow: boolean): string[] | undefined => {
      // Once a file has shown that it escapes, `\\` is one backslash even on a line that would do without.
      const mayEscape = (!isRow || escapes || assumed.has('backslashes')) && /\\[^N]/.test(text);
      const unescaped = mayEscape ? byBackslashes(text) : undefined;
      if (unescaped && fits(unescaped) && assumed.make('backslashes', line)) return unescaped;
      const aligned = isRow || delimiter !== '|' ? undefined : byColumns(text);
      return aligned && assumed.make('ragged_rows', line) ? aligned : undefined;
    };
    return new RecordJoiner({ path, delimiter, fits, rescue, onRecord });
  };
  const head: FileRecord[] = [];
  const atTop = new Assumed(options.assume);
  const joiner = joinerFor(
    (row) => row.length === cells.length,
    atTop,
    (record) => head.push(record),
  );
  for (const line of lines.slice(0, headerLine + HEAD_ROWS)) joiner.push(unpadded(line));
  joiner.finish();

  const readAll: Table['readAll'] = async (sorter, { takersOf, onRead }) => {
    const signs = { mixed: false, doubtful: false };
    const records = joinerFor(
      (row) => sorter.fits(row),
      sorter.assumed,
      (record) => sorter.push(record),
      atTop.has('backslashes'),
    );
    let [layout, takers] = [sorter.layout, takersOf(sorter.layout, delimiter)];
    /** Passes on ordinary lines from `start`, if there are any, and returns where the next line starts. */
    const passOrdinary = ({ data, view }: Block, start: number): number | undefined => {
      if (padding || records.isOpen || records.nextLine <= headerLine) return undefined;
      if (layout !== sorter.layout) [layout, takers] = [sorter.layout, takersOf(sorter.layout, delimiter)];
      for (const { pattern, take } of takers) {
        pattern.lastIndex = start;
        if (!pattern.test(view) || pattern.lastIndex - start > MAX_RECORD_BYTES) continue;
        sorter.noteDelivery();
        for (let at = start; at < pattern.lastIndex;) {
          const end = view.indexOf('\n', at);
          take(records.nextLine++, data, at, data.getUint8(end - 1) === CR ? end - 1 : end);
          at = end + 1;
        }
        return pattern.lastIndex;
      }
      return undefined;
    };
    const passOdd = (block: Block, start: number): number => {
      const { text, next } = checkedLine(block, start, path, records.nextLine);
      records.push(unpadded(text));
      return next;
    };
    let fraction = 0;
    for await (const block of await open(signs, (read) => (fraction = read))) {
      for (let at = 0; at < block.view.length;) at = passOrdinary(block, at) ?? passOdd(block, at);
      await onRead(fraction);
    }
    records.finish();
    sorter.ledger.total = records.nextLine - 1;
    const notices: Notice[] = [];
    if (signs.mixed) notices.push({ code: 'encoding_mixed', params: { file } });
    if (signs.doubtful) notices.push({ code: 'encoding_doubtful', params: { file, encoding } });
    return notices;
  };
  return {
    source,
    encoding,
    delimiter,
    isWorkbook: false,
    sheets: [],
    sheet: null,
    headerLine,
    header: headerOf({ ...found, cells: cells.map(unpadded) }, options.columns, rowsBelow(head, headerLine)),
    isProse: score < FEWEST_HEADINGS && lines.length < HEADER_SEARCH_LINES && lines.every(isProse),
    head,
    readAll,
  };
}
