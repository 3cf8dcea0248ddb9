// An ordinary line is a whole row that is surely a delivery, quoted so simply that DuckDB can split it as it stands.
// Its cells may still be wrong. Any other line goes through the record joiner and the row sorter.
import { plainPattern, type Notation } from '../../../../shared/parsing/cells';
import { FIELDS, type Field, type Header } from '../../../../shared/parsing/fields';
import { LEADING_CELLS } from '../../sheets/sheet-lines';
import { delimiterPattern } from './split-fields';
import { SUBTOTAL_SIGNS, TOTAL_SIGNS } from '../../../../shared/parsing/total-marks';

export interface LineStyle {
  delimiter: string;
  /** The line is a worksheet's row, as `sheet-lines.ts` writes it. */
  isSheet?: boolean;
}

/** How the cells of a line are laid out. */
export interface LineForm extends LineStyle {
  width: number;
  /** As in `RowLayout`. One from `width` on stands for one of `constants`. */
  positions: readonly number[];
  constants: readonly string[];
  /** The columns without a heading, where a subtotal has its mark. */
  unheaded: readonly number[];
}

const LONGEST_RUN = 64;
/** Many files share a form, and compiling its pattern takes as long as reading a small one. */
const compiled = new Map<string, RegExp>();

export interface OrdinaryLines {
  form: LineForm;
  isPlain: boolean;
  pattern: RegExp;
}

/** What `kindOfAligned` asks of a delivery before it looks any further. */
const STARTS: Partial<Record<Header, string>> = {
  fecha_proceso: '[0-9]',
  transporte: '[0-9A-Za-z]',
  tipo_entrega: '[0-9A-Za-z]',
};

/** When the cell is plain. */
const HAS_NO_ROOM_FOR_MARK: readonly Header[] = ['pais', 'fecha_proceso', 'precio', 'cantidad'];

/** Matches one such line or more, with their line ends, at `lastIndex` of a block's view. */
function runPattern(
  { delimiter, isSheet, width, positions, unheaded }: LineForm,
  plainOf: (field: Field) => string | null,
  most = LONGEST_RUN,
): RegExp {
  const edge = delimiterPattern(delimiter);
  const barred = '"\\\\\\r\\n\\0\\f\\x1a';
  const anyCell = `(?:[^${barred}${edge}]*|"[^${barred}]*(?:""[^${barred}]*)*")`;
  const without = (signs: string): string => `(?!(?: *"[^"\\n]*?|[^${edge}\\n]*?)${signs})`;
  const cells = Array.from({ length: width }, (_, at) => {
    if (isSheet && at < LEADING_CELLS) return '[0-9a-z]+';
    const field = FIELDS[positions.indexOf(at)];
    const [plain, start] = field ? [plainOf(field), STARTS[field.header]] : [];
    const signs = field || unheaded.includes(at) ? TOTAL_SIGNS : SUBTOTAL_SIGNS;
    const guard = plain && field && HAS_NO_ROOM_FOR_MARK.includes(field.header) ? '' : without(signs);
    if (plain) return guard + (start ? `(?:${plain}|"${plain}")` : `(?:${plain}|"${plain}"|""|)`);
    // The sorter takes the time off a worksheet's date in any of the nine columns, and `cellsIn` only in the date's own.
    const withoutTime = isSheet && field && field.kind !== 'date' ? '(?![0-9-]{10} )' : '';
    return guard + withoutTime + (start ? `(?="?${delimiter === ' ' ? '' : ' *'}${start})` : '') + anyCell;
  });
  const source = `(?:(?!\\xef\\xbb\\xbf)${cells.join(edge)}\\r?\\n){1,${most}}`;
  const pattern = compiled.get(source) ?? new RegExp(source, 'y');
  compiled.set(source, pattern);
  return pattern;
}

/** Ordinary lines under one header: first those whose nine cells are all plain, then the others. */
export function ordinaryLines(form: LineForm, notation: Notation): OrdinaryLines[] {
  const isInPlainCells = ` _/-${notation.decimal === 'point' ? '.' : ','}`.includes(form.delimiter);
  return [
    ...(isInPlainCells || form.constants.length
      ? []
      : [{ form, isPlain: true, pattern: runPattern(form, (field) => plainPattern(field, notation)) }]),
    // One at a time, since the next may be plain again.
    { form, isPlain: false, pattern: runPattern(form, () => null, 1) },
  ];
}
