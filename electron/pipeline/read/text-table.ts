import { HEADERS } from '../../../shared/catalogue/fields';
import { TamizError } from '../../../shared/errors';
import type { Notice } from '../../../shared/messages';
import type { Settings } from '../../../shared/settings/schema';
import { readBytes, refuseMarkup, type Container } from './container';
import { createDecoder, detectEncoding, looksGarbled, type DecodingSigns } from './encoding';
import { headerScore, matchHeader } from './header';
import { MAX_COLUMNS, MAX_RECORD_BYTES } from './limits';
import { readLines } from './lines';
import { RecordJoiner } from './record-joiner';
import type { FileRecord } from './row-sorter';
import type { Source } from './sources';
import { DELIMITERS, fieldSplitter } from './split-fields';
import { HEADER_SEARCH_LINES, type Table } from './table';

type Options = Settings['input'];

/** A heading may be wrapped over lines inside its quotes. */
const TALLEST_HEADER = 20;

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

export async function openTextTable(
  source: Source,
  container: Container,
  start: Buffer,
  options: Options,
): Promise<Table> {
  const { path, name: file } = source;
  const encoding = options.encoding ?? detectEncoding(start);
  const open = async (signs: DecodingSigns, onRead?: (fraction: number) => void): Promise<AsyncGenerator<string[]>> =>
    readLines(readBytes(source, container, onRead), await createDecoder(encoding, !!options.encoding, signs), path);

  const wanted = (options.header_line ?? 0) + HEADER_SEARCH_LINES;
  const lines: string[] = [];
  let size = 0;
  for await (const batch of await open({ mixed: false, doubtful: false })) {
    for (const line of batch.slice(0, wanted - lines.length)) size += lines[lines.push(line) - 1]?.length ?? 0;
    if (lines.length >= wanted || size > 4 * MAX_RECORD_BYTES) break;
  }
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
  for (const line of lines) joiner.push(unpadded(line));
  joiner.finish();

  const readAll: Table['readAll'] = async (sorter, _, onRead) => {
    const signs = { mixed: false, doubtful: false };
    const records = new RecordJoiner({
      path,
      delimiter,
      fits: (row) => sorter.fits(row),
      onRecord: (record) => sorter.push(record),
    });
    let fraction = 0;
    for await (const batch of await open(signs, (read) => (fraction = read))) {
      for (const line of batch) records.push(unpadded(line));
      signs.doubtful ||= batch.some(looksGarbled);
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
    isPadded: !!padding,
    head,
    readAll,
  };
}
