import { TamizError } from '../../../shared/errors';
import type { Notice } from '../../../shared/messages';
import type { Sheet } from '../sheets/book';
import { heldSheets } from '../sheets/held-sheets';
import { linesOf } from '../sheets/sheet-lines';
import { xlsxSheets } from '../sheets/xlsx-sheets';
import type { Source } from '../sources/source';
import { chooseSheets, namesOf, type Surveyed } from './header/choose-sheets';
import { FEWEST_HEADINGS, headerOf } from './header/find-header';
import { HEADER_SEARCH_LINES, type ReadOptions } from './header/read-options';
import { isProse } from './lines/line-kinds';
import type { LineLedger } from './lines/line-ledger';
import { aligned, recordOf, SheetPasser } from './sheet-rows';
import { rowsBelow, type Opening, type Table } from './table';

/** Lists the text around the tables of a page as skipped, and says what else the page lacks. */
function pageNotices(file: string, sheets: readonly Sheet[], ledger: LineLedger): Notice[] {
  const pages = sheets.flatMap(({ page }) => page ?? []);
  for (const text of pages.flatMap(({ above, below }) => [...above, ...below])) ledger.skip(null, 'outside', text);
  const count = pages.reduce((sum, page) => sum + page.hiddenTexts, 0);
  const notices: Notice[] = count ? [{ code: 'hidden_text', params: { file, count } }] : [];
  return pages.some(({ isCut }) => isCut) ? [...notices, { code: 'page_cut_short', params: { file } }] : notices;
}

const holdsOnlyText = ({ head }: Surveyed): boolean =>
  head.length < HEADER_SEARCH_LINES && head.every(({ cells }) => isProse(cells.join('\t')));

export async function openSheetTable(
  source: Source,
  container: 'xlsx' | 'spreadsheet' | 'markup',
  options: ReadOptions,
  { onSheets, workbooks }: Opening,
): Promise<Table> {
  const { path, name: file } = source;
  const read = (): Promise<Sheet[]> =>
    container === 'xlsx' ? xlsxSheets(source) : heldSheets(source, container === 'markup', options.encoding);
  const sheets = await (workbooks?.open(source, container === 'markup' ? options.encoding : null, read) ?? read());
  onSheets?.(sheets.map(({ name }) => name));
  const { chosen, others } = await chooseSheets(sheets, options, path);
  const [first] = chosen;
  if (!first?.header) throw new TamizError('input_empty', { path });
  const headerLine = first.header.line;
  const width = chosen.flatMap(({ head }) => head).reduce((widest, { cells }) => Math.max(widest, cells.length), 0);
  const frame = { path, headerLine, width };

  const readAll: Table['readAll'] = async (sorter, { takersOf, onRead }) => {
    const notices: Notice[] = container === 'xlsx' ? [] : [{ code: 'read_as_spreadsheet', params: { file } }];
    const passer = new SheetPasser(frame, sorter, takersOf);
    for (const [at, { sheet }] of chosen.entries()) {
      if (at) notices.push({ code: 'next_sheets', params: { file, sheet: sheet.name, line: passer.lastLine + 1 } });
      const lines = await (workbooks?.linesOf(sheet, width) ?? linesOf(sheet, width));
      await passer.pass(lines, (fraction) => onRead((at + fraction) / chosen.length));
    }
    notices.push(...pageNotices(file, sheets, sorter.ledger));
    if (passer.hasPadded) notices.push({ code: 'zeros_from_format', params: { file } });
    if (others.length)
      notices.push({ code: 'sheets_ignored', params: { file, sheet: namesOf(chosen), others: namesOf(others) } });
    return notices;
  };
  const head = first.head.map((row) => recordOf(frame, row));
  const headings = { ...first.header, cells: aligned(first.header.cells, width) };
  return {
    source,
    encoding: null,
    delimiter: null,
    isWorkbook: !first.sheet.page,
    sheets: sheets.map(({ name }) => name),
    sheet: first.sheet.name,
    headerLine,
    header: headerOf(headings, options.columns, rowsBelow(head, headerLine)),
    isProse: first.header.score < FEWEST_HEADINGS && [...chosen, ...others].every(holdsOnlyText),
    head,
    readAll,
  };
}
