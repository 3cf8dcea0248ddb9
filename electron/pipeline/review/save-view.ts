import Papa from 'papaparse';
import { FORMULA_TEXT } from '../../../shared/catalogue/column-types';
import { isMessageId, type Translate } from '../../../shared/messages';
import { HEADERS } from '../../../shared/parsing/fields';
import { columnName, reasonText, type Row, type View } from '../../../shared/review';
import { sql } from '../../../shared/sql/sql';
import { originalCells } from '../dataset/correct';
import type { Dataset } from '../dataset/dataset';
import { HIDDEN_HEADING, hiddenText, type Cells } from '../read/saved-view';
import { checkSavable, saveFile } from '../system/save-file';
import { report } from '../system/task';
import { inputListing, KINDS, type Listing } from './listing';
import { wholeView } from './views';
import { xlsxBytes, type SheetColumn, type SheetRow } from './xlsx-writer';

interface SavedColumn extends SheetColumn {
  /** `original` is for a corrected row. */
  text: (row: Row, original: Cells | undefined) => string | null;
  isMarked?: (row: Row) => boolean;
  isOnlyInWorkbook?: boolean;
}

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
function columnsAsTyped({ settings, files }: Dataset, t: Translate): SavedColumn[] {
  const notations = new Map(files.map(({ name, notation }) => [name, notation]));
  const hidden: SavedColumn['text'] = ({ cells, file }, original) => {
    const notation = notations.get(file);
    return notation ? hiddenText(cells, original, notation) : null;
  };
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
    {
      name: HIDDEN_HEADING,
      width: 0,
      text: hidden,
      isOnlyInWorkbook: true,
    },
  ];
}

function savedColumns({ columns }: Listing, { kind }: View, dataset: Dataset, t: Translate): SavedColumn[] {
  if (kind === 'rejected' || kind === 'warned') return columnsAsTyped(dataset, t);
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

export const isWorkbookName = (path: string): boolean => /\.xlsx$/i.test(path);

/** Saves a whole view for a spreadsheet. */
export async function saveView(
  dataset: Dataset,
  listing: Listing,
  view: View,
  path: string,
  t: Translate,
): Promise<void> {
  const { database, settings, files, lists } = dataset;
  const sheets = settings.paths.mended.map((sheet) => ({ path: sheet }));
  await checkSavable(path, [...files, ...lists.flatMap(({ sources }) => sources), ...sheets]);
  const isWorkbook = isWorkbookName(path);
  const columns = savedColumns(listing, view, dataset, t).filter(
    ({ isOnlyInWorkbook }) => isWorkbook || !isOnlyInWorkbook,
  );
  const isMendable = columns.some(({ isOnlyInWorkbook }) => isOnlyInWorkbook);
  // The rows then come as a stream, which no other query may interrupt.
  const originals = isMendable
    ? await originalCells(database, settings, sql`SELECT _id FROM ${dataset.judged()} WHERE reasons <> 0`)
    : new Map<number, Cells>();
  const { total, batches } = await wholeView(dataset, listing, view);

  async function* sheetRows(): AsyncGenerator<SheetRow[]> {
    let done = 0;
    for await (const batch of batches) {
      yield batch.map((row) => ({
        cells: columns.map(({ text }) => text(row, originals.get(row.id))),
        marked: columns.flatMap(({ isMarked }, at) => (isMarked?.(row) ? [at] : [])),
      }));
      report(database.task, 'writing', (done += batch.length) / total);
    }
  }
  const notes = isMendable ? { name: t('sheet_notes'), lines: t('sheet_notes_text').split('\n') } : undefined;
  await saveFile(
    path,
    isWorkbook ? xlsxBytes({ columns, batches: sheetRows(), notes }) : csvText(columns, sheetRows()),
  );
}

/** The rejected and the warned rows in one sheet. */
export async function saveReview(dataset: Dataset, path: string, t: Translate): Promise<void> {
  const view: View = { kind: 'rejected' };
  const listing = { ...inputListing(dataset, view, null), condition: sql`((${KINDS.rejected}) OR (${KINDS.warned}))` };
  await saveView(dataset, listing, view, path, t);
  dataset.database.task.onLog?.('info', { code: 'saved', params: { path } });
}
