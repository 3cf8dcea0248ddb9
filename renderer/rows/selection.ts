import Papa from 'papaparse';
import { FORMULA_TEXT } from '../../shared/catalogue/column-types';
import { PAGE_ROWS, type Row, type View } from '../../shared/review';
import type { Recipe } from '../../shared/settings/schema';
import { ask } from '../app/bridge';
import { tell } from '../app/screen';
import type { Column } from './columns';

const MOST_COPIED = 5000;

/** A run of rows, by their places in the view. */
export interface Selection {
  anchor: number;
  active: number;
}

export const boundsOf = ({ anchor, active }: Selection): [first: number, last: number] => [
  Math.min(anchor, active),
  Math.max(anchor, active),
];

/** As tab-separated text with a header, which a spreadsheet pastes into cells. */
export async function copyRows(
  recipe: Recipe,
  view: View,
  columns: readonly Column[],
  selection: Selection,
): Promise<void> {
  const [first, last] = boundsOf(selection);
  const count = Math.min(last - first + 1, MOST_COPIED);
  const rows: Row[] = [];
  for (let offset = first; offset < first + count; offset += PAGE_ROWS)
    rows.push(...(await ask('page', { recipe, view, offset })).rows);
  const cells = rows
    .slice(0, count)
    .map((row) => [...columns.map(({ text }) => text(row)), ...(row.raw ? [row.raw] : [])]);
  await ask('copyText', {
    text: Papa.unparse([columns.map(({ title }) => title), ...cells], {
      delimiter: '\t',
      newline: '\n',
      escapeFormulae: FORMULA_TEXT,
    }),
  });
  tell(count > last - first ? { code: 'copied' } : { code: 'rows_copy_limit', params: { count } });
}
