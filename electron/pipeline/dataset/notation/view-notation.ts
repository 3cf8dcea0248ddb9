// A saved view's cells are in the notation of their original, and its edits in that of whoever typed them.
// So what its cells show proves nothing about the others.
import { TamizError } from '../../../../shared/errors';
import { FIELDS, isText } from '../../../../shared/parsing/fields';
import type { Settings } from '../../../../shared/settings/schema';
import { DateEvidence, DecimalEvidence } from '../../read/evidence/evidence';
import { bare, isFromFolder, savedCellsIn, type SavedNotation } from '../../read/header/saved-view';
import { openView, readSheet, type ViewRow } from '../../read/view-sheet';
import type { Source } from '../../sources/source';

class Occurrences {
  readonly decimals = new DecimalEvidence();
  readonly dates = new DateEvidence();

  see({ at: line, cells, numbers }: ViewRow, at: number): void {
    const [field, occurrence] = [FIELDS[at], { text: cells[at] ?? '', line, count: 1 }];
    if (!field || isText(field) || numbers.includes(at)) return;
    if (field.kind === 'date') this.dates.see(occurrence);
    else this.decimals.see(field, occurrence);
  }
}

/**
 * The settings for reading a saved view as an input. A workbook records its notation, and an edit there must read one
 * way. For any other sheet the user must say, wherever a cell reads both ways. A folder's sheet may hold weeks of
 * different notations, so no answer will do for such a cell where another cell contradicts it.
 */
export async function optionsForView(source: Source, settings: Settings): Promise<Settings['input']> {
  const { input } = settings;
  const { path } = source;
  const [all, edited] = [new Occurrences(), new Occurrences()];
  const notations = new Map<string, SavedNotation>();
  const view = await openView(source, settings);
  await readSheet(view, settings, (rows) => {
    for (const row of rows) {
      const saved = savedCellsIn(row.hidden);
      if (saved) notations.set(JSON.stringify(saved.notation), saved.notation);
      for (const at of FIELDS.keys()) {
        all.see(row, at);
        if (!saved || bare(saved.shown[at]) !== row.cells[at]) edited.see(row, at);
      }
    }
    return Promise.resolve();
  });

  const [notation, other] = notations.values();
  if (notation && !other) {
    const doubtful = edited.decimals.ambiguous ?? edited.dates.ambiguous;
    if (doubtful) throw new TamizError('view_edit_ambiguous', { path, line: doubtful.line, value: doubtful.text });
    const { decimal, dateOrder, swappedDates } = notation;
    return { ...input, decimal, date_order: dateOrder, assume: { ...input.assume, swapped_dates: swappedDates } };
  }
  for (const [key, { ambiguous, conflict, leader }] of [
    ['decimal', all.decimals],
    ['date_order', all.dates],
  ] as const) {
    if (!ambiguous) continue;
    const params = { path, line: ambiguous.line, value: ambiguous.text };
    const isContradicted = !!conflict || (!!leader && !!input[key] && leader !== input[key]);
    if (isContradicted && isFromFolder(view.header.headings)) throw new TamizError('view_edit_ambiguous', params);
    if (!input[key]) throw new TamizError(`${key}_ambiguous`, params);
  }
  return input;
}
