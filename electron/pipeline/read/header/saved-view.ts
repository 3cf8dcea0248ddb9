// How a saved view of rejected or warned rows is known: in either language, or by the names that a folder stores.
import * as z from 'zod';
import { LANGUAGES, translator } from '../../../../shared/messages';
import type { Notation } from '../../../../shared/parsing/cells';
import { DATE_ORDERS } from '../../../../shared/parsing/dates';
import { HEADERS } from '../../../../shared/parsing/fields';
import { positionOfHeading } from './header';

/** The hidden column of a saved workbook, which ties each of its rows to the cells that it showed. */
export const HIDDEN_HEADING = 'tamiz';

/** A row's nine cells. */
export type Cells = (string | null)[];

const notationSchema = z.object({
  decimal: z.enum(['point', 'comma']),
  dateOrder: z.enum(DATE_ORDERS),
  swappedDates: z.boolean().default(false),
});

export type SavedNotation = z.infer<typeof notationSchema>;

export interface SavedCells {
  shown: Cells;
  /** Before any correction. */
  original: Cells;
  /** Of the file that they are from. */
  notation: SavedNotation;
}

const cellsSchema = z.array(z.string().nullable()).length(HEADERS.length);
const hiddenSchema = z.object({ shown: cellsSchema, original: cellsSchema.optional(), ...notationSchema.shape });

/** As JSON. `original` is for a corrected row. */
export const hiddenText = (
  shown: Cells,
  original: Cells | undefined,
  { decimal, dateOrder, swappedDates }: Notation,
): string =>
  JSON.stringify({
    shown: shown.slice(0, HEADERS.length),
    original,
    decimal,
    dateOrder,
    ...(swappedDates && { swappedDates }),
  });

/** Undefined for any other text, such as one that Excel has cut short. */
export function savedCellsIn(hidden: string): SavedCells | undefined {
  if (!hidden.startsWith('{')) return undefined;
  try {
    const { shown, original = shown, ...notation } = hiddenSchema.parse(JSON.parse(hidden));
    return { shown, original, notation };
  } catch {
    return undefined;
  }
}

/** Without the apostrophe that keeps it from running as a formula. */
export const unmarked = (cell: string): string => cell.replace(/^'(?=\s*[-=+@'])/, '');

/** Without its padding, and without the marks that keep a cell text. */
export const bare = (cell: string | null | undefined): string =>
  unmarked(cell ?? '')
    .replace(/^\s*="(.*)"\s*$/s, '$1')
    .replace(/\r\n?/g, '\n')
    .replace(/^[\s\0\u200b]+|[\s\0\u200b]+$/g, '')
    .normalize('NFC');

/** The places of those of a row's nine cells that are not as the workbook showed them. */
export const editedCells = ({ shown }: SavedCells, cells: readonly (string | undefined)[]): number[] =>
  shown.flatMap((cell, place) => (bare(cell) === cells[place] ? [] : [place]));

export type ViewColumns = Record<'file' | 'line' | 'reasons' | 'raw' | 'hidden', number>;

const STORED_HEADINGS = { file: 'source_file', line: 'source_line', reasons: 'all_reasons', raw: 'raw_record' };

/** -1 for a column that someone has deleted. Undefined where the table is no saved view. */
export function savedViewColumns(headings: string[]): ViewColumns | undefined {
  function place(part: keyof typeof STORED_HEADINGS): number {
    const names = [...LANGUAGES.map((language) => translator(language)(`column_${part}`)), STORED_HEADINGS[part]];
    return names.map((name) => positionOfHeading(headings, name)).find((at) => at >= 0) ?? -1;
  }
  const file = place('file');
  const line = file < 0 ? -1 : place('line');
  if (line < 0) return undefined;
  const hidden = positionOfHeading(headings, HIDDEN_HEADING);
  return { file, line, reasons: place('reasons'), raw: place('raw'), hidden };
}

/** Such a view may hold rows of many weeks, and its reasons quote no value that an edit could be told from. */
export const isFromFolder = (headings: string[]): boolean =>
  [STORED_HEADINGS.file, STORED_HEADINGS.line].every((name) => positionOfHeading(headings, name) >= 0);

const MARKED_AS_TOTAL = [
  ...LANGUAGES.map((language) => translator(language)('reason_marked_as_total')),
  'marked_as_total',
];

export const saysMarkedAsTotal = (reasons: string | undefined): boolean =>
  !!reasons && MARKED_AS_TOTAL.some((text) => reasons.includes(text));

/** An ERP's file may have columns called File and Line too. */
export function isSurelySavedView(headings: string[]): boolean {
  const { reasons = -1, raw = -1, hidden = -1 } = savedViewColumns(headings) ?? {};
  return Math.max(reasons, raw, hidden) >= 0;
}
