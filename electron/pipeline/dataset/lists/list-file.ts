// Reads the wanted columns of a list, with the reader of any input.
import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { basename, resolve } from 'node:path';
import type { List } from '../../../../shared/catalogue/choices';
import { TamizError } from '../../../../shared/errors';
import type { Notice } from '../../../../shared/messages';
import type { ListFile } from '../../../../shared/results';
import type { Settings } from '../../../../shared/settings/schema';
import { positionsOfHeading } from '../../read/header/header';
import { readRecords } from '../../read/named-table';
import { openTable, openUnlessEmpty } from '../../read/open-table';
import type { ReadOptions } from '../../read/header/read-options';
import type { Source } from '../../sources/source';
import { findSources } from '../../sources/sources';

export interface ListEntry {
  /** Its line, after its file's name where the list has several. */
  line: string;
  /** In the order of the wanted headings. */
  cells: string[];
  /** Which of them are a worksheet's numbers. */
  numbers: number[];
}

export interface ReadList {
  file: ListFile;
  sources: Source[];
  entries: ListEntry[];
  hasCommas: boolean;
  notices: Notice[];
}

type Reading = Pick<List, 'sheet' | 'encoding'>;

const optionsFor = ({ sheet, encoding }: Reading, { input }: Settings, wanted: string[]): ReadOptions => ({
  ...input,
  sheet,
  encoding,
  wanted,
  delimiter: null,
  header_line: null,
  assume: { ...input.assume, merged_cells: null, backslashes: null, ragged_rows: null },
});

async function hashOf(sources: readonly Source[]): Promise<{ size: number; sha256: string }> {
  const hash = createHash('sha256');
  let size = 0;
  for (const path of new Set(sources.map((source) => source.path)))
    for await (const chunk of createReadStream(path) as AsyncIterable<Buffer>)
      size += (hash.update(chunk), chunk.length);
  return { size, sha256: hash.digest('hex') };
}

export async function readList(id: string, list: List, wanted: string[], settings: Settings): Promise<ReadList> {
  const notices: Notice[] = [];
  const sources = await findSources([list.path], notices);
  const options = optionsFor(list, settings, wanted);
  const entries: ListEntry[] = [];
  let hasCommas = true;
  for (const source of sources) {
    const { path, name } = source;
    const table = await openUnlessEmpty(source, options);
    if (!table) continue;
    const { headings } = table.header;
    const used = wanted.map((heading) => {
      const [at, other] = positionsOfHeading(headings, heading);
      if (at !== undefined && other === undefined) return at;
      const found = headings.filter(Boolean).join(', ').slice(0, 600);
      throw new TamizError(at === undefined ? 'list_heading_missing' : 'list_heading_repeated', {
        path,
        heading,
        found,
      });
    });
    hasCommas &&= table.delimiter === ',';
    const told = await readRecords(table, options, used, ({ line, cells, numbers = [] }) => {
      if (!cells || cells.slice(headings.length).some((cell) => cell.trim()))
        throw new TamizError('list_malformed', { path, line });
      entries.push({
        line: sources.length > 1 ? `${name}:${line}` : String(line),
        cells: used.map((at) => cells[at] ?? ''),
        numbers: numbers.length ? used.flatMap((at, place) => (numbers.includes(at) ? [place] : [])) : numbers,
      });
    });
    notices.push(...told.filter(({ code }) => code.startsWith('encoding_')));
  }
  const file = { id, name: basename(list.path), path: resolve(list.path), ...(await hashOf(sources)) };
  return { file, sources, entries, hasCommas, notices };
}

/** For choosing a list's columns. */
export async function listHeadings(
  path: string,
  sheet: string | null,
  settings: Settings,
): Promise<{ headings: string[]; sheets: string[]; sheet: string | null }> {
  const [source] = await findSources([path]);
  if (!source) throw new TamizError('folder_empty', { path });
  const table = await openTable(source, optionsFor({ sheet, encoding: null }, settings, []));
  const headings = table.header.headings.map((heading, at, all) =>
    heading && all.indexOf(heading) === all.lastIndexOf(heading) ? heading : `#${at + 1}`,
  );
  return { headings, sheets: table.sheets, sheet: table.sheet };
}
