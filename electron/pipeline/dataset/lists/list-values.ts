// A list's dates and numbers, read by the rules of the input's, and the cells that cannot be.
import { FIRST_DAY, LAST_DAY } from '../../../../shared/catalogue/lists';
import { firstFew, type Message } from '../../../../shared/messages';
import type { Notation } from '../../../../shared/parsing/cells';
import { FIRST_YEAR, LAST_YEAR } from '../../../../shared/parsing/dates';
import { FIELD, type Field } from '../../../../shared/parsing/fields';
import { nothingPattern } from '../../../../shared/parsing/text';
import type { Database } from '../../database/database';
import { whole } from '../../read/evidence/evidence';
import type { ListEntry } from './list-file';
import { readCells, readDates } from '../notation/read-cells';

/** How ERPs write that there is no date. */
const NO_DATE = /^[0./ -]+$/;
/** An end that is all nines, or Excel's number for a day past 2100. */
const NO_END = /9999|^(?:7[3-9]\d{3}|[89]\d{4}|[1-9]\d{5}|[12]\d{6})$/;
const LARGEST_FACTOR = 999_999_999;
/** Further faults are named by their lines alone. */
const [DESCRIBED_FAULTS, NAMED_FAULTS] = [20, 2000];

export interface ListPart {
  /** Its column in the list's table. */
  part: string;
  heading: string;
  /** The input column whose reading it takes; none for plain text. */
  field?: Field | undefined;
  /** For a factor. */
  unit?: string;
}

export interface Fault {
  /** Its entry's place in the list. */
  place: number;
  /** The cell's column, or `validity` for an entry that ends before it starts. */
  part: string;
  unit?: string | undefined;
  about: Message;
}

/** As one text that names each. */
export function faultsMessage(faults: readonly Pick<Fault, 'about'>[]): Message {
  const lines = faults.slice(DESCRIBED_FAULTS).map(({ about }) => String(about.params?.line));
  const rest = firstFew(lines, NAMED_FAULTS - DESCRIBED_FAULTS);
  const more: Message[] = rest ? [{ code: 'list_more_faults', params: { lines: rest } }] : [];
  return [...faults.slice(0, DESCRIBED_FAULTS).map(({ about }) => about), ...more].reduce((first, second) => ({
    code: 'one_then_other',
    params: { first, second },
  }));
}

/** A cell as an ISO date or a plain number, empty where it sets nothing, and undefined where it is faulty. */
function valueFor({ part, unit, field }: ListPart, text: string, value: string | null | undefined): string | undefined {
  if (unit) return value && Number(value) > 0 && Number(value) <= LARGEST_FACTOR ? value : undefined;
  if (field?.kind !== 'date') return value ?? undefined;
  if (!value) return NO_DATE.test(text) || (part === 'valid_to' && NO_END.test(text)) ? '' : undefined;
  const year = parseInt(value, 10);
  if (year >= FIRST_YEAR && year <= LAST_YEAR) return value;
  // Tools also write the first day that they know for "no date", at either end.
  if (year < FIRST_YEAR) return '';
  return part === 'valid_to' ? '' : undefined;
}

async function parseColumn(
  database: Database,
  entries: readonly ListEntry[],
  at: number,
  part: ListPart,
  notation: Notation,
): Promise<Fault[]> {
  const { heading, unit, field = FIELD.cantidad } = part;
  const textOf = ({ cells, numbers }: ListEntry): string =>
    numbers.includes(at) && notation.decimal === 'comma' ? (cells[at] ?? '').replace('.', ',') : (cells[at] ?? '');
  const texts = entries.map(textOf);
  const values = await (field.kind === 'date'
    ? readDates(database, texts, notation)
    : readCells(database, field, texts, notation));
  const nothing = whole(`|${nothingPattern(['null', ...(notation.missing ?? [])])}`);
  const code = field.kind === 'date' ? 'list_date_invalid' : 'list_factor_invalid';
  return entries.flatMap((entry, place): Fault[] => {
    const text = texts[place] ?? '';
    const value = nothing.test(text.trim()) ? '' : valueFor(part, text.trim(), values.get(text));
    entry.cells[at] = value ?? '';
    const about: Message = { code, params: { line: entry.line, heading, value: text } };
    return value === undefined ? [{ place, part: part.part, unit, about }] : [];
  });
}

/** Rewrites the entries' dates in ISO form and their numbers plainly. A faulty cell is left empty. */
export async function parseEntries(
  database: Database,
  entries: readonly ListEntry[],
  parts: readonly ListPart[],
  notation: Notation,
): Promise<Fault[]> {
  const columns: Fault[][] = [];
  for (const [at, part] of parts.entries()) {
    const isParsed = part.field?.kind === 'date' || part.field?.kind === 'amount';
    if (isParsed) columns.push(await parseColumn(database, entries, at, part, notation));
  }
  const [fromAt = -1, toAt = -1] = ['valid_from', 'valid_to'].map((end) => parts.findIndex(({ part }) => part === end));
  const reversed = entries.flatMap(({ cells, line }, place): Fault[] => {
    const [from, to] = [cells[fromAt] || FIRST_DAY, cells[toAt] || LAST_DAY];
    if (from <= to) return [];
    // Either may be the wrong one.
    cells[fromAt] = cells[toAt] = '';
    return [{ place, part: 'validity', about: { code: 'list_dates_reversed', params: { line, from, to } } }];
  });
  return [...columns.flat(), ...reversed].sort((a, b) => a.place - b.place);
}
