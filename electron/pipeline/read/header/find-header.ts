// Where a table's header is, among its first records: on one row, on two, or nowhere.
import { isCountryCode, isCountryName } from '../../../../shared/parsing/countries';
import { byHeader, HEADERS } from '../../../../shared/parsing/fields';
import { MAX_COLUMNS } from '../../sources/limits';
import { headerScore, joinedHeadings, matchHeader, sameHeading, type HeaderMatch, type Mapping } from './header';
import { isPlausibleRow, looksLikeRow } from '../lines/line-kinds';
import type { ReadOptions } from './read-options';

/** With fewer known headings, a line is no header by its words. */
export const FEWEST_HEADINGS = 3;

export interface Candidate {
  /** 0 where the file has no header; `cells` are then its first row. */
  line: number;
  cells: string[];
  /** How many of the nine columns it names. */
  score: number;
}

/** Whatever its dates and countries look like, no header has this many numbers among so few cells. */
function holdsValues(cells: readonly string[]): boolean {
  const numbers = cells.filter((cell) => /^\W*\d[\d.,' -]*$/.test(cell)).length;
  return looksLikeRow(cells) || (cells.length >= HEADERS.length && numbers >= 4 && numbers * 3 > cells.length);
}

/** The first line with all of these headings, which scores as a whole header. Failing that, the first of the widest. */
function findNamedHeader<T extends { line: number; cells: string[] }>(
  records: Iterable<T>,
  wanted: readonly string[],
): (T & Candidate) | undefined {
  const named = wanted.filter((heading) => !/^#\d+$/.test(heading));
  const width = ({ cells }: T): number => cells.filter((cell) => /\p{L}/u.test(cell)).length;
  let widest: T | undefined;
  for (const record of records) {
    const has = (heading: string): boolean =>
      record.cells.slice(0, MAX_COLUMNS).some((cell) => sameHeading(cell, heading));
    if (named.length && named.every(has)) return { ...record, score: HEADERS.length };
    if (width(record) > (widest ? width(widest) : 0)) widest = record;
  }
  return widest && { ...widest, score: 0 };
}

/** The first line that names most columns. With no good one, the first that is as wide as the rows. */
export function findHeader<T extends { line: number; cells: string[] }>(
  records: Iterable<T>,
  { header_line: chosen, columns, wanted }: ReadOptions,
): (T & Candidate) | undefined {
  if (wanted) return findNamedHeader(records, wanted);
  const scored = (record: T, cells = record.cells): T & Candidate => ({
    ...record,
    cells,
    score: headerScore(cells.slice(0, 2 * MAX_COLUMNS), columns),
  });
  const candidates: (T & Candidate)[] = [];
  for (const record of records) {
    if (chosen && record.line !== chosen) continue;
    const candidate = chosen === 0 ? { ...record, score: 0 } : scored(record);
    const above = candidates.findLast(({ line, cells }) => line === record.line - 1 && cells.length > 4);
    const isLower =
      above && candidate.score < HEADERS.length && (above.score || candidate.score) && !looksLikeRow(record.cells);
    const joined = isLower ? scored(record, joinedHeadings(above.cells, record.cells)) : candidate;
    const whole = [candidate, joined].find(({ score }) => score === HEADERS.length);
    if (whole) return chosen === null && holdsValues(whole.cells) ? { ...whole, line: 0 } : whole;
    candidates.push(candidate);
  }
  const filled = ({ cells }: Candidate): number =>
    Math.min(cells.filter((cell) => /[\p{L}\p{N}]/u.test(cell)).length, HEADERS.length);
  const merit = (candidate: Candidate): number =>
    (candidate.score >= FEWEST_HEADINGS ? candidate.score * 10 : 0) + filled(candidate);
  // A file that starts with a row has no header, even where the settings name its columns by that row's cells.
  const best = candidates.reduce<(T & Candidate) | undefined>(
    (one, other) => (!one || merit(other) > merit(one) ? other : one),
    undefined,
  );
  return best && (chosen === 0 || (chosen === null && holdsValues(best.cells))) ? { ...best, line: 0 } : best;
}

function isInUsualOrder(cells: readonly string[]): boolean {
  const country = cells[0]?.trim() ?? '';
  return (
    cells.length === HEADERS.length &&
    (isCountryCode(country.toUpperCase()) || isCountryName(country)) &&
    isPlausibleRow(cells)
  );
}

/** Without a header, columns go by their place: as the settings say, or as the ERP has them if most rows fit that. */
export function headerOf({ line, cells }: Candidate, mapping: Mapping, rows: readonly string[][]): HeaderMatch {
  if (line) return matchHeader(cells, mapping, rows);
  const byFirstRow = matchHeader(cells, mapping).candidates;
  const isUsual = rows.filter(isInUsualOrder).length * 2 > rows.length;
  const places = byHeader(({ header }, at) => {
    const place = mapping[header] ? byFirstRow[header][0] : isUsual ? at : undefined;
    return place === undefined ? null : `#${place + 1}`;
  });
  return matchHeader(
    cells.map((_, at) => `#${at + 1}`),
    places,
  );
}
