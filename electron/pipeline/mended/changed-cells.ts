// Which cells of a mended sheet someone really changed, and to what.
import type { Message } from '../../../shared/messages';
import type { Notation } from '../../../shared/parsing/cells';
import { FIELDS, isText, type Field } from '../../../shared/parsing/fields';
import type { Dataset } from '../dataset/dataset';
import { byNotation } from '../dataset/loaded-file';
import { readCells } from '../dataset/read-cells';
import type { Pair } from './pairs';
import { bare, isRespelled } from './respelling';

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

interface Candidate {
  pair: Pair;
  field: Field;
  text: string;
  values: (string | null | undefined)[];
}

function newValue(
  { pair, field, text, values }: Candidate,
  support: Support,
  { settings }: Dataset,
): ChangedCell['to'] {
  if (isText(field) || !text) return text || null;
  const [first, second] = values;
  if (!first || !second || first === second)
    return first ?? second ?? { code: 'mended_unreadable', params: { value: text, column: field.header } };
  if (pair.sheet.numbers.includes(FIELDS.indexOf(field))) return first;
  const [forFirst = 0, forSecond = 0] = support[field.kind === 'date' ? 'date' : 'amount'];
  if (!forFirst !== !forSecond) return forFirst ? first : second;
  const chosen = field.kind === 'date' ? settings.input.date_order : settings.input.decimal;
  if (!forFirst && chosen && chosen !== 'ymd') return chosen === 'dmy' || chosen === 'point' ? first : second;
  return { code: 'mended_ambiguous', params: { value: text } };
}

/** `support` is added to: it should start with what is known of the cells that did not change. */
export async function changedCells(
  dataset: Dataset,
  pairs: readonly Pair[],
  support: Support,
): Promise<Map<Pair, ChangedCell[]>> {
  const candidates: Candidate[] = [];
  for (const [at, field] of FIELDS.entries()) {
    const textOf = ({ sheet }: Pair): string => sheet.cells[at] ?? '';
    const oldTexts = ({ row, original }: Pair): string[] => [
      row.cells[at] ?? '',
      ...(original ? [original[at] ?? ''] : []),
    ];
    const differing = pairs.filter((pair) => !oldTexts(pair).map(bare).includes(textOf(pair)));
    const readings: Map<string, string | null>[] = [];
    for (const notation of isText(field) ? [] : READINGS)
      readings.push(await readCells(dataset.database, field, differing.map(textOf), notation));

    for (const [notation, own] of byNotation(differing.map((pair) => ({ pair, notation: pair.file.notation })))) {
      const texts = own.flatMap(({ pair }) => [...oldTexts(pair), textOf(pair)]);
      const inFile = await readCells(dataset.database, field, texts, notation);
      for (const { pair } of own) {
        const text = textOf(pair);
        const values = (isText(field) ? [inFile] : readings).map((reading) => reading.get(text));
        const counts =
          isText(field) || pair.sheet.numbers.includes(at) ? [] : support[field.kind === 'date' ? 'date' : 'amount'];
        const known = inFile.get(oldTexts(pair)[0] ?? '');
        const fitting = values.map((value) => !!value && (!known || !values.includes(known) || value === known));
        if (fitting.filter(Boolean).length === 1) counts[fitting.indexOf(true)] = 1;
        const isSound = !pair.row.reasons.some((reason) => reason.field === field.header);
        const isOld = oldTexts(pair).some((old) =>
          isRespelled(field, { text: bare(old), values: [inFile.get(old)] }, { text, values }, isSound),
        );
        if (!isOld) candidates.push({ pair, field, text, values });
      }
    }
  }
  const changed = new Map<Pair, ChangedCell[]>();
  for (const candidate of candidates) {
    const { pair, field } = candidate;
    changed.set(pair, [...(changed.get(pair) ?? []), { field, to: newValue(candidate, support, dataset) }]);
  }
  return changed;
}
