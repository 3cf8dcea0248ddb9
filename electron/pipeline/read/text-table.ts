import { HEADERS } from '../../../shared/parsing/fields';
import { TamizError } from '../../../shared/errors';
import type { Notice } from '../../../shared/messages';
import type { Settings } from '../../../shared/settings/schema';
import { CR, lineAt, readBlocks, type Block } from './blocks';
import { readBytes, refuseMarkup, type Container } from './container';
import { createDecoder, detectEncoding, type DecodingSigns } from './encoding';
import { headerScore, matchHeader } from './header';
import { MAX_COLUMNS, MAX_RECORD_BYTES } from './limits';
import { RecordJoiner } from './record-joiner';
import type { LineForm } from './ordinary-line';
import type { FileRecord, RowLayout } from './row-sorter';
import type { Source } from './sources';
import { DELIMITERS, fieldSplitter } from './split-fields';
import { HEADER_SEARCH_LINES, type Table } from './table';

type Options = Settings['input'];

/** A heading may be wrapped over lines inside its quotes. */
const TALLEST_HEADER = 20;
/** Enough to tell the usual width of a row, and to guess the notation. */
const HEAD_ROWS = 100;

interface Candidate {
  line: number;
  delimiter: string;
  cells: string[];
  score: number;
}

function cellsAt(lines: string[], index: number, delimiter: string): string[] {
  const split = fieldSplitter(delimiter);
  for (let height = 1; height <= TALLEST_HEADER; height++) {
    const cells = split(lines.slice(index, index + height).join('\n'));
    if (cells === 'broken') break;
    if (cells !== 'open') return cells.length === 1 ? (cells[0] ?? '').split(delimiter) : cells;
  }
  return [];
}

/** The first line that names most columns. With no good one, the first that is as wide as the rows. */
function findHeader(lines: string[], options: Options): Candidate {
  const declared = /^"?sep=(.)"?[,;\s]*$/i.exec(lines[0] ?? '')?.[1];
  const delimiters = options.delimiter ? [options.delimiter] : [...new Set([declared ?? ',', ...DELIMITERS])];
  const indexes = options.header_line ? [options.header_line - 1] : [...lines.keys()];
  const candidates: Candidate[] = [];
  for (const index of indexes) {
    for (const delimiter of delimiters.filter((mark, at) => at === 0 || lines[index]?.includes(mark))) {
      const cells = cellsAt(lines, index, delimiter);
      const candidate = {
        line: index + 1,
        delimiter,
        cells,
        score: headerScore(cells.slice(0, 2 * MAX_COLUMNS), options.columns),
      };
      if (candidate.score === HEADERS.length) return candidate;
      candidates.push(candidate);
    }
  }
  const filled = ({ cells }: Candidate): number =>
    Math.min(cells.filter((cell) => /[\p{L}\p{N}]/u.test(cell)).length, HEADERS.length);
  const merit = (candidate: Candidate): number => (candidate.score >= 3 ? candidate.score * 10 : 0) + filled(candidate);
  return candidates.reduce((best, candidate) => (merit(candidate) > merit(best) ? candidate : best));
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
  container: Container,
  start: Buffer,
  options: Options,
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
    !options.header_line && few.length > 0 && findHeader(few.slice(0, 1), options).score === HEADERS.length;
  const lines = isAtTop ? few : await top((options.header_line ?? 0) + HEADER_SEARCH_LINES);
  if (!lines.some((line) => line.trim())) throw new TamizError('input_empty', { path });
  const opening = lines.slice(0, 20).join('\n').slice(0, 2000);
  refuseMarkup(opening, source);

  const { line: headerLine, delimiter, cells, score } = findHeader(lines, options);
  // Excel, set to another separator, pads every line with that one.
  const padding = DELIMITERS.find(
    (mark) => mark !== delimiter && mark !== '\t' && lines[headerLine - 1]?.endsWith(mark),
  );
  const unpadded = (text: string): string => (padding ? withoutTrailing(text, padding) : text);
  if (!score && /\p{Cc}/u.test(opening.replace(/\s/g, ''))) throw new TamizError('input_binary', { path });
  const head: FileRecord[] = [];
  const joiner = new RecordJoiner({
    path,
    delimiter,
    fits: (row) => row.length === cells.length,
    onRecord: (record) => head.push(record),
  });
  for (const line of lines.slice(0, headerLine + HEAD_ROWS)) joiner.push(unpadded(line));
  joiner.finish();

  const formOf = ({ positions, widths }: RowLayout): LineForm => ({ delimiter, positions, width: widths.at(-1) ?? 0 });
  const readAll: Table['readAll'] = async (sorter, { takersOf, onRead }) => {
    const signs = { mixed: false, doubtful: false };
    const records = new RecordJoiner({
      path,
      delimiter,
      fits: (row) => sorter.fits(row),
      onRecord: (record) => sorter.push(record),
    });
    let [layout, takers] = [sorter.layout, takersOf(formOf(sorter.layout))];
    /** Passes on ordinary lines from `start`, if there are any, and returns where the next line starts. */
    const passOrdinary = ({ data, view }: Block, start: number): number | undefined => {
      if (padding || records.isOpen || records.nextLine <= headerLine) return undefined;
      if (layout !== sorter.layout) [layout, takers] = [sorter.layout, takersOf(formOf(sorter.layout))];
      for (const { pattern, take } of takers) {
        pattern.lastIndex = start;
        if (!pattern.test(view) || pattern.lastIndex - start > MAX_RECORD_BYTES) continue;
        sorter.noteDelivery();
        for (let at = start, end = 0; at < pattern.lastIndex; at = end + 1) {
          end = view.indexOf('\n', at);
          take(records.nextLine++, data, at, data.getUint8(end - 1) === CR ? end - 1 : end);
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
    const notices: Notice[] = [];
    if (signs.mixed) notices.push({ code: 'encoding_mixed', params: { file } });
    if (signs.doubtful) notices.push({ code: 'encoding_doubtful', params: { file, encoding } });
    return notices;
  };
  return {
    source,
    container,
    encoding,
    delimiter,
    sheets: [],
    sheet: null,
    headerLine,
    header: matchHeader(cells.map(unpadded), options.columns),
    head,
    readAll,
  };
}
