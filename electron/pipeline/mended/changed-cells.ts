// Which cells of a mended sheet someone really changed, and to what.
import { faultedHeaders } from '../../../shared/catalogue/faults';
import type { Message } from '../../../shared/messages';
import type { Notation } from '../../../shared/parsing/cells';
import { FIELDS, isText, type Field } from '../../../shared/parsing/fields';
import type { Settings } from '../../../shared/settings/schema';
import type { Dataset } from '../dataset/dataset';
import { byNotation } from '../dataset/rows/loaded-file';
import { readCells } from '../dataset/notation/read-cells';
import { bare } from '../read/header/saved-view';
import type { Pair } from './pairs';
import { differenceOf, type Difference } from './respelling';

/** Excel may have saved the sheet in either. */
const READINGS: readonly Notation[] = [
  { decimal: 'point', dateOrder: 'dmy', dayNumbers: true },
  { decimal: 'comma', dateOrder: 'mdy', dayNumbers: true },
];

export interface ChangedCell {
  field: Field;
  /** Or why it cannot be taken. */
  to: string | null | Message;
}

/** What the sheet's cells say about its notation: for each of `READINGS`, 1 if some cell fits that one alone. */
type Support = Record<'date' | 'amount', number[]>;

type Value = string | null | undefined;

interface Candidate {
  pair: Pair;
  field: Field;
  text: string;
  /** For a date or an amount, one for each of `READINGS`. */
  values: Value[];
  /** The input's, now. */
  current: Value;
  /** What a person's own text would mean in the input. */
  typedAsInput: Value;
  difference: Difference;
}

/**
 * The texts that are no change in this cell: the input's now, and what the sheet showed or may have shown.
 * A correction that it showed, and that the input lacks now, is a change.
 */
function oldTexts({ row, original, shown }: Pair, at: number): string[] {
  const [current, first] = [row.cells[at] ?? '', original[at] ?? ''];
  if (current === first) return [current];
  return [current, typeof shown === 'string' ? first : (shown[at] ?? '')];
}

const isFaulted = ({ row }: Pair, { header }: Field, settings: Settings): boolean =>
  row.reasons.some(({ rule, field }) => faultedHeaders(settings, rule, field).includes(header));

/** Every cell of one column whose text differs. What they show of the sheet's notation is added to `support`. */
async function candidatesIn(
  dataset: Dataset,
  pairs: readonly Pair[],
  field: Field,
  support: Support,
): Promise<Candidate[]> {
  const { database, settings } = dataset;
  const at = FIELDS.indexOf(field);
  const textOf = ({ sheet }: Pair): string => sheet.cells[at] ?? '';
  const differing = pairs.filter((pair) => !oldTexts(pair, at).map(bare).includes(textOf(pair)));
  const readings: Map<string, string | null>[] = [];
  for (const notation of isText(field) ? [] : READINGS)
    readings.push(await readCells(database, field, differing.map(textOf), notation));

  const candidates: Candidate[] = [];
  for (const [notation, own] of byNotation(differing.map((pair) => ({ pair, notation: pair.file.notation })))) {
    const texts = own.flatMap(({ pair }) => [...oldTexts(pair, at), textOf(pair)]);
    const inFile = await readCells(database, field, texts, notation);
    for (const { pair } of own) {
      const [text, olds] = [textOf(pair), oldTexts(pair, at)];
      const values = (isText(field) ? [inFile] : readings).map((reading) => reading.get(text));
      const current = inFile.get(olds[0] ?? '');
      const isNumber = pair.sheet.numbers.includes(at);
      const isTyped = pair.sheet.isInWorkbook && !isNumber;
      // Where Excel has respelled a cell, the reading that gives its old value is the sheet's.
      const isKnown = !isTyped && !!current && values.includes(current);
      const fitting = values.map((value) => !!value && (!isKnown || value === current));
      if (!isText(field) && !isNumber && fitting.filter(Boolean).length === 1)
        support[field.kind === 'date' ? 'date' : 'amount'][fitting.indexOf(true)] = 1;

      const differences = olds.map((old) =>
        differenceOf(
          field,
          { text: bare(old), values: [inFile.get(old)] },
          { text, values },
          isFaulted(pair, field, settings),
        ),
      );
      const mildest = (['respelled', 'doubtful'] as const).find((kind) => !isTyped && differences.includes(kind));
      const typedAsInput = isTyped ? inFile.get(text) : undefined;
      candidates.push({ pair, field, text, values, current, typedAsInput, difference: mildest ?? 'edited' });
    }
  }
  return candidates;
}

function newValue(
  { pair, field, text, values, typedAsInput, difference }: Candidate,
  support: Support,
  { input }: Settings,
): ChangedCell['to'] {
  const params = { value: text, column: field.header };
  if (difference === 'doubtful') return { code: 'mended_doubtful', params };
  if (isText(field) || !text) return text || null;
  const [first, second] = values;
  if (!first || !second || first === second) return first ?? second ?? { code: 'mended_unreadable', params };
  if (pair.sheet.numbers.includes(FIELDS.indexOf(field))) return first;
  const [forFirst = 0, forSecond = 0] = support[field.kind === 'date' ? 'date' : 'amount'];
  const ambiguous: Message = { code: 'mended_ambiguous', params };
  if (!forFirst !== !forSecond) {
    const supported = forFirst ? first : second;
    // One edit in another notation does not prove that the next is not in that of the cells around it.
    return typedAsInput && typedAsInput !== supported ? ambiguous : supported;
  }
  const chosen = field.kind === 'date' ? input.date_order : input.decimal;
  if (!forFirst && chosen && chosen !== 'ymd') return chosen === 'dmy' || chosen === 'point' ? first : second;
  return ambiguous;
}

/** `support` is added to: it should start with what is known of the cells that did not change. */
export async function changedCells(
  dataset: Dataset,
  pairs: readonly Pair[],
  support: Support,
): Promise<Map<Pair, ChangedCell[]>> {
  const columns: Candidate[][] = [];
  for (const field of FIELDS) columns.push(await candidatesIn(dataset, pairs, field, support));
  const changed = new Map<Pair, ChangedCell[]>();
  for (const candidate of columns.flat().filter(({ difference }) => difference !== 'respelled')) {
    const { pair, field, values, current } = candidate;
    const to = newValue(candidate, support, dataset.settings);
    const isSameValue = !!current && (isText(field) ? values[0] : to) === current;
    if (!isSameValue) changed.set(pair, [...(changed.get(pair) ?? []), { field, to }]);
  }
  return changed;
}
