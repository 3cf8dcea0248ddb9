// A list's dates and numbers, read by the rules of the input's.
import type { List } from '../../../shared/catalogue/choices';
import { TamizError } from '../../../shared/errors';
import type { Notation } from '../../../shared/parsing/cells';
import { FIELD, type Field } from '../../../shared/parsing/fields';
import { nothingPattern } from '../../../shared/parsing/text';
import type { Database } from '../database/database';
import { DateEvidence, DecimalEvidence, whole, type Sighting } from '../read/evidence';
import type { ListEntry, ReadList } from './list-file';
import { readCells } from './read-cells';

/** How ERPs write that a date has no limit. */
const NO_LIMIT = /9999|^[0./ -]+$|^2958465$|^0001/;
const LARGEST_FACTOR = 999_999_999;

export interface ListPart {
  /** Its column in the list's table. */
  part: string;
  heading: string;
  /** The input column whose reading it takes; none for plain text. */
  field?: Field | undefined;
}

export const isParsed = ({ field }: ListPart): boolean => field?.kind === 'date' || field?.kind === 'amount';

function sightingsIn(entries: readonly ListEntry[], at: number): Sighting[] {
  const seen = new Map<string, Sighting>();
  for (const { cells, line, numbers } of entries) {
    const text = cells[at] ?? '';
    const sighting = seen.get(text) ?? { text, line: Number(line.split(':').at(-1)), count: 0 };
    if (!numbers.includes(at)) seen.set(text, { ...sighting, count: sighting.count + 1 });
  }
  return [...seen.values()];
}

export function notationOf(
  id: string,
  list: List,
  parts: readonly ListPart[],
  { entries, hasCommas }: ReadList,
): Notation {
  const [dates, decimals] = [new DateEvidence(), new DecimalEvidence()];
  parts.forEach((part, at) => {
    for (const sighting of isParsed(part) ? sightingsIn(entries, at) : []) {
      if (part.field?.kind === 'date') dates.see(sighting);
      else decimals.see(FIELD.cantidad, sighting);
    }
  });
  const ask = (key: string, { ambiguous }: DateEvidence | DecimalEvidence, choices: string): never => {
    throw new TamizError('list_notation', {
      line: ambiguous?.line ?? 0,
      value: ambiguous?.text ?? '',
      key: `lists.${id}.${key}`,
      choices,
    });
  };
  return {
    decimal:
      list.decimal ?? decimals.decide(hasCommas ? 'point' : undefined) ?? ask('decimal', decimals, 'point, comma'),
    dateOrder:
      list.date_order ?? dates.decide(dates.allDotted ? 'dmy' : undefined) ?? ask('date_order', dates, 'dmy, mdy'),
    dayNumbers: true,
    countryNames: true,
  };
}

/** Rewrites one column of the entries as ISO dates or plain numbers. A cell that is neither, nor empty, is an error. */
export async function parseColumn(
  database: Database,
  entries: readonly ListEntry[],
  at: number,
  { part, heading, field = FIELD.cantidad }: ListPart,
  notation: Notation,
): Promise<void> {
  const textOf = ({ cells, numbers }: ListEntry): string =>
    numbers.includes(at) && notation.decimal === 'comma' ? (cells[at] ?? '').replace('.', ',') : (cells[at] ?? '');
  const values = await readCells(database, field, entries.map(textOf), notation);
  const nothing = whole(`|${nothingPattern(['null', ...(notation.missing ?? [])])}`);
  for (const entry of entries) {
    const text = textOf(entry);
    const value = values.get(text);
    const isEmpty = !value && (nothing.test(text.trim()) || (field.kind === 'date' && NO_LIMIT.test(text)));
    const isBadFactor = part.startsWith('factor') && !(Number(value) > 0 && Number(value) <= LARGEST_FACTOR);
    if (!isEmpty && (!value || isBadFactor))
      throw new TamizError(field.kind === 'date' ? 'list_date_invalid' : 'list_factor_invalid', {
        line: entry.line,
        heading,
        value: text,
      });
    entry.cells[at] = value ?? '';
  }
}
