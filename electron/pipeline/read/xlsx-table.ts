import { HEADERS } from '../../../shared/parsing/fields';
import { TamizError } from '../../../shared/errors';
import type { Notice } from '../../../shared/messages';
import type { Settings } from '../../../shared/settings/schema';
import { headerScore, matchHeader, sameHeading } from './header';
import { isOverlong, MAX_COLUMNS } from './limits';
import type { FileRecord } from './row-sorter';
import type { Source } from './sources';
import { HEADER_SEARCH_LINES, type Table } from './table';
import { openArchive, type Archive, type Attributes } from './xlsx-archive';
import { readWorkbook, unescapeText, type Workbook } from './xlsx-workbook';

type Options = Settings['input'];
type Sheet = Workbook['sheets'][number];
type SheetRecord = FileRecord & { cells: string[]; numbers: number[] };

const columnOf = (reference: string): number =>
  [...reference.replace(/\d+/, '')].reduce((index, letter) => index * 26 + letter.charCodeAt(0) - 64, 0) - 1;

async function* readSheet(
  archive: Archive,
  book: Workbook,
  sheet: Sheet,
  path: string,
): AsyncGenerator<[SheetRecord[], number]> {
  const ready: SheetRecord[] = [];
  let row: SheetRecord = { line: 0, cells: [], raw: '', numbers: [] };
  let cell: Attributes = {};
  let column = -1;
  let value = '';
  const closeCell = (): void => {
    if (!value) return;
    if (column >= MAX_COLUMNS) throw new TamizError('too_many_columns', { path, count: column + 1 });
    while (row.cells.length < column) row.cells.push('');
    const { t: type = 'n', s: style = '0' } = cell;
    if (type === 'n') row.numbers.push(column);
    if (type === 'n') row.cells[column] = book.showNumber(value, Number(style));
    else if (type === 's') row.cells[column] = book.texts[Number(value)] ?? '';
    else row.cells[column] = type === 'b' ? String(value === '1').toUpperCase() : unescapeText(value);
  };
  const fractions = archive.parse(sheet.part, {
    open(tag, attributes) {
      if (tag === 'row')
        [row, column] = [{ line: Number(attributes.r ?? row.line + 1), cells: [], raw: '', numbers: [] }, -1];
      if (tag === 'c') [cell, value, column] = [attributes, '', attributes.r ? columnOf(attributes.r) : column + 1];
    },
    close(tag, text) {
      if (tag === 'v' || tag === 't') value += text;
      if (tag === 'c') closeCell();
      if (tag !== 'row' || !row.cells.length) return;
      row.raw = row.cells.join('\t');
      if (isOverlong(row.raw)) throw new TamizError('record_too_large', { path, line: row.line });
      ready.push(row);
    },
  });
  for await (const fraction of fractions) yield [ready.splice(0), fraction];
}

interface Survey {
  sheet: Sheet;
  head: SheetRecord[];
  header: SheetRecord | undefined;
  score: number;
}

async function survey(archive: Archive, book: Workbook, sheet: Sheet, path: string, options: Options): Promise<Survey> {
  const head: SheetRecord[] = [];
  for await (const [records] of readSheet(archive, book, sheet, path)) {
    if (head.push(...records) >= (options.header_line ?? 0) + HEADER_SEARCH_LINES) break;
  }
  const best: Survey = { sheet, head, header: undefined, score: -1 };
  for (const record of head.filter(({ line }) => line === (options.header_line ?? line))) {
    const named = headerScore(record.cells, options.columns);
    const score = named >= 3 ? named : Math.min(record.cells.filter(Boolean).length, HEADERS.length) / 10;
    if (score > best.score) [best.header, best.score] = [record, score];
    if (score === HEADERS.length) break;
  }
  return best;
}

function chosenSheet({ sheets }: Workbook, wanted: string, path: string): Sheet {
  const sheet =
    sheets.find(({ name }) => name === wanted) ??
    sheets.find(({ name }) => sameHeading(name, wanted)) ??
    sheets[Number(wanted) - 1];
  if (!sheet)
    throw new TamizError('sheet_missing', { path, sheet: wanted, sheets: sheets.map(({ name }) => name).join(', ') });
  return sheet;
}

/** `onSheets` hears the names first, so that a choice can be offered even when opening fails. */
export async function openXlsxTable(
  source: Source,
  options: Options,
  onSheets?: (names: string[]) => void,
): Promise<Table> {
  const { path } = source;
  const archive = await openArchive(source);
  const surveys: Survey[] = [];
  let book: Workbook;
  try {
    book = await readWorkbook(archive, path);
    onSheets?.(book.sheets.map(({ name }) => name));
    for (const sheet of options.sheet ? [chosenSheet(book, options.sheet, path)] : book.sheets) {
      surveys.push(await survey(archive, book, sheet, path, options));
    }
  } finally {
    archive.close();
  }
  const complete = surveys.filter(({ score }) => score === HEADERS.length);
  const visible = complete.filter(({ sheet }) => !sheet.hidden);
  const names = (list: Survey[]): string => list.map(({ sheet }) => sheet.name).join(', ');
  if (visible.length > 1) throw new TamizError('sheet_ambiguous', { path, sheets: names(visible) });
  const chosen = visible[0] ?? surveys.toSorted((a, b) => b.score - a.score)[0];
  if (!chosen?.header) throw new TamizError('input_empty', { path });
  const { sheet, header: headerRow } = chosen;

  // Cells keep their columns in a sheet, so no row is too short or too long.
  const width = chosen.head.reduce((widest, { cells }) => Math.max(widest, cells.length), 0);
  const aligned = (cells: string[]): string[] => Array.from({ length: width }, (_, at) => cells[at] ?? '');
  const header = matchHeader(aligned(headerRow.cells), options.columns);
  const toRecord = (record: SheetRecord): FileRecord => ({ ...record, cells: aligned(record.cells) });

  const readAll: Table['readAll'] = async (sorter, { onRead }) => {
    const again = await openArchive(source);
    try {
      for await (const [records, fraction] of readSheet(again, book, sheet, path)) {
        for (const record of records) sorter.push(toRecord(record));
        await onRead(fraction);
      }
    } finally {
      again.close();
    }
    const others = surveys.filter((other) => other !== chosen && other.head.length);
    const notice: Notice = {
      code: 'sheets_ignored',
      params: { file: source.name, sheet: sheet.name, others: names(others) },
    };
    return others.length ? [notice] : [];
  };
  return {
    source,
    container: 'xlsx',
    encoding: null,
    delimiter: null,
    sheets: book.sheets.map(({ name }) => name),
    sheet: sheet.name,
    headerLine: headerRow.line,
    header,
    head: chosen.head.map(toRecord),
    readAll,
  };
}
