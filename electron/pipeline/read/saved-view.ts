// How a saved view of rejected or warned rows is known, in either language.
import { LANGUAGES, translator } from '../../../shared/messages';
import { positionOfHeading } from './header';

/** The hidden column of a saved workbook, which ties each of its rows to the cells that it showed. */
export const FINGERPRINT_HEADING = 'tamiz';

export type ViewColumns = Record<'file' | 'line' | 'reasons' | 'raw' | 'fingerprint', number>;

/** -1 for a column that someone has deleted. Undefined where the table is no saved view. */
export function savedViewColumns(headings: string[]): ViewColumns | undefined {
  const place = (part: 'file' | 'line' | 'reasons' | 'raw'): number =>
    Math.max(...LANGUAGES.map((language) => positionOfHeading(headings, translator(language)(`column_${part}`))));
  const [file, line, reasons, raw] = [place('file'), place('line'), place('reasons'), place('raw')];
  const fingerprint = positionOfHeading(headings, FINGERPRINT_HEADING);
  return file >= 0 && line >= 0 ? { file, line, reasons, raw, fingerprint } : undefined;
}

/** An ERP's file may have columns called File and Line too. */
export function isSurelySavedView(headings: string[]): boolean {
  const { reasons = -1, raw = -1, fingerprint = -1 } = savedViewColumns(headings) ?? {};
  return Math.max(reasons, raw, fingerprint) >= 0;
}
