// Why a row of a mended sheet is reported, and not applied.
import { faultedHeaders } from '../../../shared/catalogue/faults';
import { LANGUAGES, translator, type Message } from '../../../shared/messages';
import { FIELDS, type Field } from '../../../shared/parsing/fields';
import { reasonText, type Reason } from '../../../shared/review';
import type { Settings } from '../../../shared/settings/schema';
import { bare } from '../read/header/saved-view';
import type { ChangedCell } from './changed-cells';
import type { Pair } from './pairs';
import { isRespelledCode } from './respelling';

const TRANSLATORS = LANGUAGES.map((language) => translator(language));
/** A reason quotes no more than the start of a long value. */
const QUOTED = 40;

/** As a whole: a reason about -15 does not quote -1. */
function quotes(reasons: string, value: string): boolean {
  if (!value || value.length > QUOTED) return reasons.includes(value.slice(0, QUOTED));
  const pieces = reasons.split(value);
  return pieces.some((after, at) => at > 0 && /(^|[\s(“«])$/.test(pieces[at - 1] ?? '') && /^($|[\s);”»])/.test(after));
}

/** Without the hidden column an edit looks like a changed input, so only what the sheet was saved to mend may change. */
function unaskedChange(
  { sheet, row, original }: Pair,
  cells: readonly ChangedCell[],
  settings: Settings,
): Message | undefined {
  const isQuoted = (value: string): boolean => !sheet.reasons || quotes(sheet.reasons, value);
  const isTold = (reason: Reason): boolean =>
    !sheet.reasons ||
    (!!reason.value && isQuoted(reason.value)) ||
    TRANSLATORS.some((t) => sheet.reasons.includes(reasonText(t, settings, reason)));
  const told = row.reasons.filter(isTold);
  const faulted = told.flatMap(({ rule, field }) => faultedHeaders(settings, rule, field));
  // An earlier sheet may have mended the same fault.
  const mended = FIELDS.filter((_, at) => row.cells[at] !== original[at] && isQuoted(bare(original[at])));
  const isUnasked = (field: Field): boolean => !faulted.includes(field.header) && !mended.includes(field);
  const unasked = cells.find(({ field }) => isUnasked(field));
  if (!unasked) return undefined;
  const isOtherRow =
    !(told.length || mended.length) || cells.some(({ field }) => field.kind === 'date' && isUnasked(field));
  const code = isOtherRow ? 'mended_other_row' : 'mended_unfaulted';
  return { code, params: { line: row.line, column: unasked.field.header } };
}

/** Why the sheet's row is not known to be the input's row. */
export function misfit(pair: Pair, cells: readonly ChangedCell[], settings: Settings): Message | undefined {
  const { sheet, row, shown } = pair;
  const params = { line: row.line };
  if (shown === 'other_row') return { code: 'mended_other_row', params };
  if (shown === 'unknown') return unaskedChange(pair, cells, settings);
  const isLeftAlone = shown.every((cell, at) => bare(cell) === sheet.cells[at]);
  return isLeftAlone && cells.length ? { code: 'mended_earlier', params } : undefined;
}

function keptChange({ sheet, row }: Pair, { keep_columns: kept }: Settings): Message | undefined {
  const column = kept.find((_, place) => {
    const at = FIELDS.length + place;
    const [old, now] = [bare(row.cells[at]), sheet.cells[at]];
    const isTyped = sheet.isInWorkbook && !sheet.numbers.includes(at);
    return now !== undefined && now !== old && (isTyped || !isRespelledCode(old, now));
  });
  return column ? { code: 'mended_kept', params: { column } } : undefined;
}

/** `cells` are the row's changes. */
export function objectionTo(pair: Pair, cells: readonly ChangedCell[], settings: Settings): Message | undefined {
  if (pair.row.raw !== null) return { code: 'mended_malformed', params: { line: pair.row.line } };
  const [unusable] = cells.flatMap(({ to }) => (to && typeof to === 'object' ? [to] : []));
  return misfit(pair, cells, settings) ?? keptChange(pair, settings) ?? unusable;
}
