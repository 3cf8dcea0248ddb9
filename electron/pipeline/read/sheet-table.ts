import { TamizError } from '../../../shared/errors';
import type { Notice } from '../../../shared/messages';
import { FIELDS } from '../../../shared/parsing/fields';
import type { SheetRow } from '../sheets/book';
import { heldSheets } from '../sheets/held-sheets';
import { mergeFiller } from '../sheets/merges';
import { xlsxSheets } from '../sheets/xlsx-sheets';
import { isOverlong } from '../sources/limits';
import type { Source } from '../sources/source';
import { chooseSheets, namesOf } from './header/choose-sheets';
import { FEWEST_HEADINGS, headerOf } from './header/find-header';
import { isProse } from './lines/line-kinds';
import type { FileRecord } from './lines/file-record';
import { HEADER_SEARCH_LINES, type ReadOptions } from './header/read-options';
import { rowsBelow, type Sorter, type Table } from './table';

/** `onSheets` hears the names first, so that a choice can be offered even when opening fails. */
export async function openSheetTable(
  source: Source,
  container: 'xlsx' | 'spreadsheet' | 'markup',
  options: ReadOptions,
  onSheets?: (names: string[]) => void,
): Promise<Table> {
  const { path, name: file } = source;
  const sheets = await (container === 'xlsx'
    ? xlsxSheets(source)
    : heldSheets(source, container === 'markup', options.encoding));
  onSheets?.(sheets.map(({ name }) => name));
  const { chosen, others } = await chooseSheets(sheets, options, path);
  const [first] = chosen;
  if (!first?.header) throw new TamizError('input_empty', { path });
  const headerLine = first.header.line;

  // Cells keep their columns in a sheet, so no row is too short or too long.
  const width = chosen.flatMap(({ head }) => head).reduce((widest, { cells }) => Math.max(widest, cells.length), 0);
  const aligned = (cells: string[]): string[] => Array.from({ length: width }, (_, at) => cells[at] ?? '');
  const toRecord = ({ line, cells, numbers }: SheetRow, linesBefore = 0): FileRecord => {
    const raw = cells.join('\t');
    if (isOverlong(raw)) throw new TamizError('record_too_large', { path, line });
    const beyond = cells.length > width ? cells.slice(width).filter(Boolean) : undefined;
    return { line: linesBefore + line, cells: aligned(cells), beyond, raw, numbers };
  };
  let hasPadded = false;

  function push(sorter: Sorter, own: SheetRow, fill: ReturnType<typeof mergeFiller>, linesBefore: number): void {
    const line = linesBefore + own.line;
    const used = sorter.layout.positions.slice(0, FIELDS.length);
    const amounts = used.filter((_, at) => FIELDS[at]?.kind === 'amount');
    const isSum = own.sums.some((column) => amounts.includes(column));
    if (line > headerLine && !isSum && own.unsaved.some((column) => used.includes(column)))
      throw new TamizError('formula_unsaved', { path, line: own.line });
    hasPadded ||= own.padded.some((column) => used.includes(column));
    const { row, filled } = fill(own);
    const isFilled =
      line > headerLine && filled.some((column) => used.includes(column)) && sorter.assumed.make('merged_cells', line);
    // An amount that several rows share would count once for each.
    if (isFilled) for (const column of filled) if (amounts.includes(column)) row.cells[column] = '';
    sorter.push({ ...toRecord(isFilled ? row : own, linesBefore), isSum });
  }

  const readAll: Table['readAll'] = async (sorter, { onRead }) => {
    const notices: Notice[] = container === 'xlsx' ? [] : [{ code: 'read_as_spreadsheet', params: { file } }];
    let [lastLine, filledLines] = [0, 0];
    for (const [at, { sheet }] of chosen.entries()) {
      const [linesBefore, fill] = [lastLine, mergeFiller(await sheet.merges())];
      if (at) notices.push({ code: 'next_sheets', params: { file, sheet: sheet.name, line: linesBefore + 1 } });
      for await (const [rows, fraction] of sheet.rows()) {
        for (const row of rows) push(sorter, row, fill, linesBefore);
        filledLines += rows.length;
        lastLine = linesBefore + (rows.at(-1)?.line ?? lastLine - linesBefore);
        await onRead((at + fraction) / chosen.length);
      }
    }
    sorter.ledger.total = lastLine;
    sorter.ledger.blank += lastLine - filledLines;
    const pages = sheets.flatMap(({ page }) => page ?? []);
    for (const text of pages.flatMap(({ above, below }) => [...above, ...below]))
      sorter.ledger.skip(null, 'outside', text);
    const hiddenTexts = pages.reduce((sum, page) => sum + page.hiddenTexts, 0);
    if (hiddenTexts) notices.push({ code: 'hidden_text', params: { file, count: hiddenTexts } });
    if (pages.some(({ isCut }) => isCut)) notices.push({ code: 'page_cut_short', params: { file } });
    if (hasPadded) notices.push({ code: 'zeros_from_format', params: { file } });
    if (others.length)
      notices.push({ code: 'sheets_ignored', params: { file, sheet: namesOf(chosen), others: namesOf(others) } });
    return notices;
  };
  const head = first.head.map((row) => toRecord(row));
  const holdsOnlyText = ({ head: rows }: (typeof chosen)[number]): boolean =>
    rows.length < HEADER_SEARCH_LINES && rows.every(({ cells }) => isProse(cells.join('\t')));
  return {
    source,
    encoding: null,
    delimiter: null,
    isWorkbook: !first.sheet.page,
    sheets: sheets.map(({ name }) => name),
    sheet: first.sheet.name,
    headerLine,
    header: headerOf(
      { ...first.header, cells: aligned(first.header.cells) },
      options.columns,
      rowsBelow(head, headerLine),
    ),
    isProse: first.header.score < FEWEST_HEADINGS && [...chosen, ...others].every(holdsOnlyText),
    head,
    readAll,
  };
}
