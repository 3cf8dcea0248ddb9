// A list's decimal mark and date order, settled as an input's are.
import type { List } from '../../../../shared/catalogue/choices';
import { TamizError } from '../../../../shared/errors';
import type { Notation } from '../../../../shared/parsing/cells';
import { FIELD } from '../../../../shared/parsing/fields';
import { DateEvidence, DecimalEvidence, type Occurrence } from '../../read/evidence/evidence';
import type { ListEntry, ReadList } from './list-file';
import type { ListPart } from './list-values';
import { settleDates, settleDecimal } from '../notation/notation';

function occurrencesIn(entries: readonly ListEntry[], at: number, withNumbers: boolean): Occurrence[] {
  const seen = new Map<string, Occurrence>();
  for (const { cells, line, numbers } of entries) {
    const text = cells[at] ?? '';
    if (!/\d[-/.,]|[.,]\d/.test(text) || (numbers.includes(at) && !withNumbers)) continue;
    const occurrence = seen.get(text) ?? { text, line: Number(line.split(':').at(-1)), count: 0 };
    seen.set(text, { ...occurrence, count: occurrence.count + 1 });
  }
  return [...seen.values()];
}

/** The input's question, with the list's own setting as the answer. */
function asked<T>(id: string, key: 'decimal' | 'date_order', choices: string, settle: () => T): T {
  try {
    return settle();
  } catch (error) {
    if (!(error instanceof TamizError)) throw error;
    throw new TamizError('list_notation', { ...error.params, setting: key, key: `lists.${id}.${key}`, choices });
  }
}

const saysNothing = ({ leader, ambiguous, conflict }: DateEvidence | DecimalEvidence): boolean =>
  !leader && !ambiguous && !conflict;

/** An own rule may read the list's further columns as numbers or dates, so those decide where the others say nothing. */
export function notationOf(
  id: string,
  list: List,
  parts: readonly ListPart[],
  { file, entries, hasCommas }: ReadList,
): Notation {
  const [dates, decimals] = [new DateEvidence(), new DecimalEvidence()];
  const further = { dates: new DateEvidence(), decimals: new DecimalEvidence() };
  for (const [at, { part, field }] of parts.entries()) {
    const isFurther = part.startsWith('column');
    for (const occurrence of occurrencesIn(entries, at, isFurther)) {
      if (isFurther || field?.kind === 'date') (isFurther ? further.dates : dates).see(occurrence);
      if (isFurther || field?.kind === 'amount')
        (isFurther ? further.decimals : decimals).see(FIELD.cantidad, occurrence);
    }
  }
  // The input's notices would name its own settings. A cell that does not fit is named as a fault.
  const told = { ...file, hasCommas, notices: [] };
  const dateOrder = list.date_order ?? (saysNothing(dates) ? further.dates.leader : null) ?? null;
  return {
    decimal:
      list.decimal ??
      (saysNothing(decimals) ? further.decimals.leader : null) ??
      asked(id, 'decimal', 'point, comma', () => settleDecimal(told, decimals)),
    ...asked(id, 'date_order', 'dmy, mdy, ymd', () =>
      settleDates(told, dates, { date_order: dateOrder, assume: { swapped_dates: false } }),
    ),
    dayNumbers: true,
    countryNames: true,
  };
}
