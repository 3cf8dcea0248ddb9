import { createHash } from 'node:crypto';
import Papa from 'papaparse';
import { FORMULA_TEXT } from '../../../shared/catalogue/column-types';
import { isMessageId, type Translate } from '../../../shared/messages';
import { HEADERS } from '../../../shared/parsing/fields';
import { columnName, reasonText, type Row, type View } from '../../../shared/review';
import type { Settings } from '../../../shared/settings/schema';
import type { Dataset } from '../dataset/dataset';
import { FINGERPRINT_HEADING } from '../read/saved-view';
import { checkSavable, saveFile } from '../system/save-file';
import { report } from '../system/task';
import type { Listing } from './listing';
import { wholeView } from './views';
import { xlsxBytes, type SheetColumn, type SheetRow } from './xlsx-writer';

interface SavedColumn extends SheetColumn {
  text: (row: Row) => string | null;
  isMarked?: (row: Row) => boolean;
  isOnlyInWorkbook?: boolean;
}

/** Of a row's nine cells. It starts with a letter, so that no spreadsheet takes it for a number. */
export const fingerprintOf = (cells: readonly (string | null)[]): string =>
  `t${createHash('sha256')
    .update(HEADERS.map((_, at) => cells[at] ?? '').join('\0'))
    .digest('hex')
    .slice(0, 12)}`;

function whatToDo({ reasons }: Row, t: Translate): string {
  const steps = reasons.map(({ rule, field, value }) => {
    const own = `todo_${rule}`;
    return t(isMessageId(own) ? own : value === null ? 'todo_fill' : 'todo_change', {
      column: field ?? '',
      has: field ? 'yes' : 'no',
    });
  });
  return [...new Set(steps)].join(' ');
}

/** The nine columns keep their headers, and the first two say where each row came from, so that a mended sheet can come back. */
function columnsAsTyped(settings: Settings, t: Translate): SavedColumn[] {
  const cells = [...HEADERS, ...settings.keep_columns].map((name, at): SavedColumn => ({
    name,
    text: (row) => row.cells[at] ?? null,
    isMarked: ({ reasons }) => reasons.some(({ field }) => field === name),
  }));
  return [
    { name: t('column_file'), text: ({ file }) => file },
    { name: t('column_line'), numeric: true, width: 8, text: ({ line }) => String(line) },
    {
      name: t('column_reasons'),
      width: 44,
      text: ({ reasons }) => reasons.map((reason) => reasonText(t, settings, reason)).join('; '),
    },
    ...cells,
    { name: t('column_raw'), text: ({ raw }) => raw, isMarked: ({ raw }) => raw !== null },
    { name: t('column_todo'), width: 70, text: (row) => whatToDo(row, t), isOnlyInWorkbook: true },
    { name: FINGERPRINT_HEADING, width: 0, text: (row) => fingerprintOf(row.cells), isOnlyInWorkbook: true },
  ];
}

function savedColumns({ columns }: Listing, { kind }: View, settings: Settings, t: Translate): SavedColumn[] {
  if (kind === 'rejected' || kind === 'warned') return columnsAsTyped(settings, t);
  const cells = columns.map(({ id, kind: type }, at): SavedColumn => ({
    name: id.startsWith('#') ? columnName(t, id) : id,
    numeric: type === 'number',
    text: (row) => row.cells[at] ?? null,
    isMarked: ({ differing }) => !!differing?.includes(id),
  }));
  return kind === 'clean'
    ? cells
    : [{ name: t('column_change'), text: ({ change = 'added' }) => t(`change_${change}`) }, ...cells];
}

async function* csvText(columns: readonly SheetColumn[], batches: AsyncIterable<SheetRow[]>): AsyncGenerator<string> {
  const lines = (rows: (string | null)[][]): string => `${Papa.unparse(rows, { escapeFormulae: FORMULA_TEXT })}\r\n`;
  // Without the byte-order mark Excel garbles accents.
  yield `\ufeff${lines([columns.map(({ name }) => name)])}`;
  for await (const batch of batches) yield lines(batch.map(({ cells }) => cells));
}

/** Saves a whole view for a spreadsheet. */
export async function saveView(
  dataset: Dataset,
  listing: Listing,
  view: View,
  path: string,
  t: Translate,
): Promise<void> {
  await checkSavable(path, [...dataset.files, ...dataset.lists.flatMap(({ sources }) => sources)]);
  const { total, batches } = await wholeView(dataset, listing, view);
  const isWorkbook = /\.xlsx$/i.test(path);
  const columns = savedColumns(listing, view, dataset.settings, t).filter(
    ({ isOnlyInWorkbook }) => isWorkbook || !isOnlyInWorkbook,
  );
  async function* sheetRows(): AsyncGenerator<SheetRow[]> {
    let done = 0;
    for await (const batch of batches) {
      yield batch.map((row) => ({
        cells: columns.map(({ text }) => text(row)),
        marked: columns.flatMap(({ isMarked }, at) => (isMarked?.(row) ? [at] : [])),
      }));
      report(dataset.database.task, 'writing', (done += batch.length) / total);
    }
  }
  const notes = columns.some(({ isOnlyInWorkbook }) => isOnlyInWorkbook)
    ? { name: t('sheet_notes'), lines: t('sheet_notes_text').split('\n') }
    : undefined;
  await saveFile(
    path,
    isWorkbook ? xlsxBytes({ columns, batches: sheetRows(), notes }) : csvText(columns, sheetRows()),
  );
}
