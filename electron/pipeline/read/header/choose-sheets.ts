// Which of a workbook's sheets hold the deliveries.
import { TamizError } from '../../../../shared/errors';
import { HEADERS } from '../../../../shared/parsing/fields';
import type { Sheet, SheetRow } from '../../sheets/book';
import { findHeader, headerOf, type Candidate } from './find-header';
import { matchHeader, positionsOf, sameHeading } from './header';
import { isPageMark, isPlausibleRow } from '../lines/line-kinds';
import { HEADER_SEARCH_LINES, type ReadOptions } from './read-options';

/** The value of `input.sheet` for every visible sheet that holds deliveries. No sheet can have this name. */
const ALL_SHEETS = '*';

/** The last rows of an .xls and of an .xlsx sheet. */
const FULL_SHEETS = [2 ** 16, 2 ** 20];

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

/** As against a title or headings, whatever the form of its dates and countries. */
const mayBeRow = (cells: readonly string[]): boolean =>
  cells.filter(Boolean).length >= HEADERS.length - 3 && cells.filter((cell) => /\d/.test(cell)).length >= 3;

/** Whether most of a sheet's first rows fit the header of another. */
function fitsUnder({ head }: Surveyed, { header, head: rows }: Surveyed, options: ReadOptions): boolean {
  if (!header) return false;
  const { candidates } = headerOf(
    header,
    options.columns,
    rows.map(({ cells }) => cells),
  );
  const wide = head.filter(({ cells }) => mayBeRow(cells));
  const fits = wide.filter(({ cells }) =>
    isPlausibleRow(HEADERS.map((name) => cells[candidates[name][0] ?? -1] ?? '')),
  );
  return fits.length * 2 > wide.length;
}

/** `Entregas (2)` and `Entregas cont.` have the stem of `Entregas`. */
const stemOf = ({ name }: Sheet): string =>
  name.toLowerCase().replace(/[\s_.-]*\(?(?:\d+|\bcont(?:inuaci[oó]n|inued|\.)?\s*\d*)\)?$/, '');

async function isFull(sheet: Sheet): Promise<boolean> {
  let last = 0;
  for await (const [rows] of sheet.rows()) last = rows.at(-1)?.line ?? last;
  return FULL_SHEETS.includes(last);
}

/** It starts with a row, under no title or headings of its own, and its name or a full sheet before it says why. */
async function continues(one: Surveyed, before: Surveyed, start: Surveyed, options: ReadOptions): Promise<boolean> {
  const { sheet, head } = one;
  const hasTitle = sheet.page?.above.some((text) => !isPageMark(text));
  if (sheet.hidden || hasTitle || !mayBeRow(head[0]?.cells ?? [])) return false;
  return fitsUnder(one, start, options) && (stemOf(sheet) === stemOf(before.sheet) || (await isFull(before.sheet)));
}

/** Whether a sheet that is not read seems to hold deliveries all the same. */
function isAlike(one: Surveyed, starts: readonly Surveyed[], options: ReadOptions): boolean {
  const { line, score = 0, cells = [] } = one.header ?? {};
  const isHeadless = line === 0 && cells.filter(Boolean).length >= HEADERS.length;
  return isHeadless || score >= HEADERS.length - 2 || starts.some((start) => fitsUnder(one, start, options));
}

/** The place after the last sheet under whose header it can be read. With headings of its own, it has none. */
function placeFor(one: Surveyed, chosen: readonly Surveyed[], options: ReadOptions, path: string): number {
  const where = `${path} (${one.sheet.name})`;
  const headings = one.head.find(({ cells }) => cells.filter(Boolean).length >= HEADERS.length - 2)?.cells;
  if (headings && !mayBeRow(headings)) positionsOf(matchHeader(headings, options.columns), [], where);
  const at = chosen.findLastIndex((other) => other.header?.line !== 0 && fitsUnder(one, other, options));
  const next = chosen.findIndex(({ header }, place) => place > at && header?.score === HEADERS.length);
  if (at < 0 && !(chosen[0] && fitsUnder(one, chosen[0], options)))
    throw new TamizError('sheet_misfit', { path: where });
  return next < 0 ? chosen.length : next;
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
  const merit = ({ header }: Surveyed): number =>
    header ? header.score * 10 + Math.min(header.cells.filter(Boolean).length, 9) : -1;
  const best = complete.length ? complete : surveys.toSorted((a, b) => merit(b) - merit(a)).slice(0, 1);
  const starts = named === undefined ? best : surveys.slice(0, 1);

  const chosen: Surveyed[] = [];
  const doubtful: Surveyed[] = [];
  let start: Surveyed | undefined;
  for (const one of surveys) {
    const before = chosen.at(-1);
    if (starts.includes(one)) start = one;
    else if (options.assume.next_sheets === false) start = undefined;
    else if (!start || !before || !(await continues(one, before, start, options))) {
      if (!one.sheet.hidden && named === undefined && !options.wanted && isAlike(one, starts, options))
        doubtful.push(one);
      start = undefined;
    }
    if (start) chosen.push(one);
  }
  const holding = surveys.filter((one) => starts.includes(one) || doubtful.includes(one));
  if (holding.length > 1 && !options.sheet) throw new TamizError('sheet_ambiguous', { path, sheets: namesOf(holding) });
  for (const one of doubtful) chosen.splice(placeFor(one, chosen, options, path), 0, one);
  const others = surveys.filter((one) => !chosen.includes(one) && one.head.length);
  const before = sheets.slice(0, named ?? 0).map((sheet): Surveyed => ({ sheet, head: [], header: undefined }));
  return { chosen, others: [...before, ...others] };
}
