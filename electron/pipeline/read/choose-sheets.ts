// Which of a workbook's sheets hold the deliveries.
import { TamizError } from '../../../shared/errors';
import { HEADERS } from '../../../shared/parsing/fields';
import type { Sheet, SheetRow } from '../sheets/book';
import { findHeader, headerOf, type Candidate } from './find-header';
import { sameHeading } from './header';
import { isPlausibleRow } from './line-kinds';
import { HEADER_SEARCH_LINES, type ReadOptions } from './table';

/** The value of `input.sheet` for every visible sheet that holds deliveries. No sheet can have this name. */
const ALL_SHEETS = '*';

export interface Surveyed {
  sheet: Sheet;
  head: SheetRow[];
  header: Candidate | undefined;
}

async function survey(sheet: Sheet, options: ReadOptions): Promise<Surveyed> {
  const head: SheetRow[] = [];
  for await (const [rows] of sheet.rows()) {
    if (head.push(...rows) >= (options.header_line ?? 0) + HEADER_SEARCH_LINES) break;
  }
  return { sheet, head, header: findHeader(head, options) };
}

export const namesOf = (sheets: readonly Surveyed[]): string => sheets.map(({ sheet }) => sheet.name).join(', ');

function namedSheet(sheets: readonly Sheet[], wanted: string, path: string): number {
  const places = [
    sheets.findIndex(({ name }) => name === wanted),
    sheets.findIndex(({ name }) => sameHeading(name, wanted)),
    Number(wanted) - 1,
  ];
  const place = places.find((at) => sheets[at]);
  if (place === undefined)
    throw new TamizError('sheet_missing', { path, sheet: wanted, sheets: sheets.map(({ name }) => name).join(', ') });
  return place;
}

/** Whether a sheet has no header, and starts with rows that fit the header of the one before. */
function continues({ sheet, head, header }: Surveyed, before: Surveyed, options: ReadOptions): boolean {
  if (sheet.hidden || !before.header || !head.length || header?.score === HEADERS.length) return false;
  const { candidates } = headerOf(
    before.header,
    options.columns,
    before.head.map(({ cells }) => cells),
  );
  const fits = head.map(({ cells }) => isPlausibleRow(HEADERS.map((name) => cells[candidates[name][0] ?? -1] ?? '')));
  return fits.filter(Boolean).length * 2 > fits.length;
}

/** The sheets to read, in order, and the others that hold anything. */
export async function chooseSheets(
  sheets: readonly Sheet[],
  options: ReadOptions,
  path: string,
): Promise<{ chosen: Surveyed[]; others: Surveyed[] }> {
  const wanted = options.sheet === ALL_SHEETS ? null : options.sheet;
  const named = wanted === null ? undefined : namedSheet(sheets, wanted, path);
  const surveys: Surveyed[] = [];
  for (const sheet of sheets.slice(named)) surveys.push(await survey(sheet, options));

  const complete = surveys.filter(({ sheet, header }) => header?.score === HEADERS.length && !sheet.hidden);
  if (complete.length > 1 && !options.sheet)
    throw new TamizError('sheet_ambiguous', { path, sheets: namesOf(complete) });
  const merit = ({ header }: Surveyed): number =>
    header ? header.score * 10 + Math.min(header.cells.filter(Boolean).length, 9) : -1;
  const best = complete.length ? complete : surveys.toSorted((a, b) => merit(b) - merit(a)).slice(0, 1);
  const starts = named === undefined ? best : surveys.slice(0, 1);

  const chosen: Surveyed[] = [];
  let start: Surveyed | undefined;
  for (const one of surveys) {
    if (starts.includes(one)) start = one;
    else if (!start || options.assume.next_sheets === false || !continues(one, start, options)) start = undefined;
    if (start) chosen.push(one);
  }
  return {
    chosen,
    others: named === undefined ? surveys.filter((one) => !chosen.includes(one) && one.head.length) : [],
  };
}
